import type { Call, Command } from "./command.js";
import { sizeOf } from "./gzip.js";
import { mayFillHeap, mayStartWorker } from "./heap.js";
import { identityOf, inPlaceOf } from "./links.js";

/** An input up to this size is done in a fraction of a second, so a signal can wait for it. */
const QUICK_SIZE = 2 * 1024 * 1024;

/**
 * Whether a command must run in a worker thread. It must if it may be busy for long while it has a
 * temporary file or a lock, or if it may fill the heap.
 */
export function mayBeLongWork(command: Command, call: Call): boolean {
  if (!mayStartWorker) return false;
  const { flags, operands } = call;
  const streams = command.streams?.(flags) ?? flags.all === true;
  const sizes = (operands.length > 0 ? operands : ["-"]).map(sizeOf);
  // `restartIfHeavy` measures the first input once it is read, but a command can restart only
  // before it has used anything else, printed anything or taken a lock.
  const holds = holdsFile(command, call, streams);
  const canRestart = !streams && !holds && flags["value-file"] === undefined;
  if (sizes.slice(canRestart ? 1 : 0).some(mayFillHeap)) return true;
  return holds && sizes.some((size) => size > QUICK_SIZE);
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
