import { WddxError } from "../base/errors.js";
import { Literal } from "../base/literal.js";

/** The most bytes that one character may be spelled with. */
export const LONGEST_ESCAPE = 17;

/** Which characters one place in an output cannot hold as they are, and what it does with them. */
export interface EscapeRules {
  /** Beyond ASCII, only surrogates and the end of their plane are asked about, unless `hasHighEscapes`. */
  isSpecial(this: void, code: number): boolean;
  readonly hasHighEscapes?: boolean;
  /** Gives `undefined` if there is no way to write it. */
  spell(this: void, code: number): string | undefined;
  refuse(this: void, code: number): WddxError;
}

/** Those rules, with ASCII looked up in advance. */
export interface Escapes extends Required<EscapeRules> {
  /** Its bit in `SPECIAL_IN`. */
  readonly bit: number;
  readonly literals: readonly (Literal | undefined)[];
}

/** For each code of ASCII, the places that cannot hold it, as bits. One table is faster than one for each. */
export const SPECIAL_IN = new Int32Array(0x80);
let nextBit = 1;

/** Makes rules ready for writing. */
export function createEscapes({
  isSpecial,
  hasHighEscapes = false,
  spell,
  refuse,
}: EscapeRules): Escapes {
  const bit = (nextBit <<= 1);
  if (bit === 0) throw new RangeError("SPECIAL_IN has no bit left.");
  const literals = Array.from(SPECIAL_IN, (others, code) => {
    if (isSpecial(code)) SPECIAL_IN[code] = others | bit;
    const spelling = isSpecial(code) ? spell(code) : undefined;
    return spelling === undefined ? undefined : new Literal(spelling);
  });
  return { isSpecial, hasHighEscapes, spell, refuse, bit, literals };
}

/** Whether a code is half of a surrogate pair. */
export function isSurrogate(code: number): boolean {
  return code >= 0xd800 && code <= 0xdfff;
}

/** Text as it is, as far as UTF-8 can hold it. */
export const NO_ESCAPES = createEscapes({
  isSpecial: isSurrogate,
  spell: () => undefined,
  refuse: () =>
    new WddxError(
      "UNSUPPORTED_VALUE",
      "UTF-8 cannot hold half of a surrogate pair. Remove it, or use JSON, which escapes it.",
    ),
});
