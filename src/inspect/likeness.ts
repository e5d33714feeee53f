import type { ValueIds } from "./equality.js";
import { isContainer } from "./value-info.js";
import type { Visit } from "./walk.js";

/** Hashes of the keys and values inside an item, or of the words of a string. They are sorted. */
export type Features = readonly number[];

/** The features of an item without parts or words. */
export const NO_FEATURES: Features = [];

/** The names of members that tend to identify a row. */
const IDENTIFIER = /(?:id|key|name)$/i;
/** An identifier counts as this many other values. */
const IDENTIFIER_WEIGHT = 3;
const HASHED_LENGTH = 500;

/** The features of an item, from at most `limit` of its values, outermost first. */
export function featuresOf(item: Visit, ids: ValueIds, limit: number): Features {
  const { kind, text } = item.info;
  if (kind !== "string" && item.size === 0) return NO_FEATURES;
  const words = text.slice(0, limit * 10).match(/[\p{L}\p{N}]+/gu) ?? [];
  const features = words.map((word) => hash(word, 0));
  const containers = [{ visit: item, place: 1 }];
  for (const { visit, place: outer } of containers) {
    for (let index = 0; index < visit.size && limit-- > 0; index++) {
      const child = visit.child(index);
      // An index is no part of the place, because an inserted item changes all that follow.
      const place = hash(child.key ?? "[]", outer);
      if (child.key !== undefined) features.push(place);
      if (isContainer(child.info)) containers.push({ visit: child, place });
      else {
        const value = hash(ids.signatureOf(child), place);
        const isIdentifier =
          visit === item && child.info.kind !== "boolean" && IDENTIFIER.test(child.key ?? "");
        for (let copy = isIdentifier ? IDENTIFIER_WEIGHT : 1; copy > 0; copy--)
          features.push(value + copy);
      }
    }
  }
  return features.sort((a, b) => a - b).filter((feature, at) => feature !== features[at - 1]);
}

/** The share of two items' features that both have, from 0 to 1. */
export function likeness(a: Features, b: Features): number {
  let shared = 0;
  for (let x = 0, y = 0; x < a.length && y < b.length;) {
    const order = (a[x] as number) - (b[y] as number);
    if (order === 0) shared++;
    if (order <= 0) x++;
    if (order >= 0) y++;
  }
  return shared && (2 * shared) / (a.length + b.length);
}

/** FNV-1a, cut to the size of V8's small integers. A collision only makes a pairing less good. */
function hash(text: string, seed: number): number {
  let sum = seed ^ 0x811c9dc5;
  for (let at = 0; at < text.length && at < HASHED_LENGTH; at++)
    sum = Math.imul(sum ^ text.charCodeAt(at), 0x01000193);
  return Math.imul(sum ^ (sum >>> 15), 0x85ebca6b) >> 2;
}
