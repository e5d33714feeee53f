/** A range of text, and its replacement. */
export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Applies splices that are in order and do not overlap. */
export function applySplices(text: string, splices: readonly Splice[]): string {
  const kept = splices.map(({ start, text: inserted }, index) => {
    return text.slice(splices[index - 1]?.end ?? 0, start) + inserted;
  });
  return kept.join("") + text.slice(splices.at(-1)?.end ?? 0);
}

/** Returns the white space just before a tag, after any comment between it and the previous tag. */
export function spaceBefore(packet: string, from: number, to: number): string {
  const gap = packet.slice(from, to);
  return gap.slice(gap.lastIndexOf(">") + 1);
}
