import { LONE_SURROGATE } from "../../base/bytes.js";
import { detached } from "../../base/strings.js";
import { LOOKAHEAD, Pattern } from "./byte-window.js";
import { legalReference } from "../references.js";
import { Tag } from "../tag.js";

/** The last two tags that stood in some position. Packets repeat themselves, so these go first. */
export class Forecast {
  latest: ScannedTag | undefined = undefined;
  earlier: ScannedTag | undefined = undefined;

  remember(scanned: ScannedTag | undefined): void {
    this.earlier = scanned && this.latest;
    this.latest = scanned;
  }
}

/** A start tag as the fast lane remembers it. */
export class ScannedTag {
  readonly firstChild = new Forecast();
  readonly nextSibling = new Forecast();
  /** Whether text inside it is content, and not just the space between elements. */
  readonly holdsText: boolean;

  constructor(
    readonly tag: Tag,
    readonly startTag: Pattern,
    /** `undefined` if the start tag closes itself. */
    readonly endTag: Pattern | undefined,
  ) {
    this.holdsText = tag.role === "scalar" || tag.element === "comment" || tag.element === "char";
  }
}

/** What packets start with. */
export const ROOT_FORECAST = new Forecast();

const NAME = /^<[A-Za-z]{1,20}/;
const VALUE = String.raw`[^<\0-\x1f\ufffe\uffff]*?`;
const AT_ATTRIBUTE = new RegExp(
  String.raw`[ \t\r\n]+([A-Za-z][A-Za-z0-9]*)=(['"])(${VALUE})\2`,
  "y",
);
const AT_TAG_END = /[ \t\r\n]*\/?>$/y;
const MOST_ATTRIBUTES = 8;
const MOST_CACHED = 4000;
const cache = new Map<string, ScannedTag>();
const endTags = new Map<string, Pattern>();

/** Understands the text from a `<` to the next `>`, if that is a plain start tag. */
export function scanTag(written: string, forecast: Forecast): ScannedTag | undefined {
  let scanned = cache.get(written);
  if (scanned === undefined) {
    scanned = parseTag(detached(written));
    if (scanned === undefined || written.length > LOOKAHEAD) return scanned;
    if (cache.size >= MOST_CACHED) forgetTags();
    cache.set(scanned.startTag.text, scanned);
  }
  forecast.remember(scanned);
  return scanned;
}

/** Forecasts link tags to each other, so they have to be cut too for any memory to be freed. */
function forgetTags(): void {
  for (const { firstChild, nextSibling } of cache.values()) {
    firstChild.remember(undefined);
    nextSibling.remember(undefined);
  }
  ROOT_FORECAST.remember(undefined);
  cache.clear();
  endTags.clear();
}

function parseTag(source: string): ScannedTag | undefined {
  const name = NAME.exec(source)?.[0].slice(1);
  if (name === undefined || LONE_SURROGATE.test(source)) return undefined;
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
  const endTag = source.endsWith("/>") ? undefined : endTagOf(name);
  return new ScannedTag(new Tag(name, attributes), new Pattern(source), endTag);
}

function endTagOf(name: string): Pattern {
  const endTag = endTags.get(name) ?? new Pattern(`</${name}>`);
  endTags.set(name, endTag);
  return endTag;
}

function unescape(written: string): string | undefined {
  const parts = written
    .split(/(&[^&;]*;?)/)
    .map((part, at) => (at % 2 ? legalReference(part) : part));
  return parts.includes(undefined) ? undefined : parts.join("");
}
