import { WddxError } from "../../base/errors.js";
import { Literal } from "../../base/literal.js";
import { wording, theOption } from "../../base/wording.js";
import { typeOfValue } from "../../objects/convert-scalar.js";
import { WddxRecordset } from "../../objects/recordset.js";
import { WddxDatetime } from "../../objects/scalars.js";
import { Output } from "../../write/output.js";
import { blocksOf } from "../blocks.js";
import type { ParsedInput, OutputOptions, ReportLoss } from "../format.js";
import { toBareText, type JsonStyle } from "../json/write.js";
import {
  columnsOf,
  firstFailing,
  isStruct,
  itemsOf,
  memberOf,
  treeOf,
  type Items,
} from "../rows.js";
import { inQuotes } from "./quotes.js";

/**
 * Matches text that a spreadsheet runs as a formula, even after white space or with full-width
 * signs.
 */
const FORMULA = /^(?:[\t\r]|[\s\0-\x1f\x7f-\x9f]*[=+\-@＝＋－＠])/;
const NEGATIVE_NUMBER = /^-\d+(?:\.\d+)?$/;
const NEEDS_QUOTES = /^$|^\s|\s$|[",;\t\r\n]/;
/** Matches the common case in one test: text that is not a formula and needs no quotes. */
const ORDINARY = /^\w[^",;\t\r\n]*$(?<!\s)/;
const LINE_END = new Literal("\n");
const [TRUE, FALSE] = [new Literal("true"), new Literal("false")];

/** The rows to write, and the header if they have one. */
interface Sheet {
  readonly names?: readonly string[];
  readonly height: number;
  /** The result is valid until the next call. */
  cellsOf(row: number): Items;
}

/** Writes a recordset, a struct, or an array of structs, arrays or scalars as CSV. */
export function writeCsv(
  parsed: ParsedInput,
  { dates, bom, separator = "," }: OutputOptions,
  reportLoss: ReportLoss,
): Uint8Array[] {
  const sheet = sheetOf(treeOf(parsed), reportLoss);
  const { names, height } = sheet;
  const output = new CsvOutput(names, separator, { indent: "", dates }, reportLoss);
  if (names?.length === 0) {
    if (height > 0) reportLoss("VALUE_CHANGED", "The rows have no members, so the CSV is empty.");
    return [];
  }
  return blocksOf(output, () => {
    if (bom) output.write("\ufeff");
    if (names !== undefined) output.writeRow(names, undefined);
    for (let row = 0; row < height; row++) output.writeRow(sheet.cellsOf(row), row);
  });
}

function sheetOf(value: unknown, reportLoss: ReportLoss): Sheet {
  if (value instanceof WddxRecordset) {
    const { names, columns } = value.stored;
    const cells = columns.map((): unknown => null);
    const cellsOf = (row: number) => {
      for (let index = 0; index < cells.length; index++) cells[index] = columns[index]?.[row];
      return cells;
    };
    return { names, height: value.numRows, cellsOf };
  }
  const items = isStruct(value) ? [value] : itemsOf(value);
  const height = items?.length ?? 0;
  const every = (test: (item: unknown) => boolean) => items && firstFailing(items, test) < 0;
  if (every(isStruct)) {
    const names = columnsOf(items as Items<object>, reportLoss);
    reportLoss("TYPE_CHANGED", "CSV is a table, so each struct is written as a row.");
    const cellsIn = (struct: object) => names.map((name) => memberOf(struct, name));
    return { names, height, cellsOf: (row) => cellsIn(items?.at(row) as object) };
  }
  if (items !== undefined)
    reportLoss("TYPE_CHANGED", "The rows have no names, so there is no header.");
  if (every((item) => itemsOf(item) !== undefined))
    return { height, cellsOf: (row) => itemsOf(items?.at(row)) ?? [] };
  if (every((item) => !isContainer(item))) return { height, cellsOf: (row) => [items?.at(row)] };
  const reason = wording`CSV needs a recordset, or an array of rows of one kind. Pick one with ${theOption("path")}.`;
  throw new WddxError("UNSUPPORTED_VALUE", reason);
}

function isContainer(value: unknown): boolean {
  const type = typeOfValue(value);
  return type === "struct" || type === "array" || type === "recordset";
}

class CsvOutput extends Output {
  /** The row that is being written; `undefined` for the header. */
  private row: number | undefined = undefined;
  private readonly between: Literal;

  constructor(
    private readonly names: readonly string[] | undefined,
    private readonly separator: string,
    private readonly style: JsonStyle,
    private readonly reportLoss: ReportLoss,
  ) {
    super();
    this.between = new Literal(separator);
  }

  writeRow(cells: Items, row: number | undefined): void {
    this.row = row;
    let isEmpty = true;
    for (let column = 0; column < cells.length; column++) {
      if (column > 0) this.put(this.between);
      const cell = cells.at(column);
      // Null is written as an empty cell, so that it differs from the empty string, which is `""`.
      if (typeOfValue(cell) === "null") continue;
      isEmpty = false;
      if (typeof cell === "boolean") this.put(cell ? TRUE : FALSE);
      else if (typeof cell !== "number" || !this.writeShortDecimal(cell))
        this.write(this.formatCell(cell, column));
    }
    if (isEmpty && cells.length !== 1) {
      const reason = "A row has only nulls, so CSV parsers will skip it as empty.";
      this.reportLoss("VALUE_CHANGED", reason, row === undefined ? [] : [row]);
    }
    this.put(LINE_END);
  }

  private formatCell(cell: unknown, column: number): string {
    const isDate = cell instanceof WddxDatetime;
    if (!isDate && isContainer(cell)) {
      const reason = "A cell of CSV is text, so a container is written as JSON.";
      this.reportLoss("TYPE_CHANGED", reason, this.pathTo(column));
    }
    let text = toBareText(cell, this.style);
    // A bar in the name of the only column would be taken for the separator.
    const separator =
      this.row === undefined && this.names?.length === 1 && text.includes("|")
        ? "|"
        : this.separator;
    const hasSeparator = separator !== "," && text.includes(separator);
    // Only a date outside the years 0 to 9999 starts with a sign.
    if (!hasSeparator && ((isDate && text.charAt(0) >= "0") || ORDINARY.test(text))) return text;
    const isNumber = typeOfValue(cell) === "number" ? /\d/.test(text) : NEGATIVE_NUMBER.test(text);
    if (!isNumber && FORMULA.test(text)) {
      const reason = "A spreadsheet would run this text as a formula, so it gets a ' before it.";
      this.reportLoss("VALUE_CHANGED", reason, this.pathTo(column));
      text = `'${text}`;
    }
    return hasSeparator || NEEDS_QUOTES.test(text) ? inQuotes(text) : text;
  }

  private pathTo(column: number): (string | number)[] {
    const step = this.names?.[column] ?? column;
    return this.row === undefined ? [step] : [this.row, step];
  }
}
