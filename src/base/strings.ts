// V8 stores a concatenation as a tree of its parts, and a slice as a pointer into its parent. Both
// keep more alive than the text itself, and these two undo that.

const ANYWHERE = /^/;

/** Makes the engine store text in one run, by starting a search that ends at once. */
export function flattened(text: string): string {
  ANYWHERE.test(text);
  return text;
}

/** Copies text that may be a slice, so that keeping it does not keep the whole input alive. */
export function detached(text: string): string {
  return text.length < 13 ? text : ` ${text}`.slice(1);
}
