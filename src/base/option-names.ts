import { invalidArgument } from "./arguments.js";
import { WddxError } from "./errors.js";
import { quote } from "./printable.js";
import { foldSpelling, isWithinEdits } from "./suggestions.js";

/** Valid options of other functions, and of `Response`, that look like misspellings of ours. */
const OTHER_VALID_OPTIONS = new Set(["headers", "comments", "scheme"]);
/**
 * Shorter names are not checked for typos, because too many ordinary words differ from them by one
 * letter.
 */
const SHORTEST_MISSPELLED = 6;

/**
 * Creates a check that rejects a misspelled option, such as `timezone` for `timeZone`. Other
 * unknown keys are allowed, so that one object can hold the options of several functions.
 */
export function optionNames(list: string): (options: object | undefined) => void {
  const names = new Set(list.split(/\s+/));
  return (options) => {
    if (typeof options !== "object") return;
    for (const key in options) {
      if (names.has(key) || OTHER_VALID_OPTIONS.has(key) || Reflect.get(options, key) === undefined)
        continue;
      const folded = foldSpelling(key);
      const meant = [...names].find((name) => isNear(folded, name.toLowerCase()));
      if (meant === undefined) continue;
      throw new WddxError(
        "INVALID_ARGUMENT",
        `There is no option ${quote(key)}. Write it as ${meant}.`,
      );
    }
  };
}

/** Whether two words are equal, or start alike and differ by one letter or one swap. */
function isNear(given: string, name: string): boolean {
  const mayDiffer = name.length >= SHORTEST_MISSPELLED && given.startsWith(name.slice(0, 3));
  return isWithinEdits(given, name, mayDiffer ? 1 : 0);
}

/**
 * Validates a boolean option. It also accepts any falsy value, 1 and `"true"`, whose meaning is
 * clear.
 */
export function flagOf(name: string, given: unknown): boolean {
  if (!given) return false;
  if (given === true || given === 1 || given === "true") return true;
  throw invalidArgument(name, "true or false", given);
}
