import { createDecoder } from "#platform";
import { unicodeEscape } from "../base/printable.js";
import { unitOf } from "./opaque.js";

/** Which characters a cell's column is sure to hold, besides those that the cell has already. */
export type Repertoire = "ascii" | "basic" | "all";

const BEYOND = { ascii: /[^\0-\x7f]/gu, basic: /[^\0-\uffff]/gu };
const SPELLINGS = new Map<string, ReadonlyMap<string, string>>();

/**
 * Spells JSON for a cell that held `old`. A character that the encoding or the column may lack
 * becomes an escape of JSON, which keeps the value the same.
 */
export function fitJson(
  json: string,
  old: string,
  encoding: string,
  repertoire: Repertoire,
): string {
  if (encoding.startsWith("utf")) {
    if (repertoire === "all") return json;
    return replaceEach(json, BEYOND[repertoire], (character) =>
      old.includes(character) ? character : undefined,
    );
  }
  return replaceEach(json, BEYOND.ascii, (character) => {
    const bytes = spellingsOf(encoding).get(character);
    // Servers disagree with browsers, and with each other, on all but the upper part of a code page.
    const isAgreed = bytes?.length === 1 && bytes.charCodeAt(0) >= unitOf(0xa0);
    return isAgreed || old.includes(character) ? bytes : undefined;
  });
}

function replaceEach(
  json: string,
  pattern: RegExp,
  spell: (character: string) => string | undefined,
): string {
  let known: Map<string, string> | undefined;
  return json.replace(pattern, (character) => {
    known ??= new Map();
    const spelling =
      known.get(character) ?? spell(character) ?? character.replace(/[^]/g, unicodeEscape);
    known.set(character, spelling);
    return spelling;
  });
}

/** The carried bytes of each character that an encoding has in one byte or in two. */
function spellingsOf(encoding: string): ReadonlyMap<string, string> {
  const known = SPELLINGS.get(encoding);
  if (known !== undefined) return known;
  const decoder = createDecoder(encoding, false);
  const spellings = new Map<string, string>();
  const learn = (...bytes: number[]) => {
    const text = decoder.decode(Uint8Array.from(bytes));
    const isOne = [...text].length === 1 && text !== "\ufffd";
    if (isOne && !spellings.has(text))
      spellings.set(text, String.fromCharCode(...bytes.map((byte) => unitOf(byte, true))));
    return isOne;
  };
  for (let lead = 0x80; lead <= 0xff; lead++) {
    if (!learn(lead)) for (let trail = 0x40; trail < 0xff; trail++) learn(lead, trail);
  }
  SPELLINGS.set(encoding, spellings);
  return spellings;
}
