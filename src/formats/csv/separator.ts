import { invalidArgument } from "../../base/arguments.js";
import { isPaddedHeader, RowSplitter } from "./splitter.js";

/** The detected separator of a CSV file. */
export interface Separation {
  readonly separator: string;
  /** The length of Excel's `sep=` line, if the file starts with one. */
  readonly skipped: number;
  /**
   * The raw cells of the first rows, if every row has the same number of cells and that is more
   * than one.
   */
  readonly evenRows: readonly (readonly string[])[] | undefined;
}

/**
 * The separators in order of preference. If several fit, the one that is rarer in ordinary text
 * wins.
 */
const SEPARATORS = ["\t", ";", ",", "|"];
/** Matches the first line with which a file names its separator for Excel. */
export const SEP_LINE = /^"?sep=([^\r\n"])"?[,;\t]*(?:\r\n?|\n)/i;
const SAMPLE_LENGTH = 64 * 1024;
const SAMPLED_ROWS = 50;

/** One character that is no part of a number, and that cannot start a formula. */
const POSSIBLE_SEPARATOR = /^[^\p{L}\p{N}\p{Cs}"'\r\n\ufeff.=+\-@＝＋－＠]$/u;

/** Checks the `separator` option. */
export function resolveSeparator(given: unknown): string | undefined {
  if (given === "tab" || given === "\\t") return "\t";
  const isPossible =
    typeof given === "string" && given.length === 1 && POSSIBLE_SEPARATOR.test(given);
  if (given === undefined || isPossible) return given;
  throw invalidArgument("separator", 'one character such as ";" or "|", or the word tab', given);
}

/**
 * Finds the separator of CSV from its first rows, unless one is `given`. Without `isWhole`, the last
 * row may be cut short.
 */
export function findSeparator(text: string, isWhole: boolean, given?: string): Separation {
  const [line = "", inLine] = SEP_LINE.exec(text) ?? [];
  const named = given ?? inLine;
  const sample = text.slice(line.length, SAMPLE_LENGTH);
  const trials = (named === undefined ? SEPARATORS : [named]).map((separator) => {
    const rows = firstRows(sample, separator, isWhole && text.length <= SAMPLE_LENGTH);
    const width = rows[0]?.length ?? 0;
    const isEven = width > 1 && rows.every((row) => row.length === width);
    const dividedRows = rows.filter((row) => row.length > 1).length;
    return { separator, rows, width, isEven, dividedRows };
  });
  // A `|` is common inside a name, so it counts only if at least two rows besides the header agree.
  const even = trials.find(
    ({ isEven, rows, separator }) => isEven && (separator !== "|" || rows.length > 2),
  );
  const [likeliest] = trials
    .filter(({ separator }) => separator !== "|" || named !== undefined)
    .sort((a, b) => b.dividedRows - a.dividedRows || b.width - a.width);
  const uneven = likeliest?.dividedRows ? likeliest.separator : ",";
  return {
    separator: named ?? even?.separator ?? uneven,
    skipped: line.length,
    evenRows: even?.rows,
  };
}

/** The first rows that are not blank, with their cells as they are written. */
function firstRows(sample: string, separator: string, isWhole: boolean): string[][] {
  // A quote may follow any candidate, so that a wrong one is not counted inside quoted text. A
  // space at the very start is no padding.
  const merged = sample.replace(/[,;|\t]/g, separator).replace(/^ /, "_");
  const splitter = new RowSplitter(merged, { separator, hasQuotes: true }, "one space");
  const rows: string[][] = [];
  for (let start = 0; start < sample.length && rows.length < SAMPLED_ROWS;) {
    const rowEnd = splitter.split(start);
    const row: string[] = [];
    for (let index = 0; index < splitter.length; index++) {
      const end = splitter.endOf(index);
      if (end < rowEnd && sample[end] !== separator) continue;
      row.push(sample.slice(start, end));
      start = end + 1;
    }
    const isCut = rowEnd === sample.length && !isWhole && rows.length > 0;
    if (!isCut && row.some((written) => written.trim() !== "")) rows.push(row);
    if (rows[0] === row && isPaddedHeader(row.length, (index) => row[index]))
      splitter.padding = "any";
  }
  return rows;
}
