import { WddxError } from "../base/errors.js";
import { Literal } from "../base/literal.js";

/** The maximum length of one escape sequence, in bytes. */
export const LONGEST_ESCAPE = 17;

/** The escaping rules for one context, such as an XML attribute or a JSON string. */
export interface EscapeRules {
  /**
   * Whether a character needs escaping. Unless `hasHighEscapes` is set, it is not called for U+0080
   * to U+D7FF.
   */
  isSpecial(this: void, code: number): boolean;
  readonly hasHighEscapes?: boolean;
  /** Returns the escape sequence, or `undefined` if the character cannot be written. */
  escape(this: void, code: number): string | undefined;
  errorFor(this: void, code: number): WddxError;
}

/** Escaping rules with precomputed results for ASCII. */
export interface Escapes extends Required<EscapeRules> {
  /** Its bit in `SPECIAL_IN`. */
  readonly bit: number;
  readonly literals: readonly (Literal | undefined)[];
}

/**
 * For each ASCII code, a bit mask of the contexts that must escape it. One shared table is faster
 * than several.
 */
export const SPECIAL_IN = new Int32Array(0x80);
let nextBit = 1;

/** Precomputes the lookup tables for escaping rules. */
export function createEscapes({
  isSpecial,
  hasHighEscapes = false,
  escape,
  errorFor,
}: EscapeRules): Escapes {
  const bit = (nextBit <<= 1);
  if (bit === 0) throw new RangeError("SPECIAL_IN has no bit left.");
  const literals = Array.from(SPECIAL_IN, (others, code) => {
    if (isSpecial(code)) SPECIAL_IN[code] = others | bit;
    const spelling = isSpecial(code) ? escape(code) : undefined;
    return spelling === undefined ? undefined : new Literal(spelling);
  });
  return { isSpecial, hasHighEscapes, escape, errorFor, bit, literals };
}

/** Whether a code is half of a surrogate pair. */
export function isSurrogate(code: number): boolean {
  return code >= 0xd800 && code <= 0xdfff;
}

/** Escapes nothing, but rejects lone surrogates, which UTF-8 cannot encode. */
export const NO_ESCAPES = createEscapes({
  isSpecial: isSurrogate,
  escape: () => undefined,
  errorFor: () =>
    new WddxError(
      "UNSUPPORTED_VALUE",
      "UTF-8 cannot hold half of a surrogate pair. Remove it, or use JSON, which escapes it.",
    ),
});
