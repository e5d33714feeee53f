import { UsageError, type Flag, type FlagName, type Flags } from "./flags.js";
import type { Messages } from "./messages.js";
import { OutputClosed } from "./output.js";

/** The parsed command line of one run of a command. */
export interface Call {
  readonly flags: Flags;
  readonly operands: readonly string[];
  readonly messages: Messages;
}

/** A command, with its help. */
export interface Command {
  readonly summary: string;
  /** The operands, as the help shows them. */
  readonly usage: string;
  readonly details: string;
  readonly flags: readonly FlagName[];
  /** The choices or the help of the flags that work differently here than in other commands. */
  readonly flagHelp?: Partial<Record<FlagName, Partial<Flag>>>;
  /** Whether the command works on its input as that arrives. Default: with `--all`. */
  streams?(flags: Flags): boolean;
  readonly examples: readonly string[];
  /** The exit code after an error, for a command in which 1 means something else. */
  readonly failureStatus?: number;
  /** Runs the command. A number that it returns is the exit code, unless an error was reported. */
  run(call: Call): Promise<number | void>;
}

/** The files to read: the operands, or else standard input. */
export function inputsOf({ operands }: Call): readonly string[] {
  if (operands.length > 0) return operands;
  if (process.stdin.isTTY) throw new UsageError("Name an input file, or give - to type the input.");
  return ["-"];
}

/**
 * Runs `work` for each file. If one file fails, it reports the error and continues with the next.
 */
export async function forEachInput(
  files: readonly string[],
  { messages }: Call,
  work: (file: string) => Promise<void>,
): Promise<void> {
  for (const [index, file] of files.entries()) {
    messages.startFile(file, files.length > 1 ? `${index + 1}/${files.length} ` : "");
    try {
      await work(file);
    } catch (error) {
      if (error instanceof UsageError || error instanceof OutputClosed) throw error;
      messages.fail(error);
    }
  }
}

/**
 * Forwards chunks until an error is reported. After an error, it reads the rest and then throws.
 */
export async function* unlessBad(
  chunks: AsyncIterable<Uint8Array>,
  { messages }: Call,
): AsyncGenerator<Uint8Array, void> {
  const errorsBefore = messages.errors;
  for await (const chunk of chunks) if (messages.errors === errorsBefore) yield chunk;
  if (messages.errors === errorsBefore) return;
  throw new Error("Some packets are bad, so no file was written. Fix them, or pass --skip-bad.");
}
