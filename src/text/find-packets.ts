import { expectString, optionalFunction } from "../base/arguments.js";
import { optionNames } from "../base/option-names.js";
import { SourceText } from "../base/source-text.js";
import { createWarning, type WarningListener } from "../base/warnings.js";
import { CUT_SHORT, packetSpans } from "./packet-spans.js";

/** The options of `findPackets`. */
export interface FindOptions {
  /** Receives a warning for each packet that has no end tag. Such a packet is skipped. */
  onWarning?: WarningListener | undefined;
}

const checkNames = optionNames("onWarning");

/** Finds each complete packet inside other text, such as a log, a page or a dump. */
export function findPackets(text: string, options?: FindOptions): Generator<string, void> {
  checkNames(options);
  const spans = packetSpans(expectString("The text", text));
  const onWarning = optionalFunction("onWarning", options?.onWarning);
  const source = new SourceText(text);
  return (function* () {
    for (const { start, end, isCut } of spans) {
      if (!isCut) yield text.slice(start, end);
      else onWarning?.(createWarning("SKIPPED", CUT_SHORT, { path: [], ...source.locate(start) }));
    }
  })();
}
