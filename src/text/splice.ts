/** A stretch of text, and what to put in its place. */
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

/** The white space at the end of a stretch between two tags, after any comment in it. */
export function spaceBefore(packet: string, from: number, to: number): string {
  const gap = packet.slice(from, to);
  return gap.slice(gap.lastIndexOf(">") + 1);
}
