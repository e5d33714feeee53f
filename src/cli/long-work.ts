import { resolveMaxBytes } from "../base/limits.js";
import type { Call, Command } from "./command.js";
import { isGzipFile } from "./gzip.js";
import { mayFillHeap } from "./heap.js";
import { identityOf, inPlaceOf, statusOf } from "./links.js";
import { asUsage, optionsOf } from "./options.js";

/** An input up to this size is done in a fraction of a second, so a signal can wait for it. */
const QUICK_SIZE = 2 * 1024 * 1024;

/**
 * Whether a command must run in a worker thread. It must if it may be busy for long while it has a
 * temporary file or a lock, or if it may fill the heap.
 */
export function mayBeLongWork(command: Command, call: Call): boolean {
  const { flags, operands } = call;
  const streams = command.streams?.(flags) ?? flags.all === true;
  const sizes = (operands.length > 0 ? operands : ["-"]).map(sizeOf);
  // `restartIfHeavy` watches the first input, but a command can restart only before it has used
  // anything else.
  const unwatched = flags["value-file"] === undefined ? sizes.slice(1) : sizes;
  if (unwatched.some((size) => mayFillHeap(size))) return true;
  if (streams && oneValueMayFillHeap(sizes[0] as number, call)) return true;
  const isLarge = (size: number) => size > QUICK_SIZE || mayFillHeap(size);
  return holdsFile(command, call, streams) && sizes.some(isLarge);
}

/** Whether a command has a lock or a temporary file before it has made all of its output. */
function holdsFile(
  { editsInPlace }: Command,
  { flags, operands }: Call,
  streams: boolean,
): boolean {
  if (flags.write === true || flags["out-dir"] !== undefined) return true;
  const [input = "-"] = operands;
  const output = flags.output ?? (editsInPlace ? inPlaceOf(input) : "-");
  return output !== "-" && (streams || identityOf(output) === identityOf(input));
}

/** A stream holds one value at a time, which is at most as large as its input and as `maxBytes`. */
function oneValueMayFillHeap(inputSize: number, call: Call): boolean {
  const maxBytes = asUsage(() => resolveMaxBytes(optionsOf(call).maxBytes));
  const kind = call.flags.from === "php-serialize" ? "any" : "packet";
  return mayFillHeap(Math.min(inputSize, maxBytes), kind);
}

/** The size of an input. That of a stream or of compressed data could be any. */
function sizeOf(file: string): number {
  return inPlaceOf(file) === "-" || isGzipFile(file) ? Infinity : Number(statusOf(file)?.size ?? 0);
}
