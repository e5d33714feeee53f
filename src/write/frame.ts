import type { WddxPath } from "../base/path.js";
import type { StructLabel } from "../values/label.js";

/** A container that the walk is inside. */
export class Frame {
  /** The next of `values`. */
  next = 0;
  /** How many values the sink has had. */
  written = 0;
  /** For a recordset: how many rows the sink has been told of. */
  height = 0;
  label: StructLabel | undefined = undefined;
  scopes: readonly (string | undefined)[] | undefined = undefined;
  /** For an array whose items are made as they are reached. Then `values` only gives their number. */
  itemAt: ((index: number) => unknown) | undefined = undefined;
  /** For an array whose items come later: what supplies them. */
  feed: object | undefined = undefined;
  /** How many containers are open, with this one. A column is part of its recordset. */
  readonly depth: number;

  constructor(
    readonly parent: Frame | undefined,
    readonly kind: "array" | "struct" | "recordset" | "column",
    readonly source: object,
    readonly keys: readonly string[],
    public values: ArrayLike<unknown>,
    /** How many values the sink has been told of. */
    public length = values.length,
  ) {
    this.depth = (parent?.depth ?? 0) + (kind === "column" ? 0 : 1);
  }
}

/** The path of the value that is being written inside `innermost`. A cell is at its row, then its column. */
export function pathTo(innermost: Frame | undefined): WddxPath {
  const frames = [];
  for (let frame = innermost; frame !== undefined; frame = frame.parent) frames.push(frame);
  const path: (string | number)[] = [];
  for (const { kind, keys, next, written } of frames.reverse()) {
    if (kind === "array") path.push(Math.max(written - 1, 0));
    else if (kind === "column") path.splice(-1, 0, Math.max(written - 1, 0));
    else if (next > 0) path.push(keys[next - 1] ?? "");
  }
  return path;
}
