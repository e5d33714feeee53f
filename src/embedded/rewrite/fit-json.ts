import { createDecoder } from "#platform";
import { utf8Length } from "../../base/bytes.js";
import { WddxError } from "../../base/errors.js";
import { plural, printable, unicodeEscape } from "../../base/printable.js";
import { replaceEach } from "../../base/strings.js";
import type { Repertoire, Storage } from "../scan/cell.js";
import { encodeLosslessly, unitOf } from "../decode/raw-bytes.js";

const BEYOND = { ascii: /[^\0-\x7f]/gu, basic: /[^\0-\uffff]/gu };
/** An escaped backslash, or an escape that the JSON writer makes for the sake of terminals and scripts. */
const OPTIONAL_ESCAPE = /\\(?:\\|u(?:007f|00[89][0-9a-f]|202[89]))/g;
/** One unit of text is at most three bytes, each of which a database may store as a character of four. */
const MOST_BYTES_IN_A_UNIT = 12;

/**
 * Keeps raw each character that was raw in the old cell, where it may have been one byte of UTF-8
 * in a Latin-1 column. Any other that is beyond the column's `repertoire` becomes `\uXXXX`.
 */
export function spellAsOldCell(json: string, oldCell: string, repertoire: Repertoire): string {
  let known: Map<string, boolean> | undefined;
  const wasRaw = (character: string) => {
    known ??= new Map();
    if (!known.has(character)) known.set(character, oldCell.includes(character));
    return known.get(character);
  };
  const unescaped = replaceEach(json, OPTIONAL_ESCAPE, (escape) => {
    const character = String.fromCharCode(parseInt(escape.slice(2), 16));
    return escape !== "\\\\" && wasRaw(character) ? character : escape;
  });
  if (repertoire === "all") return unescaped;
  return replaceEach(unescaped, BEYOND[repertoire], (character) =>
    wasRaw(character) ? character : character.replace(/[^]/g, unicodeEscape),
  );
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

/**
 * Refuses the new text of a cell if its column cannot hold it, and returns whether it surely fits.
 * `declared` is the legacy encoding in which the database will read its bytes.
 */
export function checkFit(text: string, declared: string | undefined, storage: Storage): boolean {
  if (storage.limit === undefined) return storage.isSizeKnown;
  const { type, length, unit, bytesOf, isEstimate } = storage.limit;
  if (text.length * MOST_BYTES_IN_A_UNIT <= length) return true;
  // A database drops the spaces that pad a cell without complaint.
  const bytes = encodeLosslessly(text.trimEnd());
  const received = createDecoder(declared ?? "utf-8", false).decode(bytes);
  const size =
    unit === "byte"
      ? (bytesOf?.(received) ?? bytes.length)
      : unit === "character"
        ? replaceEach(received, BEYOND.basic, () => "?").length
        : received.length;
  if (size <= length) return isEstimate !== true || received.length * 4 <= length;
  const problem =
    length === 0
      ? `A column of type ${type} cannot hold JSON.`
      : `The JSON has ${plural(size, unit)}, but a column of type ${type} holds only ${length}.`;
  const alter = storage.alter();
  const advice =
    alter === undefined || alter !== printable(alter)
      ? "Give the column a type that holds longer text, and dump it again. A parent table, a key or a view may have to change first."
      : `Change the column, and dump it again: ${alter}`;
  throw new WddxError("UNSUPPORTED_VALUE", `${problem} ${advice}`);
}

/** Whether text has more characters than other text, or more bytes. */
export function isLonger(text: string, other: string): boolean {
  if (text.length * 3 <= other.length) return false;
  return text.length > other.length || utf8Length(text) > utf8Length(other);
}
