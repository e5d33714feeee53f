import { textOfScratch } from "#platform";
import { VIEWS } from "./window.js";

const { WINDOW } = VIEWS;
const LONGEST_SHORT = 12;

/**
 * Returns a range of the window, which must be ASCII, as a string. Slicing would need a string of
 * the whole window, and that much garbage makes the collector copy the growing result repeatedly.
 */
export function asciiAt(start: number, end: number): string {
  const length = end - start;
  if (length > LONGEST_SHORT) return textOfScratch(WINDOW, start, end, true);
  // prettier-ignore
  const a = byteAt(start), b = byteAt(start + 1), c = byteAt(start + 2), d = byteAt(start + 3),
    e = byteAt(start + 4), f = byteAt(start + 5), g = byteAt(start + 6), h = byteAt(start + 7),
    i = byteAt(start + 8), j = byteAt(start + 9), k = byteAt(start + 10), l = byteAt(start + 11);
  // A call with a fixed number of arguments is several times faster than one into the platform.
  // prettier-ignore
  switch (length) {
    case 1: return String.fromCharCode(a);
    case 2: return String.fromCharCode(a, b);
    case 3: return String.fromCharCode(a, b, c);
    case 4: return String.fromCharCode(a, b, c, d);
    case 5: return String.fromCharCode(a, b, c, d, e);
    case 6: return String.fromCharCode(a, b, c, d, e, f);
    case 7: return String.fromCharCode(a, b, c, d, e, f, g);
    case 8: return String.fromCharCode(a, b, c, d, e, f, g, h);
    case 9: return String.fromCharCode(a, b, c, d, e, f, g, h, i);
    case 10: return String.fromCharCode(a, b, c, d, e, f, g, h, i, j);
    case 11: return String.fromCharCode(a, b, c, d, e, f, g, h, i, j, k);
    case 12: return String.fromCharCode(a, b, c, d, e, f, g, h, i, j, k, l);
    default: return "";
  }
}

function byteAt(at: number): number {
  return WINDOW[at] as number;
}
