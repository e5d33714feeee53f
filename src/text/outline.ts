import { PLAIN_MODELS } from "../read/models.js";
import type { ReadSettings } from "../read/options.js";
import { PacketReader } from "../read/packet-reader.js";
import { Tag } from "../read/tag.js";

/** An element, with where it stands in the text. For `<a/>`, the content is at its end. */
export interface Span {
  readonly tag: Tag;
  readonly start: number;
  readonly contentStart: number;
  contentEnd: number;
  end: number;
  readonly children: Span[];
}

/** A stretch of text, and what to put in its place. */
export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Reads a packet, with every check, and gives its `<wddxPacket>` element. */
export function outline(text: string, settings: ReadSettings): Span {
  const reader = new PacketReader(PLAIN_MODELS.columns, settings);
  const stack: Span[] = [];
  let closed: Span | undefined;
  reader.builder.observer = {
    open(given, key, start, end) {
      const tag = given.key === key ? given : new Tag("var", ["name", key ?? ""]);
      const span = { tag, start, contentStart: end, contentEnd: end, end, children: [] };
      stack.at(-1)?.children.push(span);
      stack.push(span);
    },
    close(start, end) {
      closed = Object.assign(stack.pop() as Span, { contentEnd: start, end });
    },
  };
  reader.read({ text }, true);
  return closed as Span;
}

/** Applies splices that are in order and do not overlap. */
export function applySplices(text: string, splices: readonly Splice[]): string {
  const kept = splices.map(({ start, text: inserted }, index) => {
    return text.slice(splices[index - 1]?.end ?? 0, start) + inserted;
  });
  return kept.join("") + text.slice(splices.at(-1)?.end ?? 0);
}
