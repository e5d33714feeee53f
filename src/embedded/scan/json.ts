import { cellBetween, narrowToHexadecimal } from "./cell.js";
import type { Evidence, CellScanner, TextWindow } from "../syntaxes/syntax.js";
import type { Place } from "./place.js";
import { unescaped } from "../unescape/quoting.js";
import { JSON_STRING } from "../unescape/quotings.js";
import { CharacterSearch, isEscaped } from "../../base/search.js";

/** An object or an array that is open. Its texts are as they are written. */
interface Container {
  readonly isArray: boolean;
  /** The number of the current member or item, from 1. */
  count: number;
  name: string | undefined;
  firstValue: string | undefined;
  /** In the JSON of phpMyAdmin, `{"type": "table", "name": …, "data": […]}`, the name. */
  tableName?: string;
}

/** Reported when a line ends inside a string. */
export const BROKEN_STRING = { name: "a line break inside a string" };

const AT_SCALAR = /[\w.+-]+/y;
/** Damaged lines can open containers without end. */
const DEEPEST = 1000;

/** The offset of the quote that ends a string of JSON whose content starts at `from`, or -1. */
export function endOfJsonString(text: string, from: number): number {
  let at = text.indexOf('"', from);
  while (at >= 0 && isEscaped(text, at, from)) at = text.indexOf('"', at + 1);
  return at;
}

/** Finds the strings of JSON and NDJSON. It follows their structure only to give each a place. */
export class JsonScanner implements CellScanner {
  /** The open containers. The first stands for the file, whose items are the lines of NDJSON. */
  private readonly open: Container[] = [newContainer(true, 0)];

  constructor(private readonly evidence?: Evidence) {}

  scan(window: TextWindow): number {
    const { text, isLast } = window;
    const lineFeeds = new CharacterSearch(text, "\n");
    for (let at = window.from; at < text.length; at++) {
      const character = text[at] as string;
      if (character === '"') {
        const close = endOfJsonString(text, at + 1);
        // No string spans lines, so a damaged line does not take the next one with it.
        if (lineFeeds.next(at) < (close < 0 ? text.length : close)) {
          this.evidence?.report(BROKEN_STRING, at);
          at = lineFeeds.next(at);
          this.open.length = 1;
          continue;
        }
        if (close < 0) return isLast ? text.length : at;
        if (window.hasMentionBefore(close)) {
          const cell = narrowToHexadecimal(text, cellBetween(at, close + 1, 1, JSON_STRING));
          cell.place = this.place();
          this.evidence?.test("cell", text.slice(at, close + 2), at);
          window.take(cell);
        }
        this.noteText(text, at + 1, close);
        at = close;
      } else if (character > " " && !this.followStructure(character)) {
        AT_SCALAR.lastIndex = at;
        if (!AT_SCALAR.test(text)) continue;
        if (AT_SCALAR.lastIndex === text.length && !isLast) return at;
        this.noteText(text, at, AT_SCALAR.lastIndex);
        at = AT_SCALAR.lastIndex - 1;
      }
    }
    return text.length;
  }

  /** Returns whether the character is punctuation. */
  private followStructure(character: string): boolean {
    const { open } = this;
    const inner = open[open.length - 1] as Container;
    if (character === "{" || character === "[") {
      if (open.length === 1) inner.count++;
      if (open.length < DEEPEST) open.push(newContainer(character === "[", 1));
    } else if (character === "}" || character === "]") {
      if (open.length > 1) open.pop();
    } else if (character === "," && open.length > 1) {
      inner.count++;
      inner.name = undefined;
    } else return character === ":";
    return true;
  }

  private noteText(text: string, start: number, end: number): void {
    const inner = this.open[this.open.length - 1] as Container;
    if (!inner.isArray && inner.name === undefined) inner.name = text.slice(start, end);
    else if (inner.count === 1) inner.firstValue = text.slice(start, end);
    else if (inner.firstValue === "table" && inner.name === "name")
      inner.tableName = text.slice(start, end);
  }

  /** A row is the innermost object that is an item of an array, or else an array in an array. */
  private place(): Place | undefined {
    const { open } = this;
    const objectRow = open.findLastIndex(
      (each, depth) => !each.isArray && open[depth - 1]?.isArray,
    );
    const depth = objectRow > 0 ? objectRow : open.length - 1;
    const [owner, list, row] = [open[depth - 2], open[depth - 1], open[depth]];
    if (list === undefined || row === undefined || (objectRow < 0 && owner === undefined))
      return undefined;
    return {
      table: textOf(owner?.tableName ?? owner?.name),
      field: textOf(open.findLast(({ isArray }) => !isArray)?.name) ?? row.count,
      row: list.count,
      key: textOf(row.firstValue),
    };
  }
}

function newContainer(isArray: boolean, count: number): Container {
  return { isArray, count, name: undefined, firstValue: undefined };
}

function textOf(written: string | undefined): string | undefined {
  return written === undefined ? undefined : unescaped(written, JSON_STRING);
}
