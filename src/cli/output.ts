import { onMainThread } from "./threads.js";

const BATCH_LENGTH = 16 * 1024;
const DEFAULT_WIDTH = 100;

/**
 * Thrown when the program that reads the output, such as `head`, closes the pipe. This is not a
 * failure.
 */
export class OutputClosed extends Error {}

/** Writes a whole chunk to a standard stream, and respects backpressure. */
export async function print(chunk: string | Uint8Array, descriptor: 1 | 2 = 1): Promise<void> {
  try {
    await onMainThread("writeOutput", chunk, descriptor);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EPIPE") throw new OutputClosed();
    throw withFileName(descriptor === 1 ? "standard output" : "standard error", error);
  }
}

/** Prints lines in batches as they are produced, and returns how many there were. */
export async function printLines(lines: Iterable<string>): Promise<number> {
  let count = 0;
  let batch = "";
  for (const line of lines) {
    count++;
    batch += `${line}\n`;
    if (batch.length < BATCH_LENGTH) continue;
    await print(batch);
    batch = "";
  }
  if (batch !== "") await print(batch);
  return count;
}

/**
 * Sets the file name that a system error reports, such as the output instead of its temporary file.
 */
export function withFileName(file: string, error: unknown): unknown {
  return error instanceof Error && "errno" in error ? Object.assign(error, { path: file }) : error;
}

/** How to show a value. */
export interface ViewStyle {
  readonly hasColour: boolean;
  /** The width of the terminal, or `Infinity` if the output is not a terminal. */
  readonly width: number;
  /** Whether long values are shortened to fit that width. */
  readonly clips: boolean;
}

/** The style that suits standard output. */
export function styleOf(isFull = false): ViewStyle {
  const { isTTY, columns } = process.stdout;
  if (!isTTY) return { hasColour: false, width: Infinity, clips: false };
  const hasColour = !process.env.NO_COLOR && process.env.TERM !== "dumb";
  return { hasColour, width: columns || DEFAULT_WIDTH, clips: !isFull };
}
