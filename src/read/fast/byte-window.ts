import { encodeUtf8Into } from "#platform";

/** How far past the current offset the window is sure to reach, unless the text ends first. */
export const LOOKAHEAD = 256;

const WINDOW_LENGTH = 16 * 1024;

/**
 * A stretch of the text as one byte for each UTF-16 unit: ASCII as it is, and any other character
 * as the first byte of its UTF-8. A zero follows it. V8 reads bytes several times faster than the
 * characters of a string, and can compare four at once. One buffer serves every scan, because
 * none of the user's code runs during one.
 */
export const WINDOW = new Uint8Array(WINDOW_LENGTH * 3 + LOOKAHEAD);
const WORDS = new DataView(WINDOW.buffer);

/** Fills the window with the text from `start`, and returns the offset at which it ends. */
export function fillWindow(text: string, start: number): number {
  const stretch = text.slice(start, start + WINDOW_LENGTH);
  const written = encodeUtf8Into(stretch, WINDOW, 0);
  if (written > stretch.length) keepFirstBytes(written);
  WINDOW[stretch.length] = 0;
  return start + stretch.length;
}

function keepFirstBytes(length: number): void {
  let kept = 0;
  for (let index = 0; index < length; index++) {
    const byte = WINDOW[index] as number;
    if ((byte & 0xc0) === 0x80) continue;
    WINDOW[kept++] = byte;
    if (byte < 0xf0) continue;
    // Four bytes of UTF-8 are two units of UTF-16.
    WINDOW[kept++] = byte;
    index += 3;
  }
}

/** Some markup, made ready for comparing with the window. */
export class Pattern {
  readonly length: number;
  /** Its bytes in fours. The last four overlap the others if need be. */
  private readonly words: number[] = [];

  constructor(readonly text: string) {
    this.length = text.length;
    if (text.length < 4 || text.length > LOOKAHEAD || /[^\x01-\x7f]/.test(text)) return;
    for (let start = 0; start < text.length; start += 4) {
      const from = Math.min(start, text.length - 4);
      let word = 0;
      for (let at = from + 3; at >= from; at--) word = (word << 8) | text.charCodeAt(at);
      this.words.push(word);
    }
  }

  /** Whether it stands at `index` in the text, which is `at` in the window. */
  standsAt(text: string, index: number, at: number): boolean {
    const { words } = this;
    const last = words.length - 1;
    if (last < 0) return text.startsWith(this.text, index);
    for (let word = 0; word < last; word++) {
      if (WORDS.getInt32(at + word * 4, true) !== words[word]) return false;
    }
    return WORDS.getInt32(at + this.length - 4, true) === words[last];
  }
}
