import type { Reason } from "../../base/wording.js";
import type { Place } from "./place.js";
import { VERBATIM, type Quoting } from "../unescape/quoting.js";
import { hexadecimal } from "../unescape/quotings.js";

/** One value in a file: a string of SQL or JSON, a field of CSV, the value of an attribute. */
export interface Cell {
  /** The part of the text that `quoting.write` replaces. */
  start: number;
  end: number;
  /** The part of the text that `quoting` unescapes. */
  contentStart: number;
  contentEnd: number;
  quoting: Quoting;
  /** A second layer of escapes inside the first, as `bytea` has in a string. */
  innerQuoting?: Quoting | undefined;
  /** Whether it may be a `bytea` of PostgreSQL, in a file that does not give the type of its column. */
  mayBeBytea?: boolean;
  skip?: Skip | undefined;
  place?: Place | undefined;
  storage?: Storage | undefined;
}

/** Why the packet in a cell is not rewritten. */
export interface Skip {
  /** Completes the sentence "A packet here…". */
  readonly reason: Reason;
  /**
   * Set if the escapes around the packet are unknown, so that one with a backslash cannot even be
   * read. It says whether reading then skips that packet or stops.
   */
  readonly unknownEscapes?: "skip" | "stop";
}

/** What a dump says about the column that a cell is loaded into. */
export interface Storage {
  /** The encoding that the dump has set at this point, as the database names it. */
  readonly encoding: string | undefined;
  readonly repertoire: Repertoire;
  readonly limit: ColumnLimit | undefined;
  /** Whether the dump shows the column's size, so that no `limit` means that any length fits. */
  readonly isSizeKnown: boolean;
  /** The statement that lifts the limit, unless the dump shows that it could fail. */
  readonly alter: () => string | undefined;
}

/** The characters that a column is proven to hold: ASCII, those up to U+FFFF, or all. */
export type Repertoire = "ascii" | "basic" | "all";

/** How much JSON a column can hold. */
export interface ColumnLimit {
  /** The column's type, such as `varchar(200)`. */
  readonly type: string;
  /** The greatest length. It is 0 for a type that holds no JSON at all. */
  readonly length: number;
  readonly unit: "character" | "byte" | "UTF-16 unit";
  /** The bytes that text takes in the column's character set. Without it, a column stores the bytes of the file. */
  readonly bytesOf?: ((text: string) => number) | undefined;
  /** Whether text may take more than `bytesOf` says. */
  readonly isEstimate?: boolean;
  /** The statement that lifts the limit, if the column's definition allows a simple one. */
  readonly alter: string | undefined;
}

/** The skip for a packet with other text around it. */
export const PART_OF_A_CELL: Skip = { reason: "is only part of its cell" };

/** The skip for a packet in a program's source code. */
export const IN_A_PROGRAM: Skip = {
  reason: "is in a program's string, whose quoting is unknown",
  unknownEscapes: "skip",
};

/** For a string of hexadecimal digits, which may be a binary or ordinary text. */
export const BARE_HEXADECIMAL: Skip = { reason: "is written as hexadecimal digits in a string" };

/** A cell that has no quotes around it. */
export function bareCell(start: number, end: number, quoting = VERBATIM, skip?: Skip): Cell {
  return cellBetween(start, end, 0, quoting, skip);
}

/** A cell that starts and ends with a quote of `quoteLength` characters. */
export function cellBetween(
  start: number,
  end: number,
  quoteLength: number,
  quoting: Quoting,
  skip?: Skip,
): Cell {
  return {
    start,
    end,
    contentStart: start + quoteLength,
    contentEnd: end - quoteLength,
    quoting,
    innerQuoting: undefined,
    mayBeBytea: false,
    skip,
    place: undefined,
    storage: undefined,
  };
}

/** If a cell is a binary as databases export it, `\x3c…` or `0x3C…`, gives the cell of its digits. */
export function narrowToHexadecimal(text: string, cell: Cell): Cell {
  const { contentStart, contentEnd } = cell;
  if (text[contentStart] === "<") return cell;
  const [, prefix, digits] =
    /^(\\\\?x|0x)?([0-9a-fA-F]+)$/.exec(text.slice(contentStart, contentEnd)) ?? [];
  if (digits === undefined) return cell;
  const skip = prefix === undefined ? BARE_HEXADECIMAL : cell.skip;
  return bareCell(contentEnd - digits.length, contentEnd, hexadecimal(digits), skip);
}
