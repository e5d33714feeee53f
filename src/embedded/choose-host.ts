import { unicodeEscape } from "../base/printable.js";
import { KEPT_BEHIND } from "../base/source-text.js";
import { findSeparator } from "../formats/csv/separator.js";
import { isWddx } from "../read/parse.js";
import { PROLOG } from "./cargo.js";
import type { HostName } from "./host-names.js";
import type { Cargo, Host } from "./host.js";
import { JSON_HOST } from "./hosts/json.js";
import { MARKUP_HOST } from "./hosts/markup.js";
import { SqlHost } from "./hosts/sql.js";
import { TableHost, type TableStyle } from "./hosts/table.js";
import { TextHost } from "./hosts/text.js";

const BY_EXTENSION: readonly (readonly [RegExp, HostName])[] = [
  [/\.(?:sql|dump|pgsql|mysql)$/i, "sql"],
  [/\.(?:csv|tsv|tab)$/i, "csv"],
  [/\.(?:json|ndjson|jsonl|har)$/i, "json"],
  [/\.(?:html?|xhtml|xml|cfm)$/i, "html"],
];
const STATEMENT =
  /^(?:\s*(?:INSERT|REPLACE)\s+(?:OR \w+ |IGNORE )?(?:INTO\s|[`["])|\s*(?:CREATE|DROP|ALTER)\s+(?:TABLE|DATABASE|SCHEMA)\s|\s*UPDATE\s+\S+\s+SET\s|COPY\s.*\sFROM\s|PRAGMA\s|BEGIN(?: TRANSACTION)?;|USE\s+[`[]|SET\s+\w+.*;|\/\*M?!\d|(?:--|#).*(?:\bdump\b|phpMyAdmin)|\s*(?:SELECT|VALUES)\s*\(?\s*(?:\d+,\s*)?[EN]?['$])/im;
const JSON_START = /^\s*(?:[[{]\s*)*(?:"|\[\s*(?:[-\d]|null|true|false)[^\n<]*")/;
const MARKUP_START = /^\s*<(?:[?!]|[a-z][\w:.-]*[\s/>])/i;

/** What is known of a file when its host is chosen. */
export interface HostEvidence {
  /** The start of its text. */
  readonly head: string;
  readonly isWhole: boolean;
  readonly fileName: string | undefined;
  readonly chosen: HostName | undefined;
}

/** The host for a file: the one that was chosen, or the one that its name and its start speak for. */
export function chooseHost(evidence: HostEvidence, cargo: Cargo): Host {
  const { chosen } = evidence;
  const head = evidence.head.replace(/^\ufeff/, "");
  const mention = head.search(cargo.mention);
  // What stands in a packet is no evidence of what stands around it.
  const before = mention < 0 ? head : head.slice(0, mention + 1);
  const isScript = STATEMENT.test(before);
  const name = chosen ?? detectHost({ ...evidence, head }, before, isScript, cargo);
  if (name === "json") return JSON_HOST;
  if (name === "html") return MARKUP_HOST;
  if (name === "text" || name === "url") {
    return new TextHost(
      cargo,
      chosen === undefined ? "detected" : name === "url" ? "url" : "literal",
    );
  }
  const separator = separatorOf(head, before, evidence);
  if (name === "csv")
    return new TableHost(separator ?? ",", chosen === "csv" ? "quotes" : styleOf(head, separator));
  // Rows without a statement are the database's own export.
  const hasRows = startsCell(before, cargo) !== undefined || /^(?![\s('])[^\n]*\t/.test(head);
  if (chosen !== undefined && hasRows && !isScript) {
    return new TableHost(separator ?? "\t", chosen === "mysql" ? "mysql" : "postgres");
  }
  return new SqlHost(chosen && chosen === "mysql");
}

/** The host for the text of a cell that holds more than one packet alone. */
export function chooseInnerHost(cell: string, cargo: Cargo): Host {
  return /^\s*[[{]/.test(cell) && JSON_START.test(cell) ? JSON_HOST : new TextHost(cargo, "inner");
}

function detectHost(
  evidence: HostEvidence,
  before: string,
  isScript: boolean,
  cargo: Cargo,
): HostName {
  const { head, fileName = "" } = evidence;
  const named = BY_EXTENSION.find(([pattern]) => pattern.test(fileName))?.[1];
  if (isWddx(head) && named !== "csv")
    return /<\/wddxPacket>[,;\t]\S/i.test(head) && isTable(evidence, before, cargo)
      ? "csv"
      : "text";
  if (named !== undefined) return named;
  const isJson = JSON_START.test(before);
  if (isJson && !/^\s*"/.test(head)) return "json";
  if (isScript && !/\.log$/i.test(fileName)) return "sql";
  if (/^[\s(]*(?:[\w.]+,\s*)*[EN]?'(?:<|[aO])$/.test(before.replace(/w$/i, ""))) return "sql";
  if (MARKUP_START.test(head)) return "html";
  if (isJson && /^(?:\s*"(?:[^"\\\n]|\\.)*"[ \r]*(?:\n|$)){1,3}/.test(head)) return "json";
  return isTable(evidence, before, cargo) ? "csv" : "text";
}

/** What precedes the first packet, if that starts a cell: a separator, a line break or nothing, and any quote. */
function startsCell(before: string, cargo: Cargo): { mark: string; isQuoted: boolean } | undefined {
  const lead = cargo.countsBytes ? "" : `${PROLOG}<`;
  const found = new RegExp(String.raw`(^|[,;|\t\r\n])( ?")?(?:${lead}|\\\\?x).$`, "i").exec(
    before.slice(-KEPT_BEHIND),
  );
  return found === null ? undefined : { mark: found[1] ?? "", isQuoted: found[2] !== undefined };
}

function isTable(evidence: HostEvidence, before: string, cargo: Cargo): boolean {
  const { head, isWhole } = evidence;
  const { evenRows, skipped } = findSeparator(head, isWhole);
  const cell = startsCell(before, cargo);
  if (skipped > 0 || cell?.isQuoted) return true;
  const mentioning = evenRows?.flat().find((written) => cargo.mention.test(written));
  if (mentioning?.startsWith('"')) return true;
  if (before.length === head.length) return evenRows !== undefined && !/^\W*\d+[-/:]\d/.test(head);
  // A log may have tabs and commas too, but it would let a packet run across them.
  const separator = separatorOf(head, before, evidence);
  if (cell === undefined || separator === undefined) return false;
  const rest = head.slice(before.length - (cargo.countsBytes ? 1 : 2));
  const written =
    new RegExp(String.raw`^(?:\\[^]|[^\\\r\n${unicodeEscape(separator)}])*`).exec(rest)?.[0] ?? "";
  const isCutByHead = written.length === rest.length && !isWhole;
  return isCutByHead || /^x?3c/i.test(written) || cargo.wholeIn(written)?.isCut === false;
}

function separatorOf(
  head: string,
  before: string,
  { isWhole, fileName = "" }: HostEvidence,
): string | undefined {
  const { separator, evenRows, skipped } = findSeparator(head, isWhole);
  const [, mark] =
    /([,;|\t])(?: ?")?(?:<\?xml[^>]*>\s*)?(?:<|\\\\?x)?.$/.exec(before.slice(-KEPT_BEHIND)) ?? [];
  const [, after] = /<\/wddxPacket>"?([,;|\t])/i.exec(head) ?? [];
  if (skipped > 0) return separator;
  const nearest = (before.length < head.length ? mark : undefined) ?? after;
  return nearest ?? (/\.t(?:sv|ab)$/i.test(fileName) ? "\t" : evenRows && separator);
}

/** Commas go with quotes, unless the rows show MySQL's backslashes. Tabs go with either. */
function styleOf(head: string, separator: string | undefined): TableStyle | undefined {
  const mark = unicodeEscape(separator ?? ",");
  const showsBackslashes = new RegExp(
    String.raw`(?:^|${mark})(?:\\N(?:${mark}|$)|"<wddxPacket version=\\")`,
    "m",
  );
  if (separator === "\t" && showsBackslashes.test(head) && !/(?:^|\t)"/m.test(head)) return "mysql";
  if (separator === "\t") return undefined;
  const outsideQuotes = head.replace(/"(?:[^"\\]|\\[^])*"/g, (cell) =>
    cell.includes('version=\\"') ? cell : "",
  );
  return showsBackslashes.test(outsideQuotes) ? "mysql" : "quotes";
}
