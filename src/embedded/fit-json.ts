import { createDecoder } from "#platform";
import { utf8Length } from "../base/bytes.js";
import { WddxError } from "../base/errors.js";
import { plural, printable, unicodeEscape } from "../base/printable.js";
import { replaceEach } from "../base/strings.js";
import type { ColumnLimit, Repertoire } from "./cell.js";
import { unitOf } from "./raw-bytes.js";

const BEYOND = { ascii: /[^\0-\x7f]/gu, basic: /[^\0-\uffff]/gu };

/**
 * Writes as `\uXXXX` each character that the column may be unable to hold, which keeps the JSON's
 * value the same. The column holds its `repertoire`, and whatever was in the old cell.
 */
export function escapeUnproven(json: string, oldCell: string, repertoire: Repertoire): string {
  if (repertoire === "all") return json;
  let spellings: Map<string, string> | undefined;
  return replaceEach(json, BEYOND[repertoire], (character) => {
    let spelling = (spellings ??= new Map<string, string>()).get(character);
    if (spelling === undefined) {
      spelling = oldCell.includes(character) ? character : character.replace(/[^]/g, unicodeEscape);
      spellings.set(character, spelling);
    }
    return spelling;
  });
}

/**
 * Writes each character beyond ASCII with the raw bytes that it had in the old cell, or else as
 * `\uXXXX`. Databases and browsers disagree about legacy encodings, so no other spelling is safe.
 */
export function inLegacyEncoding(json: string, oldCell: Uint8Array, encoding: string): string {
  const decoder = createDecoder(encoding, false);
  const spellings = new Map<string, string>();
  let pending = "";
  for (const byte of oldCell) {
    if (pending === "" && byte < 0x80) continue;
    pending += String.fromCharCode(unitOf(byte, true));
    const character = decoder.decode(Uint8Array.of(byte), { stream: true });
    if (character === "") continue;
    spellings.set(character, pending);
    pending = "";
  }
  return replaceEach(
    json,
    BEYOND.ascii,
    (character) => spellings.get(character) ?? character.replace(/[^]/g, unicodeEscape),
  );
}

/** Refuses the new text of a cell if its column cannot hold it. */
export function expectToFit(text: string, { type, length, unit, alter }: ColumnLimit): void {
  // No character takes more than three bytes for each of its UTF-16 units.
  if (text.length * 3 <= length) return;
  // A database drops the spaces that pad a cell without complaint.
  const content = text.trimEnd();
  const size =
    unit === "byte"
      ? utf8Length(content)
      : unit === "character"
        ? replaceEach(content, BEYOND.basic, () => "?").length
        : content.length;
  if (size <= length) return;
  const problem =
    length === 0
      ? `A column of type ${type} cannot hold JSON.`
      : `The JSON has ${plural(size, unit)}, but a column of type ${type} holds only ${length}.`;
  const reason = `${problem} Change the column, and dump it again: ${printable(alter)}`;
  throw new WddxError("UNSUPPORTED_VALUE", reason);
}
