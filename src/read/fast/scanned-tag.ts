import { utf8Length } from "../../base/bytes.js";
import { Literal, LONGEST_LITERAL } from "../../base/literal.js";
import { legalReference } from "../references.js";
import { Tag } from "../tag.js";
import { VIEWS } from "./window.js";

const { WORDS } = VIEWS;

/** What the scanner does with an element. The last four have text inside. */
export type Kind = "branch" | "member" | "number" | "date" | "string" | "leaf";

/**
 * The last two tags seen at one position. Packets are repetitive, so the scanner tries these first.
 */
export class TagPrediction {
  latest: ScannedTag | undefined = undefined;
  earlier: ScannedTag | undefined = undefined;
  private isClosed = false;

  /** Records a tag. Only cached tags are linked, so that no unbounded chain of tags can form. */
  remember(scanned: ScannedTag): void {
    if (this.isClosed || scanned.startTag === NO_TAG) return;
    this.earlier = this.latest;
    this.latest = scanned;
  }

  /** Clears the prediction, and stops it from recording more tags. */
  close(): void {
    this.isClosed = true;
    this.latest = this.earlier = undefined;
  }
}

/** A start tag in the fast path's cache. */
export class ScannedTag {
  readonly firstChild = new TagPrediction();
  readonly nextSibling = new TagPrediction();
  readonly kind: Kind;
  /** `undefined` if the start tag closes itself. */
  readonly endTag: Literal | undefined;
  /** The tag's bytes while it is in the cache, and otherwise `NO_TAG`. */
  startTag: Literal;
  /** The tag's length in bytes. `extraBytes` is that length minus its length in UTF-16 units. */
  readonly length: number;
  readonly extraBytes: number;

  constructor(
    readonly tag: Tag,
    written: string,
  ) {
    const { element, role, name } = tag;
    this.startTag = written.length > LONGEST_LITERAL ? NO_TAG : new Literal(written);
    this.length = this.startTag === NO_TAG ? utf8Length(written) : this.startTag.length;
    this.extraBytes = this.length - written.length;
    this.endTag = written.endsWith("/>")
      ? undefined
      : name === "var"
        ? VAR_END
        : new Literal(`</${name}>`);
    const otherKind =
      role === "scalar" ? "leaf" : role === "var" && this.endTag ? "member" : "branch";
    this.kind = KINDS[element] ?? otherKind;
  }

  /** Unlinks a tag that leaves the cache. A scanner that is inside its element can still finish that. */
  evict(): void {
    this.startTag = NO_TAG;
    this.firstChild.close();
    this.nextSibling.close();
  }
}

const KINDS: Partial<Record<Tag["element"], Kind>> = {
  string: "string",
  number: "number",
  dateTime: "date",
  comment: "leaf",
};

/** A literal that never matches a tag, because it does not start with `<`. */
const NO_TAG = new Literal("none");
const VAR_END = new Literal("</var>");

/** The prediction for a packet's first tag. */
export const ROOT_PREDICTION = new TagPrediction();

/** A placeholder for any `<var>` whose name is not in the cache. */
export const NEW_MEMBER = new ScannedTag(new Tag("var", ["name", ""]), "<var name=''>");

const NAME = /^<[A-Za-z]{1,20}/;
const VALUE = String.raw`[^<\0-\x1f\ufffe\uffff]*?`;
const AT_ATTRIBUTE = new RegExp(
  String.raw`[ \t\r\n]+([A-Za-z][A-Za-z0-9]*)=(['"])(${VALUE})\2`,
  "y",
);
const AT_TAG_END = /[ \t\r\n]*\/?>$/y;
const MOST_ATTRIBUTES = 8;

/** The size of the tag cache. Each hash maps to a pair of slots. */
const SLOTS = 4096;
const cache = Array<ScannedTag | undefined>(SLOTS).fill(undefined);
const hashes = new Int32Array(SLOTS);
/** The hashes of names that were seen once. A name is cached only when it repeats. */
const seenOnce = new Int32Array(SLOTS);

/** Returns the cached tag with this hash, if it matches the window at `at`. */
export function findCachedTag(hash: number, at: number): ScannedTag | undefined {
  const slot = hash & (SLOTS - 2);
  const scanned =
    hashes[slot] === hash ? cache[slot] : hashes[slot + 1] === hash ? cache[slot + 1] : undefined;
  return scanned?.startTag.matchesAt(WORDS, at) ? scanned : undefined;
}

/** Records a hash, and returns whether it was seen recently. */
export function wasSeen(hash: number): boolean {
  const slot = hash & (SLOTS - 1);
  const isKnown = seenOnce[slot] === hash;
  seenOnce[slot] = hash;
  return isKnown;
}

/**
 * Parses and caches the text from a `<` to the next `>`. Returns `undefined` if it is not a simple
 * start tag.
 */
export function parseAndCacheTag(written: string, hash: number): ScannedTag | undefined {
  const scanned = parseTag(written);
  if (scanned === undefined || scanned.startTag === NO_TAG) return scanned;
  const slot = hash & (SLOTS - 2);
  cache[slot + 1]?.evict();
  cache[slot + 1] = cache[slot];
  hashes.copyWithin(slot + 1, slot, slot + 1)[slot] = hash;
  return (cache[slot] = scanned);
}

function parseTag(source: string): ScannedTag | undefined {
  const name = NAME.exec(source)?.[0].slice(1);
  if (name === undefined || source.length < 4) return undefined;
  const attributes: string[] = [];
  let index = name.length + 1;
  for (;;) {
    AT_TAG_END.lastIndex = AT_ATTRIBUTE.lastIndex = index;
    if (AT_TAG_END.test(source)) break;
    const [, key, , written] = AT_ATTRIBUTE.exec(source) ?? [];
    const value = written?.includes("&") ? unescape(written) : written;
    if (key === undefined || value === undefined) return undefined;
    const isRepeated = attributes.some((other, at) => at % 2 === 0 && other === key);
    if (isRepeated || attributes.push(key, value) > MOST_ATTRIBUTES * 2) return undefined;
    index = AT_ATTRIBUTE.lastIndex;
  }
  return new ScannedTag(new Tag(name, attributes), source);
}

function unescape(written: string): string | undefined {
  const parts = written
    .split(/(&[^&;]*;?)/)
    .map((part, at) => (at % 2 ? legalReference(part) : part));
  return parts.includes(undefined) ? undefined : parts.join("");
}
