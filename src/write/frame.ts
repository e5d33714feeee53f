import { chainTo, type WddxPath } from "../base/path.js";
import type { StructLabel } from "../values/label.js";

/** A container that the walk is inside. */
export class Frame {
  /** The index of the next of `values`. */
  next = 0;
  /** How many values have been sent to the sink. */
  written = 0;
  /** For a recordset, the number of rows that was announced to the sink. */
  height = 0;
  label: StructLabel | undefined = undefined;
  scopes: readonly (string | undefined)[] | undefined = undefined;
  /** Creates each item of a lazy array on demand. `values` then only supplies the length. */
  itemAt: ((index: number) => unknown) | undefined = undefined;
  /** For a streamed array, the object that supplies its items. */
  feed: object | undefined = undefined;
  /** The nesting depth, including this container. A column does not add a level. */
  readonly depth: number;

  constructor(
    readonly parent: Frame | undefined,
    readonly kind: "array" | "struct" | "recordset" | "column",
    readonly source: object,
    readonly keys: readonly string[],
    public values: ArrayLike<unknown>,
    /** The number of values that was announced to the sink. */
    public length = values.length,
  ) {
    this.depth = (parent?.depth ?? 0) + (kind === "column" ? 0 : 1);
  }
}

/** The path of the value that is being written inside `innermost`. A cell is at its row, then its column. */
export function pathTo(innermost: Frame | undefined): WddxPath {
  const path: (string | number)[] = [];
  for (const { kind, keys, next, written } of chainTo(innermost)) {
    if (kind === "array") path.push(Math.max(written - 1, 0));
    else if (kind === "column") path.splice(-1, 0, Math.max(written - 1, 0));
    else if (next > 0) path.push(keys[next - 1] ?? "");
  }
  return path;
}
