import { infoOf } from "../../inspect/value-info.js";
import { previewOf } from "./preview.js";

const TEXT_ORDER = new Intl.Collator(undefined, { numeric: true });

/** The `count` rows of a column in sorted order: numbers and dates by their value, and nulls last. */
export function orderOf(cells: readonly unknown[], count: number, isDescending: boolean): number[] {
  const keys = Array.from({ length: count }, (_, row) => {
    const cell = cells[row] ?? null;
    const { kind, text, timestamp } = infoOf(cell);
    if (kind === "null") return undefined;
    const measure = timestamp?.time ?? (isNumeric(kind, text) ? Number(text) : NaN);
    return { measure, text: text || previewOf(cell).text };
  });
  const direction = isDescending ? -1 : 1;
  return [...keys.keys()].sort((left, right) => {
    const [a, b] = [keys[left], keys[right]];
    if (a === undefined || b === undefined)
      return Number(a === undefined) - Number(b === undefined);
    const [isText, isOtherText] = [Number.isNaN(a.measure), Number.isNaN(b.measure)];
    const difference = Number(isText) - Number(isOtherText) || a.measure - b.measure;
    // Text also tells apart the integers that are too long for a double.
    return direction * (difference || (a.text === b.text ? 0 : TEXT_ORDER.compare(a.text, b.text)));
  });
}

/** The cells of a CSV file are all text, and people still expect -2 before 1.5. */
function isNumeric(kind: string, text: string): boolean {
  return kind === "number" || /^-?\d+(?:\.\d+)?$/.test(text);
}
