/**
 * Gives edited text the line breaks of the old text again, since a text area has only LF. If those
 * were of several kinds and their number has changed, there is no telling which is which.
 */
export function withOldBreaks(typed: string, old: string): string | undefined {
  const breaks = old.match(/\r\n?|\n/g) ?? [];
  const [first = "\n"] = breaks;
  if (breaks.every((other) => other === first)) return typed.replaceAll("\n", first);
  const lines = typed.split("\n");
  if (lines.length !== breaks.length + 1) return undefined;
  return lines.map((line, index) => line + (breaks[index] ?? "")).join("");
}
