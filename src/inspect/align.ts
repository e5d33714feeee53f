import library from "@jest/diff-sequences";
import type { Range } from "./range.js";

// The package is CommonJS, so its default export is one level deeper in a bundle than in Node.
const diffSequences = library.default ?? (library as unknown as typeof library.default);

/** A position in the old list, and the position in the new list that corresponds to it. */
export type Pair = readonly [before: number, after: number];

/**
 * The diff library is quadratic in the number of differences, so it may make at most this many
 * comparisons.
 */
export const MOST_COMPARISONS = 20_000_000;
/** How many items of each list are aligned at a time when the whole lists are too different. */
const WINDOW = 400;

class TooDifferent extends Error {}

/**
 * Pairs the equal items of two lists, in order. The pairs are as many as possible, unless the lists
 * differ in thousands of places; then speed comes first.
 */
export function alignEqual(before: readonly number[], after: readonly number[]): Pair[] {
  // An item that the other list lacks can never be paired, and would only slow the search.
  const [keptBefore, keptAfter] = [positionsAlsoIn(before, after), positionsAlsoIn(after, before)];
  const a = keptBefore.map((position) => before[position] as number);
  const b = keptAfter.map((position) => after[position] as number);
  let pairs: Pair[];
  try {
    pairs = longestCommon(a, b);
  } catch (error) {
    if (!(error instanceof TooDifferent)) throw error;
    // Unique items show where a block has moved. Lists with many equal items have few of them.
    const [byUnique, byWindows] = [longestInOrder(uniquePairs(a, b)), alignInWindows(a, b)];
    pairs = byUnique.length > byWindows.length ? byUnique : byWindows;
  }
  return pairs.map(([x, y]) => [keptBefore[x] as number, keptAfter[y] as number]);
}

/**
 * Given pairs sorted by old position, returns the longest subsequence that is also sorted by new
 * position.
 */
export function longestInOrder(pairs: readonly Pair[]): Pair[] {
  // For each length, the subsequence of that length that ends earliest in the new list.
  const runs: Subsequence[] = [];
  for (const pair of pairs) {
    let [low, high] = [0, runs.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((runs[middle] as Subsequence).last[1] < pair[1]) low = middle + 1;
      else high = middle;
    }
    runs[low] = { last: pair, rest: runs[low - 1] };
  }
  const longest = [];
  for (let run = runs.at(-1); run !== undefined; run = run.rest) longest.push(run.last);
  return longest.reverse();
}

/** Yields the unpaired ranges of two lists: before, between and after the pairs. */
export function* gapsAround(
  pairs: readonly Pair[],
  oldSize: number,
  newSize: number,
): Generator<readonly [Range, Range], void> {
  let [oldStart, newStart] = [0, 0];
  for (const [oldEnd, newEnd] of [...pairs, [oldSize, newSize] as const]) {
    const old: Range = [oldStart, oldEnd];
    if (oldEnd > oldStart || newEnd > newStart) yield [old, [newStart, newEnd]];
    [oldStart, newStart] = [oldEnd + 1, newEnd + 1];
  }
}

interface Subsequence {
  readonly last: Pair;
  readonly rest: Subsequence | undefined;
}

/** Pairs the items that occur exactly once in each list, in the order of the old one. */
export function uniquePairs<Item>(before: readonly Item[], after: readonly Item[]): Pair[] {
  const [inBefore, inAfter] = [onlyPositions(before), onlyPositions(after)];
  const pairs: Pair[] = [];
  for (const [item, position] of inBefore) {
    const other = inAfter.get(item) ?? -1;
    if (position >= 0 && other >= 0) pairs.push([position, other]);
  }
  return pairs;
}

/** The position of each item, or -1 for an item that is repeated. */
function onlyPositions<Item>(items: readonly Item[]): Map<Item, number> {
  const positions = new Map<Item, number>();
  items.forEach((item, position) => positions.set(item, positions.has(item) ? -1 : position));
  return positions;
}

function positionsAlsoIn(items: readonly number[], others: readonly number[]): number[] {
  const present = new Set(others);
  return [...items.keys()].filter((position) => present.has(items[position] as number));
}

function longestCommon(a: readonly number[], b: readonly number[]): Pair[] {
  const pairs: Pair[] = [];
  let comparisonsLeft = MOST_COMPARISONS;
  const isCommon = (x: number, y: number) => {
    if (--comparisonsLeft < 0) throw new TooDifferent();
    return a[x] === b[y];
  };
  diffSequences(a.length, b.length, isCommon, (length, x, y) => {
    for (let offset = 0; offset < length; offset++) pairs.push([x + offset, y + offset]);
  });
  return pairs;
}

function alignInWindows(a: readonly number[], b: readonly number[]): Pair[] {
  const pairs: Pair[] = [];
  for (let [x, y] = [0, 0]; x < a.length && y < b.length;) {
    const found = longestCommon(a.slice(x, x + WINDOW), b.slice(y, y + WINDOW));
    // The last pairs depend on where the window ends, so the next window finds them again.
    const sure = found.slice(0, Math.ceil(found.length * 0.75));
    for (const [inA, inB] of sure) pairs.push([x + inA, y + inB]);
    const [lastInA, lastInB] = sure.at(-1) ?? [0, 0];
    x += Math.max(lastInA + 1, found.length < WINDOW / 10 ? WINDOW : 0);
    y += Math.max(lastInB + 1, found.length < WINDOW / 10 ? WINDOW : 0);
  }
  return pairs;
}
