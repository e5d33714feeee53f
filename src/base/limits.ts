import { invalidArgument } from "./arguments.js";
import { utf8Length } from "./bytes.js";
import { WddxError } from "./errors.js";
import { kindOf } from "./printable.js";
import { either, option, wording, type Reason } from "./wording.js";

/** The limits that every parser accepts. Pass `Infinity` to turn a limit off. */
export interface LimitOptions {
  /** The maximum nesting depth of arrays, structs and recordsets. Default: 1,000. */
  maxDepth?: number | undefined;
  /** The maximum size of the input in bytes. A string is measured as UTF-8. Default: 256 MiB. */
  maxBytes?: number | undefined;
}

/** Checks the `maxDepth` option and supplies its default. */
export function resolveMaxDepth(given: number | undefined): number {
  return given === undefined ? 1000 : expectLimit("maxDepth", given);
}

/** Checks the `maxBytes` option and supplies its default. */
export function resolveMaxBytes(given: number | undefined): number {
  return given === undefined ? 256 * 1024 * 1024 : expectLimit("maxBytes", given);
}

function expectLimit(name: string, given: unknown): number {
  if (typeof given === "number" && given >= 0) return given;
  throw invalidArgument(name, "a number, 0 or more", given);
}

/** The message for input that exceeds `maxDepth`. */
export function tooDeep(maxDepth: number): Reason {
  return wording`Values nest more than ${maxDepth} deep. Raise ${option("maxDepth")} if that is expected.`;
}

/** The message for input that exceeds `maxBytes`. */
export function tooLarge(maxBytes: number, what = "The input"): Reason {
  return wording`${what} is larger than ${maxBytes} bytes. Raise ${option("maxBytes")} if that is expected.`;
}

/** V8 aborts the process when an array grows past about 112 million items. */
export const LONGEST_LIST = 100_000_000;

/** V8 renumbers all the keys of an object for each key that is added after about 8,388,600. */
export const MOST_MEMBERS = 8_388_000;

/** The reason to give when a container has more values than the engine can hold in one. */
export function tooMany(most: number): string {
  return `A list or a struct has more than ${most} values, which JavaScript cannot hold. Split the input.`;
}

/** Throws if a complete input exceeds `maxBytes`. */
export function checkSize(input: string | Uint8Array, maxBytes: number): void {
  // No UTF-16 unit takes more than three bytes, so most text need not be measured.
  const isClose = input.length <= maxBytes && input.length * 3 > maxBytes;
  const size = typeof input === "string" && isClose ? utf8Length(input) : input.length;
  if (size > maxBytes) throw new WddxError("LIMIT_EXCEEDED", tooLarge(maxBytes));
}

/** Turns the engine's refusal to make a string of about 512 MiB into a `WddxError`. */
export function explainLongString(error: unknown): unknown {
  const isTooLong =
    kindOf(error) === "Error" && /string (?:length|longer than)/i.test((error as Error).message);
  return isTooLong && !(error instanceof WddxError) ? tooLongForString() : error;
}

/** The error for text that the engine cannot hold. */
export function tooLongForString(): WddxError {
  const streaming = either("readItems or stringifyStream", option("to", "ndjson"));
  const reason = wording`The text is too long for one JavaScript string. Use ${streaming}.`;
  return new WddxError("LIMIT_EXCEEDED", reason);
}
