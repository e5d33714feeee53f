import { WddxError } from "./errors.js";
import type { WddxPath } from "./path.js";
import { describe, kindOf } from "./printable.js";
import { option, wording } from "./wording.js";

/**
 * Creates the error for an invalid argument. If `name` is a single lower-case word, it is treated
 * as an option's name.
 */
export function invalidArgument(name: string, expected: string, given: unknown): WddxError {
  const subject = /^[a-z]\w*$/.test(name) ? option(name) : name;
  const reason = wording`${subject} must be ${expected}, not ${describe(given)}.`;
  return new WddxError("INVALID_ARGUMENT", reason);
}

/** Checks that an option is one of `choices`, the first of which is its default. */
export function choiceOf<Choice extends string>(
  name: string,
  given: unknown,
  choices: readonly [Choice, ...Choice[]],
): Choice {
  if (given === undefined) return choices[0];
  const choice = choices.find((candidate) => candidate === given);
  if (choice !== undefined) return choice;
  throw invalidArgument(name, `one of ${choices.map((text) => `"${text}"`).join(", ")}`, given);
}

/** Checks that an argument is text. */
export function expectString(name: string, given: unknown): string {
  if (typeof given === "string") return given;
  throw invalidArgument(name, "a string", given);
}

/** Checks that an argument is an array. */
export function expectArray<Item>(name: string, given: readonly Item[]): readonly Item[] {
  if (Array.isArray(given)) return given as readonly Item[];
  throw invalidArgument(name, "an array", given);
}

/** Checks that an argument is a whole number from 0 to `largest`. */
export function expectCount(name: string, given: unknown, largest = Infinity): number {
  const whole = typeof given === "number" && Number.isSafeInteger(given);
  if (whole && given >= 0 && given <= largest) return given;
  const range = largest === Infinity ? "0 or more" : `from 0 to ${largest}`;
  throw invalidArgument(name, `a whole number, ${range}`, given);
}

/** Checks that an option is a function, if it is there at all. */
export function optionalFunction<Callback>(name: string, given: Callback): Callback {
  if (given === undefined || typeof given === "function") return given;
  throw invalidArgument(name, "a function", given);
}

/** Checks that an argument is a path. */
export function expectPath(given: WddxPath): WddxPath {
  const isStep = (step: unknown) => typeof step === "string" || Number.isInteger(step);
  if (Array.isArray(given) && given.every(isStep)) return given as WddxPath;
  throw invalidArgument("The path", 'an array of keys and indexes, such as ["orders", 3]', given);
}

/** The entries of an object or a `Map`, for arguments that may be either. */
export function entriesOf<Value>(
  name: string,
  given: Readonly<Record<string, Value>> | ReadonlyMap<string, Value>,
): [string, Value][] {
  const kind = kindOf(given);
  if (kind === "Map") return [...(given as ReadonlyMap<string, Value>)];
  if (kind === "Object" || kind === "Module") return Object.entries(given) as [string, Value][];
  throw invalidArgument(name, "an object or a Map", given);
}
