import { expectString, optionalFunction } from "../base/arguments.js";
import { optionNames } from "../base/option-names.js";
import { SourceText } from "../base/source-text.js";
import { createWarning, type WarningListener } from "../base/warnings.js";
import { nextOpening, PacketEnds, type PacketRange } from "./packet-spans.js";

/** The options of `findPackets`. */
export interface FindOptions {
  /** Receives a warning for each packet that has no end tag. Such a packet is skipped. */
  onWarning?: WarningListener | undefined;
}

const CUT_SHORT =
  "A packet starts here but is cut short, so findPackets skips it. Check whether the text was truncated.";
const checkNames = optionNames("onWarning");

/** Finds each complete packet inside other text, such as a log, a page or a dump. */
export function findPackets(text: string, options?: FindOptions): Generator<string, void> {
  checkNames(options);
  const ends = new PacketEnds(expectString("The text", text), true);
  const onWarning = optionalFunction("onWarning", options?.onWarning);
  const source = new SourceText(text);
  return (function* () {
    for (let start = nextOpening(text, 0); start < text.length;) {
      const { end, isCut } = ends.rangeFrom(start) as PacketRange;
      if (!isCut) yield text.slice(start, end);
      else onWarning?.(createWarning("SKIPPED", CUT_SHORT, { path: [], ...source.locate(start) }));
      start = nextOpening(text, end);
    }
  })();
}
