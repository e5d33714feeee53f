import { withoutGz } from "../../convert/unpack.js";
import { isWddx } from "../../read/parse.js";
import type { FileSyntax, FileSample, Shape } from "../syntaxes/syntax.js";
import { FILE_SYNTAXES } from "../syntaxes/table.js";
import { JSON_FILE, TEXT } from "../syntaxes/text.js";
import type { Payload } from "../scan/payloads.js";
import { findRows } from "./separator.js";

const TABLE_EXTENSION = /\.(?:csv|tsv|tab)$/i;
const SHAPE_BY_EXTENSION: readonly (readonly [RegExp, Shape])[] = [
  [/\.(?:sql|dump|pgsql|mysql)$/i, "sql"],
  [TABLE_EXTENSION, "rows"],
  [/\.(?:json|ndjson|jsonl|har)$/i, "json"],
  [/\.(?:html?|xhtml|xml|cfm)$/i, "markup"],
  [/\.(?:php|p[lmy]|rb|[cm]?[jt]s|java|cfc|cs|sh)$/i, "program"],
];

/** The starts of lines that only SQL has. */
const STATEMENTS = [
  /[ \t]*(?:INSERT|REPLACE)\s+(?:OR \w+ |IGNORE )?(?:INTO\s|[`["])/,
  /[ \t]*(?:CREATE|DROP|ALTER)\s+(?:TABLE|DATABASE|SCHEMA)\s/,
  /[ \t]*UPDATE\s+\S+\s+SET\s/,
  /[ \t]*(?:SELECT|VALUES)\s*\(?\s*(?:\d+,\s*)?[EN]?['$]/,
  /COPY\s.*\sFROM\s|BEGIN(?: TRANSACTION)?;|USE\s+[`[]|SET\s+\w+.*;/,
];
const STATEMENT = new RegExp(`^(?:${STATEMENTS.map(({ source }) => source).join("|")})`, "im");
/** Values of SQL without a statement, up to the quote of a packet: `(1, 'a', '`. */
const SQL_VALUES =
  /^[\s(]*(?:(?:[\w.+-]+|X?'(?:[^']|'')*')\)?(?:,\s*\(?|\r?\n))*[EN]?'(?:<[?!].*)?$/;
const JSON_START = /^\s*(?:[[{]\s*)+(?:"|(?:[-\d]|null|true|false)(?:[^\n<\]]*"|.*\]\s*,?\s*\[))/;
const JSON_STRINGS = /^(?:\s*"(?:[^"\\\n]|\\.)*"[ \r]*(?:\n|$)){1,3}\s*(?:"|$)/;
const MARKUP_START = /^\s*<(?:[?!]|[a-z][\w:.-]*[\s/>])/i;
/** The start of a dump or a program, after any messages of the dump tool that were captured with it. */
const STARTS_AS_SCRIPT =
  /^(?:(?:\S*dump|Warning|Enter password): .*\s+)*\s*(?:--|\/\*|#|\\|<\?php|(?:SET|USE|PRAGMA|BEGIN|CREATE|DROP|INSERT|SELECT)\s)/i;
/** Where the data of a dump starts. A header is only looked for before that. */
const FIRST_DATA = /\bVALUES\b|\bFROM stdin\b/i;

/** The start of a file. `isWhole` means that it is all of the file. */
type FileStart = Pick<FileSample, "text" | "chosen"> & { isWhole: boolean; fileName?: string };

/** The syntaxes that a file may be in. `isNamed` means that there is one, by the file's header or the option `in`. */
export function findCandidates(
  start: FileStart,
  payload: Payload,
): { syntaxes: readonly FileSyntax[]; sample: FileSample; isNamed: boolean } {
  const { chosen, isWhole } = start;
  const fileName = withoutGz(start.fileName ?? "");
  const text = start.text.replace(/^\ufeff/, "");
  const opening = text.search(payload.start);
  // What stands in a packet is no evidence of what stands around it.
  const before = opening < 0 ? text : text.slice(0, opening);
  const allowed = FILE_SYNTAXES.filter(({ option }) => option === (chosen ?? option));
  const named = syntaxInHeader(before, allowed);
  const sample = {
    text,
    fileName,
    payload,
    chosen,
    mayBeBinary: false,
    ...findRows(text, opening, isWhole, payload),
  };
  if (named !== undefined) return { syntaxes: [named], sample, isNamed: true };
  const shape =
    chosen === undefined ? detectShape(sample, before) : chooseShape(sample, before, allowed);
  sample.mayBeBinary = shape === "text" || (shape === "rows" && !TABLE_EXTENSION.test(fileName));
  const syntaxes = allowed.filter(
    (each) => each.shape === shape && (!each.mustBeNamed || allowed.length === 1),
  );
  if (chosen === undefined && shape === "rows") syntaxes.push(...rivalsOfRows(sample));
  return { syntaxes, sample, isNamed: chosen !== undefined && syntaxes.length === 1 };
}

/** The syntax whose header comes first. The file must start as a dump or a program does, not with data. */
function syntaxInHeader(before: string, syntaxes: readonly FileSyntax[]): FileSyntax | undefined {
  if (!STARTS_AS_SCRIPT.test(before)) return undefined;
  const [preamble = ""] = before.split(FIRST_DATA, 1);
  const offsetOf = ({ header }: FileSyntax) =>
    header === undefined ? -1 : preamble.search(header);
  return syntaxes
    .filter((each) => offsetOf(each) >= 0)
    .sort((a, b) => offsetOf(a) - offsetOf(b))[0];
}

function detectShape(sample: FileSample, before: string): Shape {
  const { text, fileName, hasRows } = sample;
  const byExtension = SHAPE_BY_EXTENSION.find(([pattern]) => pattern.test(fileName))?.[1];
  if (byExtension === "rows") return "rows";
  if (isWddx(text)) return hasRows && !/\.(?:wddx|xml)$/i.test(fileName) ? "rows" : "text";
  // A database's bare rows are often saved under the name of a dump.
  if (byExtension === "sql" && hasRows && before.length < text.length && !isScript(sample, before))
    return "rows";
  if (byExtension !== undefined) return byExtension;
  if (JSON_START.test(before)) return "json";
  if (isScript(sample, before) && !/\.log$/i.test(fileName)) return "sql";
  if (MARKUP_START.test(text)) return "markup";
  // One string is a document of JSON. A line for each may also be a quoted column.
  if (JSON_STRINGS.test(text) && (!hasRows || !text.trim().includes("\n"))) return "json";
  return hasRows ? "rows" : "text";
}

/** `sql` and `mysql` each cover a database's scripts and its exports of bare rows. */
function chooseShape(sample: FileSample, before: string, allowed: readonly FileSyntax[]): Shape {
  const shapes = allowed.map(({ shape }) => shape);
  if (!shapes.includes("sql")) return shapes[0] as Shape;
  const startsAsRow = /^(?![\s('])[^\n]*\t/.test(sample.text) || isWddx(sample.text);
  return (sample.hasRows || startsAsRow) && !isScript(sample, before) ? "rows" : "sql";
}

/** A statement inside a table's cell, after a line break there, does not make the table a script. */
function isScript({ text, hasRows }: FileSample, before: string): boolean {
  if (before.length < text.length && SQL_VALUES.test(before)) return true;
  const statement = before.search(STATEMENT);
  return statement >= 0 && !(hasRows && /^(?!--|#|\/\*).*[,;\t]/.test(before.slice(0, statement)));
}

/** A log can have tabs, and a file with a packet on each line need not be an export of one column. */
function rivalsOfRows({ text, fileName, separator }: FileSample): FileSyntax[] {
  if (TABLE_EXTENSION.test(fileName)) return [];
  if (separator !== undefined) return /\.log$/i.test(fileName) ? [TEXT] : [];
  return JSON_STRINGS.test(text) ? [JSON_FILE] : [TEXT];
}
