import { Evidence } from "../../syntaxes/syntax.js";
import { BACKSLASHED_CSV, doubled } from "../../unescape/quotings.js";
import { copyRows, csvRows, RowScanner } from "../rows.js";
import type { TableRows } from "./table-rows.js";
import type { Tokens } from "./tokens.js";

/** The scanner for the rows that follow a `COPY` statement, if it reads them from the script itself. */
export function createCopyScanner(tokens: Tokens, rows: TableRows): RowScanner | undefined {
  const from = tokens.find(["from"]);
  if (from < 0 || tokens.word(from + 1) !== "stdin") return undefined;
  const indexOf = (name: string) =>
    tokens.all.findIndex(({ word }, index) => index > from && word === name);
  const valueOf = (name: string) => {
    const index = indexOf(name);
    return index < 0
      ? undefined
      : tokens.textAt(tokens.word(index + 1) === "as" ? index + 2 : index + 1);
  };
  const isCsv = indexOf("csv") >= 0 || valueOf("format")?.toLowerCase() === "csv";
  const separator = valueOf("delimiter")?.replace("\\t", "\t") ?? (isCsv ? "," : "\t");
  rows.expectsHeader =
    indexOf("header") >= 0 && !/^(?:false|off|0)$/i.test(valueOf("header") ?? "");
  const escapesQuoted = valueOf("escape")?.startsWith("\\") === true;
  const quoted = escapesQuoted ? BACKSLASHED_CSV : doubled('"');
  const format = isCsv ? csvRows(separator, quoted, escapesQuoted) : copyRows(separator);
  if ((valueOf("quote") ?? '"') !== '"' || (!escapesQuoted && (valueOf("escape") ?? '"') !== '"'))
    rows.skipAll = {
      reason: "is in a COPY with a quote or an escape character of its own",
      unknownEscapes: "skip",
    };
  return new RowScanner(format, rows, new Evidence(), true);
}
