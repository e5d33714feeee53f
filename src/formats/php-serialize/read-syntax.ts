import { latin1Of } from "#platform";
import { WddxError } from "../../base/errors.js";
import { resolveMaxDepth } from "../../base/limits.js";
import { flagOf } from "../../base/option-names.js";
import { option, reasonOf, wording } from "../../base/wording.js";
import { fixLengths } from "./fix-lengths.js";
import type { PhpParseOptions } from "./options.js";
import { SyntaxReader, type Item } from "./syntax.js";

/**
 * Parses the text. If that fails and `recover` is on, it fixes the string lengths and parses it
 * again.
 */
export function readSyntax(
  bytes: Uint8Array,
  isSession: boolean,
  options: PhpParseOptions | undefined,
): Item {
  const maxDepth = resolveMaxDepth(options?.maxDepth);
  const recover = flagOf("recover", options?.recover);
  const readWith = (reader: SyntaxReader) => (isSession ? reader.readSession() : reader.read());
  const reader = new SyntaxReader(bytes, maxDepth);
  const start = reader.position;
  try {
    return readWith(reader);
  } catch (error) {
    if (!(error instanceof WddxError) || !/^(?:INVALID_SYNTAX|TRUNCATED)$/.test(error.code))
      throw error;
    const lengths = fixLengths(latin1Of(bytes), start, isSession, recover);
    if (lengths === undefined || (lengths !== "several" && lengths.size === 0)) throw error;
    if (lengths !== "several" && recover) {
      return readWith(
        new SyntaxReader(bytes, maxDepth, { lengths, onWarning: options?.onWarning }),
      );
    }
    const advice =
      lengths === "several"
        ? "More than one reading of the text is possible, so the parser cannot fix the lengths."
        : wording`With ${option("recover")}, the parser would fix the lengths.`;
    throw new WddxError(error.code, wording`${reasonOf(error)} ${advice}`, error);
  }
}
