import { WddxError } from "../../base/errors.js";
import { typeOfValue } from "../../objects/convert-scalar.js";
import type { Table } from "../../values/model.js";
import { TextOutput } from "../../write/text-output.js";
import { toBareText } from "./json.js";
import { nodeOf, tableOf } from "./rows.js";

/** What a spreadsheet runs, even after white space. It also takes the full-width signs. */
const FORMULA = /^(?:[\t\r]|[\s\0-\x1f\x7f-\x9f]*[=+\-@＝＋－＠])/;
const NEGATIVE_NUMBER = /^-\d+(?:\.\d+)?$/;
const NEEDS_QUOTES = /^$|^\s|\s$|[",;\t\r\n]/;

/** Writes a recordset, a struct, or an array of structs, arrays or scalars as CSV. */
export function toCsv(value: unknown): string {
  const output = new TextOutput();
  for (const cells of rowsOf(value)) output.write(`${cells.map(spellCell).join(",")}\n`);
  return output.take();
}

function rowsOf(value: unknown): readonly (readonly unknown[])[] {
  const node = nodeOf(value);
  if (node.type === "recordset") return withHeader(node.stored);
  if (node.type === "struct") return withHeader(tableOf([node]));
  if (node.type === "array") {
    const items = [...node];
    if (items.every((item) => item.type === "struct")) return withHeader(tableOf(items));
    if (items.every((item) => item.type === "array")) return items.map((item) => [...item]);
    if (items.every(({ type }) => type !== "struct" && type !== "array" && type !== "recordset")) {
      return items.map((item) => [item]);
    }
  }
  throw new WddxError(
    "UNSUPPORTED_VALUE",
    "CSV needs a recordset, or an array of rows of one kind. Pick one with --path.",
  );
}

function withHeader({ names, columns }: Table): (readonly unknown[])[] {
  if (names.length === 0) return [];
  return [names, ...Array.from(columns[0] ?? [], (_, row) => columns.map((column) => column[row]))];
}

/** Null is nothing at all, so that it differs from the empty string, which is `""`. */
function spellCell(cell: unknown): string {
  const type = typeOfValue(cell);
  if (type === "null") return "";
  const text = toBareText(cell, { indent: "" });
  const isNumber = type === "number" ? /\d/.test(text) : NEGATIVE_NUMBER.test(text);
  const safe = !isNumber && FORMULA.test(text) ? `'${text}` : text;
  return NEEDS_QUOTES.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}
