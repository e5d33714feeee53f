// V8 stores a concatenated string as a tree of its parts, and a slice as a pointer into its parent.
// Both keep extra memory alive. The helpers in this file avoid that.

const ANYWHERE = /^/;

/** Makes V8 flatten a concatenated string, by running a regular expression that matches at once. */
function flattened(text: string): string {
  ANYWHERE.test(text);
  return text;
}

/** Copies text that may be a slice, so that keeping it does not keep the whole input alive. */
export function detached(text: string): string {
  return text.length < 13 ? text : ` ${text}`.slice(1);
}

const PARTS_IN_A_RUN = 1024;

/** Joins a string from any number of parts, without keeping a tree node alive for each. */
export class StringBuilder {
  private runs = "";
  private run = "";
  private parts = 0;

  add(text: string): void {
    this.run += text;
    if (++this.parts % PARTS_IN_A_RUN !== 0) return;
    this.runs += flattened(this.run);
    this.run = "";
  }

  toString(): string {
    return this.runs + this.run;
  }
}

const LONG_TEXT = 2 ** 20;

/**
 * The same as `text.replace`, for a global pattern without groups. Use it for text of any length:
 * V8's own lists all the matches first, and aborts the process if there are tens of millions.
 */
export function replaceEach(
  text: string,
  pattern: RegExp,
  replace: (found: string, offset: number) => string,
): string {
  if (text.length < LONG_TEXT) return text.replace(pattern, replace);
  const result = new StringBuilder();
  let end = (pattern.lastIndex = 0);
  for (const { 0: found, index } of text.matchAll(pattern)) {
    result.add(text.slice(end, index) + replace(found, index));
    end = index + found.length;
  }
  return result.toString() + text.slice(end);
}
