import { SourceText } from "../base/source-text.js";
import { decodeWhole } from "./lanes.js";
import type { ReadSettings } from "./options.js";
import { Report } from "./report.js";

/** Decodes an input to text by the same rules as for a packet, without parsing it. */
export function decodeText(input: string | Uint8Array, settings: ReadSettings): string {
  const { text, fault, guess } = decodeWhole(input, settings);
  const report = new Report(settings, new SourceText(text));
  if (fault !== undefined)
    throw report.at(text.length, text.length).error("INVALID_ENCODING", fault);
  report.deferGuess(guess);
  report.flushGuess(Infinity);
  return typeof input === "string" ? text.replace(/^\ufeff/, "") : text;
}
