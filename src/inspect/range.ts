/** The first position of a part of a list or a text, and the one after its last. */
export type Range = readonly [start: number, end: number];

/** The whole numbers of a range. */
export function indexesIn([start, end]: Range): number[] {
  return Array.from({ length: Math.max(end - start, 0) }, (_, at) => start + at);
}
