import type { Call, Command } from "./command.js";
import { isGzipFile } from "./gzip.js";
import { inPlaceOf, statusOf } from "./links.js";

/** An input up to this size is done in a fraction of a second, so a signal can wait for it. */
const QUICK_SIZE = 2 * 1024 * 1024;

/** Whether a call may be busy for long while it has a draft or a lock, and so needs a worker thread. */
export function mayBeLongWork(command: Command, { flags, operands }: Call): boolean {
  const isLarge = (file: string) => (statusOf(file)?.size ?? 0) > QUICK_SIZE || isGzipFile(file);
  const namesOutput =
    (flags.output ?? "-") !== "-" || flags["out-dir"] !== undefined || flags.write === true;
  if (!namesOutput) return command.editsInPlace === true && operands.some(isLarge);
  // The size of a stream is not known in advance.
  return operands.length === 0 || operands.some((file) => isLarge(file) || inPlaceOf(file) === "-");
}
