import { SourceText } from "../base/source-text.js";
import { Builder } from "../read/builder.js";
import { PLAIN_MODELS } from "../read/models.js";
import type { ReadSettings } from "../read/options.js";
import { Report } from "../read/report.js";
import type { PacketEvents, Tag } from "../read/tag.js";
import { TextReader } from "../read/saxes/text-reader.js";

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
  const source = new SourceText();
  const report = new Report(settings, source);
  const builder = new Builder(PLAIN_MODELS.columns, settings, report);
  const stack: Span[] = [];
  let closed: Span | undefined;
  const events: PacketEvents = {
    open(tag, start, end) {
      builder.open(tag, start, end);
      const span = { tag, start, contentStart: end, contentEnd: end, end, children: [] };
      stack.at(-1)?.children.push(span);
      stack.push(span);
    },
    text: builder.text.bind(builder),
    close(start, end) {
      builder.close(start, end);
      closed = Object.assign(stack.pop() as Span, { contentEnd: start, end });
    },
    openOffsets: () => [],
  };
  new TextReader(events, report, source).read({ text }, true);
  return closed as Span;
}

/** Applies splices that are in order and do not overlap. */
export function applySplices(text: string, splices: readonly Splice[]): string {
  const kept = splices.map(({ start, text: inserted }, index) => {
    return text.slice(splices[index - 1]?.end ?? 0, start) + inserted;
  });
  return kept.join("") + text.slice(splices.at(-1)?.end ?? 0);
}
