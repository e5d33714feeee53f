import { WddxError } from "../../base/errors.js";
import type { WddxPath } from "../../base/path.js";
import { say, theOption } from "../../base/wording.js";
import { typeOfValue } from "../../objects/convert-scalar.js";
import type { WddxType } from "../../objects/data-object.js";
import type { WddxNode } from "../../objects/node.js";
import { Output } from "../../write/output.js";
import type { Loaded, OutputOptions, Tell } from "../format.js";
import { toBareText } from "../json/write.js";
import { columnsOf, nodeOf } from "../rows.js";

/** What a spreadsheet runs, even after white space. It also takes the full-width signs. */
const FORMULA = /^(?:[\t\r]|[\s\0-\x1f\x7f-\x9f]*[=+\-@＝＋－＠])/;
const NEGATIVE_NUMBER = /^-\d+(?:\.\d+)?$/;
const NEEDS_QUOTES = /^$|^\s|\s$|[",;\t\r\n]/;

/** The rows to write, and the header if they have one. */
interface Sheet {
  readonly names?: readonly string[];
  readonly height: number;
  cellsOf(row: number): readonly unknown[];
}

/** Writes a recordset, a struct, or an array of structs, arrays or scalars as CSV. */
export function writeCsv({ value }: Loaded, _options: OutputOptions, tell: Tell): Uint8Array {
  const sheet = sheetOf(nodeOf(value), tell);
  const { names, height } = sheet;
  const output = new Output();
  if (names?.length === 0) {
    if (height > 0) tell("VALUE_CHANGED", "The rows have no members, so CSV has nothing to show.");
    return output.takeBytes();
  }
  const writeRow = (cells: readonly unknown[], row: WddxPath) => {
    const texts = cells.map((cell, column) =>
      spellCell(cell, (code, reason) => {
        tell(code, reason, [...row, names?.[column] ?? column]);
      }),
    );
    if (texts.length !== 1 && texts.every((text) => text === "")) {
      tell("VALUE_CHANGED", "A row has only nulls, so readers will pass over it as empty.", row);
    }
    output.write(`${texts.join(",")}\n`);
  };
  if (names !== undefined) writeRow(names, []);
  for (let row = 0; row < height; row++) writeRow(sheet.cellsOf(row), [row]);
  return output.takeBytes();
}

function sheetOf(node: WddxNode, tell: Tell): Sheet {
  if (node.type === "recordset") {
    const { names, columns } = node.stored;
    return { names, height: node.numRows, cellsOf: (row) => columns.map((cells) => cells[row]) };
  }
  const items = node.type === "array" ? [...node] : node.type === "struct" ? [node] : undefined;
  const height = items?.length ?? 0;
  if (items?.every((item) => item.type === "struct")) {
    const names = columnsOf(items, tell);
    tell("TYPE_CHANGED", "CSV is a table, so each struct is written as a row.");
    return { names, height, cellsOf: (row) => names.map((name) => items[row]?.get(name)) };
  }
  if (items !== undefined) tell("TYPE_CHANGED", "The rows have no names, so there is no header.");
  if (items?.every((item) => item.type === "array")) {
    return { height, cellsOf: (row) => [...(items[row] ?? [])] };
  }
  if (items?.every(({ type }) => !isContainer(type)))
    return { height, cellsOf: (row) => [items[row]] };
  const reason = say`CSV needs a recordset, or an array of rows of one kind. Pick one with ${theOption("path")}.`;
  throw new WddxError("UNSUPPORTED_VALUE", reason);
}

function isContainer(type: WddxType): boolean {
  return type === "struct" || type === "array" || type === "recordset";
}

/** Null is nothing at all, so that it differs from the empty string, which is `""`. */
function spellCell(cell: unknown, tell: Tell): string {
  const type = typeOfValue(cell);
  if (type === "null") return "";
  if (isContainer(type))
    tell("TYPE_CHANGED", "A cell of CSV is text, so a container is written as JSON.");
  let text = typeof cell === "string" ? cell : toBareText(cell, { indent: "" });
  const isNumber = type === "number" ? /\d/.test(text) : NEGATIVE_NUMBER.test(text);
  if (!isNumber && FORMULA.test(text)) {
    tell(
      "VALUE_CHANGED",
      "A spreadsheet would run this text as a formula, so it gets a ' before it.",
    );
    text = `'${text}`;
  }
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
