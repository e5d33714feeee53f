import type { ContainerNote, MemberNote } from "./kept.js";

/**
 * Updates a list's notes after a `shift`, `splice` or `sort`, by matching items by value. If equal
 * numbers were a mix of floats and integers, none of them counts as a float after moving.
 */
export function realigned(note: ContainerNote, list: readonly unknown[]): ContainerNote {
  const { items: old = list } = note;
  const isSameLength = old.length === list.length;
  const stays = (index: number) => Object.is(old[index], list[index]);
  const isExtended = old.every((_, index) => stays(index));
  if (isExtended) return note;
  const byValue = new Map<unknown, MemberNote | undefined>();
  old.forEach((value, index) => {
    if (isSameLength && stays(index)) return;
    const member = note.members.get(String(index));
    const agrees = !byValue.has(value) || byValue.get(value)?.isFloat === member?.isFloat;
    byValue.set(value, agrees ? member : undefined);
  });
  const present = new Set(list.filter((_, index) => !stays(index)));
  const hasMoved = [...present].some((value) => byValue.has(value));
  const members = new Map<string, MemberNote>();
  list.forEach((value, index) => {
    // If no item has moved, a new value replaced the item at its index, and inherits its note.
    const isInPlace = isSameLength && (stays(index) || !hasMoved);
    const member = isInPlace ? note.members.get(String(index)) : byValue.get(value);
    if (member !== undefined) members.set(String(index), member);
  });
  return { ...note, members };
}
