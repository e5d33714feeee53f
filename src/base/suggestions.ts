import { quote } from "./printable.js";

/** Whether some edits turn one word into another. An edit adds, drops, changes or swaps a letter. */
export function isWithinEdits(given: string, name: string, edits: number): boolean {
  if (given === name) return true;
  if (edits === 0 || Math.abs(given.length - name.length) > edits) return false;
  let same = 0;
  while (given[same] === name[same]) same++;
  const [left, right] = [given.slice(same), name.slice(same)];
  const swapped = left.charAt(1) + left.charAt(0) + left.slice(2);
  return (
    isWithinEdits(left.slice(1), right.slice(1), edits - 1) ||
    isWithinEdits(left.slice(1), right, edits - 1) ||
    isWithinEdits(left, right.slice(1), edits - 1) ||
    isWithinEdits(swapped, right, edits - 1)
  );
}

/** Drops the differences between `timeZone`, `time-zone` and `TIME_ZONE`. */
export function foldSpelling(name: string): string {
  return name.replace(/[-_]/g, "").toLowerCase();
}

/** The sentence that offers the nearest name, with a space before it. Empty if none is near. */
export function didYouMean(given: string, names: readonly string[], spell = quote): string {
  const typed = foldSpelling(given);
  const folded = names.map(foldSpelling);
  // In a short word, one edit leads to too many other words.
  const mostEdits = typed.length < 3 ? 0 : typed.length < 7 ? 1 : 2;
  let index = -1;
  for (let edits = 0; edits <= mostEdits && index < 0; edits++)
    index = folded.findIndex((name) => isWithinEdits(typed, name, edits));
  if (index < 0 && typed.length > 3) index = folded.findIndex((name) => name.startsWith(typed));
  return index < 0 ? "" : ` Did you mean ${spell(names[index] ?? "")}?`;
}
