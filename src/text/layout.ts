import type { Span, Splice } from "./outline.js";

const NOTE = /<!--[^]*?-->|<\?[^]*?\?>/g;

/**
 * Works out the changes that put each element of a packet on its own line or, with an empty
 * `indent`, all on one. Only the white space between elements changes.
 */
export function planLayout(packet: string, root: Span, indent: string): Splice[] {
  const lineEnd = /^[^\n]*\r\n/.test(packet) ? "\r\n" : "\n";
  const lineAt = (level: number) => (indent === "" ? "" : lineEnd + indent.repeat(level));
  const splices: Splice[] = [];
  const respace = (start: number, end: number, level: number, closing: string) => {
    // A comment in the gap stays as it is, on a line of its own.
    let from = start;
    for (const note of packet.slice(start, end).matchAll(NOTE)) {
      splices.push({ start: from, end: start + note.index, text: lineAt(level) });
      from = start + note.index + note[0].length;
    }
    splices.push({ start: from, end, text: closing });
  };

  const stack = [{ span: root, next: 0 }];
  for (let top = stack.at(-1); top !== undefined; top = stack.at(-1)) {
    const { span } = top;
    const level = stack.length;
    const from = span.children[top.next - 1]?.end ?? span.contentStart;
    const child = span.children[top.next++];
    if (child === undefined) {
      if (span.contentStart < span.end) respace(from, span.contentEnd, level, lineAt(level - 1));
      stack.pop();
      continue;
    }
    respace(from, child.start, level, lineAt(level));
    const holdsText = child.tag.role === "scalar" || child.tag.element === "comment";
    if (!holdsText) stack.push({ span: child, next: 0 });
  }
  return splices;
}
