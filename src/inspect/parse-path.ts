import { attempt } from "../base/attempt.js";
import { WddxError } from "../base/errors.js";
import { indexIn, type WddxPath } from "../base/path.js";
import { quote } from "../base/printable.js";

const AT_STEP = /\.?\[(?:(\d+)|("(?:[^"\\]|\\.)*")|'([^']*)')\]|(?:^\.?|\.)([^.[\]]+)/y;

/** Reads a path as messages print it: `orders[3].price`, `["a.b"]`, or `.` for the top. */
export function parsePath(text: string): WddxPath {
  const path: (string | number)[] = [];
  for (let index = text === "." ? 1 : 0; index < text.length; index = AT_STEP.lastIndex) {
    AT_STEP.lastIndex = index;
    const [, digits, doubleQuoted = "", singleQuoted, word] = AT_STEP.exec(text) ?? [];
    // In `table.1.0`, 1 is a row and 0 is a column's name.
    const isRow = word !== undefined && word.length < 16 && typeof path.at(-1) !== "number";
    const position = digits === undefined ? (isRow ? indexIn(word) : undefined) : Number(digits);
    const step =
      position ?? singleQuoted ?? word ?? attempt(() => JSON.parse(doubleQuoted) as string);
    if (step === undefined) {
      throw new WddxError(
        "INVALID_ARGUMENT",
        `${quote(text)} is not a path. Write it as orders[3].price or ["odd key"].`,
      );
    }
    path.push(step);
  }
  return path;
}
