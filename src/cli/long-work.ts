import type { Call, Command } from "./command.js";
import { isGzipFile } from "./gzip.js";
import { mayFillHeap } from "./heap.js";
import { inPlaceOf, statusOf } from "./links.js";

/** An input up to this size is done in a fraction of a second, so a signal can wait for it. */
const QUICK_SIZE = 2 * 1024 * 1024;

/**
 * Whether a command must run in a worker thread. It must if it may be busy for long while it has a
 * temporary file or a lock, or if it may fill the heap.
 */
export function mayBeLongWork(command: Command, { flags, operands }: Call): boolean {
  const sizeOf = (file: string) => Number(statusOf(file)?.size ?? 0);
  const isHeavy = (file: string) => mayFillHeap(sizeOf(file));
  // `readFile` switches to a worker by itself if the first input is large. NDJSON output does not
  // use `readFile`.
  const unwatched = flags.to === "ndjson" && !flags.all ? operands : operands.slice(1);
  if (unwatched.some(isHeavy)) return true;
  const isLarge = (file: string) => sizeOf(file) > QUICK_SIZE || isHeavy(file) || isGzipFile(file);
  const namesOutput =
    (flags.output ?? "-") !== "-" || flags["out-dir"] !== undefined || flags.write === true;
  if (!namesOutput) return command.editsInPlace === true && operands.some(isLarge);
  // The size of a stream is not known in advance.
  return operands.length === 0 || operands.some((file) => isLarge(file) || inPlaceOf(file) === "-");
}
