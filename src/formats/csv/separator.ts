import { unicodeEscape } from "../../base/printable.js";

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
const SEP_LINE = /^"?sep=([^\r\n"])"?[,;\t]*(?:\r\n?|\n)/i;
const SAMPLE_LENGTH = 64 * 1024;
const SAMPLED_ROWS = 50;

/** Finds the separator of CSV from its first rows. Without `isWhole`, the last may be cut short. */
export function findSeparator(text: string, isWhole: boolean): Separation {
  const [line = "", named] = SEP_LINE.exec(text) ?? [];
  const sample = text.slice(line.length, SAMPLE_LENGTH);
  const trials = (named === undefined ? SEPARATORS : [named]).map((separator) => {
    const rows = splitRows(sample, separator, isWhole && text.length <= SAMPLE_LENGTH);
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

/** Splits rows approximately, which is enough to compare separators. */
function splitRows(sample: string, separator: string, isWhole: boolean): string[][] {
  const mark = unicodeEscape(separator);
  // A quote may follow any candidate separator, so that a wrong candidate is not counted inside
  // quoted text.
  const quoted = String.raw`(?<=^|[,;|\t\r\n] ?)"[^"]*(?:""[^"]*)*(?:"|$)`;
  const cell = new RegExp(String.raw`(?:${quoted}|[^"${mark}\r\n]+|")*`, "y");
  const rows: string[][] = [];
  let row: string[] = [];
  for (
    let index = 0;
    index <= sample.length && rows.length < SAMPLED_ROWS;
    index = cell.lastIndex + 1
  ) {
    cell.lastIndex = index;
    row.push(cell.exec(sample)?.[0] ?? "");
    if (sample[cell.lastIndex] === separator) continue;
    const isCut = cell.lastIndex === sample.length && !isWhole && rows.length > 0;
    if (!isCut && row.some((written) => written.trim() !== "")) rows.push(row);
    row = [];
  }
  return rows;
}
