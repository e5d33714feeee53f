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
