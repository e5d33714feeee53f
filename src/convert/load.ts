import { createWarning, strictError, type WarningListener } from "../base/warnings.js";
import { option, reasonOf, wording } from "../base/wording.js";
import type { ParsedInput, Reader, ReadHints } from "../formats/format.js";
import { SERIALIZED_START } from "../formats/php-serialize/format.js";
import { FORMATS, type InputFormat, type OutputFormat } from "../formats/table.js";
import { readPacket } from "../formats/wddx.js";
import type { ReadSettings } from "../read/options.js";
import { isWddx } from "../read/parse.js";
import { isRereadable, type RereadableBytes } from "../read/rereadable.js";
import { detect } from "./detect.js";
import { withNested } from "../inspect/nested.js";
import { needsCsv, type InputSettings } from "./options.js";
import { select } from "../inspect/select.js";
import { visitAll } from "../inspect/walk.js";
import { refuseBinaryFile } from "./unpack.js";

export type { ParsedInput };

/**
 * Chooses an input's format. Unrecognized input is treated as WDDX, whose parser gives the most
 * helpful errors.
 */
export function formatOf(
  input: string | Uint8Array,
  { from, fileName, read, csv }: InputSettings,
): InputFormat {
  if (typeof input !== "string") refuseBinaryFile(input);
  const format =
    from ?? detect(input, { fileName, encoding: read.encoding }) ?? (csv ? "csv" : "wddx");
  if (csv === undefined || format === "csv" || format === "tsv") return format;
  throw needsCsv(csv);
}

/**
 * Parses a whole input in any format, and selects the value at the path. If only a writer will use
 * the value, `to` names its format.
 */
export async function load(
  given: string | Uint8Array | RereadableBytes,
  settings: InputSettings,
  to?: OutputFormat,
): Promise<ParsedInput> {
  const readSettings = refusingGuesses(settings.read);
  const hints: ReadHints = {
    csv: settings.from === "tsv" ? { ...settings.csv, separator: "\t" } : settings.csv,
    isLazy: to !== undefined && !settings.nested && settings.path.length === 0,
    normalizesNumbers: to && FORMATS[to].output.normalizesNumbers,
  };
  if (isRereadable(given) && !settings.csv && isPacket(given.pieceAt(0), settings))
    return applyNestedAndPath(readPacket(given, readSettings, hints), settings);
  const input = isRereadable(given) ? given.whole() : given;
  const read = await FORMATS[formatOf(input, settings)].input.load();
  return applyNestedAndPath(read(input, readSettings, hints), settings);
}

function isPacket(start: Uint8Array, { from, fileName, read }: InputSettings): boolean {
  return (
    (from ?? (isWddx(start) && detect(start, { fileName, encoding: read.encoding }))) === "wddx"
  );
}

/** Applies the options `nested` and `path`. `read` reads the packets inside strings. */
export function applyNestedAndPath(
  whole: ParsedInput,
  { nested, path, read: settings }: InputSettings,
  read: Reader = readPacket,
): ParsedInput {
  // The packets inside strings may have features that the reader of the whole did not see.
  const parsed = nested ? { ...withNested(whole, settings, read), mayHave: undefined } : whole;
  if (nested && whole.original?.family === "php") warnOfSerializedString(parsed, settings);
  return path.length === 0 ? parsed : { ...parsed, value: select(parsed.value, path) };
}

/** PHP programs often serialize twice, and their users may expect the option `nested` to undo that. */
function warnOfSerializedString(parsed: ParsedInput, { onWarning }: ReadSettings): void {
  for (const visit of visitAll(parsed.value, parsed)) {
    if (visit.info.kind !== "string" || !SERIALIZED_START.test(visit.info.text)) continue;
    const reason = wording`This string holds a value of serialize(), and stays a string, because ${option("nested")} parses only WDDX packets.`;
    onWarning?.(createWarning("SKIPPED", reason, { path: visit.path }));
    return;
  }
}

/** Makes `strict` refuse a guessed encoding even in a format whose own reader only warns of one. */
export function refusingGuesses(settings: ReadSettings): ReadSettings {
  if (!settings.strict) return settings;
  const onWarning: WarningListener = (warning) => {
    if (warning.code === "GUESSED_ENCODING")
      throw strictError(warning.code, reasonOf(warning), warning);
    settings.onWarning?.(warning);
  };
  return { ...settings, onWarning };
}
