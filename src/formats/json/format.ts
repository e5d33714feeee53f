import { latin1Of } from "#platform";
import {
  EVERY_DIGIT,
  EVERY_STRUCT,
  withTextDates,
  type Capabilities,
  type Feature,
} from "../features.js";
import { EVIDENCE, type Format, type OutputOptions, type Sample } from "../format.js";
import { JSON_WRITER, NDJSON_WRITER } from "./write.js";

const JSON_START =
  /^\s*(?:\/[/*]|\[|\{\s*(?:["'}]|\/[/*]|\w+\s*:|$)|"|(?:-?\d[\d.eE+-]*|true|false|null)\s*$)/;
const CONTAINER_START = /^\s*(?:\[\s*)*(?:\{\s*"(?:[^"\\\n]|\\.)*"\s*:|\[\s*\[)/;
const VALUE_LINE =
  /^\s*(?:\{\s*(?:".*)?\}|\[.*\]|"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*|true|false|null)\s*$/s;
const LINE_FEED = 0x0a;

function capabilities({ recordset, dates }: OutputOptions): Capabilities {
  const supports: Feature[] = ["number", "boolean", ...EVERY_DIGIT, ...EVERY_STRUCT];
  const substitutes: Feature[] = ["date", "offset", "binary", "recordset"];
  if (recordset !== "columns") return withTextDates({ supports, substitutes }, dates);
  const messages = {
    recordset: "JSON has no recordsets, so a recordset is written as its columns.",
  };
  return withTextDates({ supports: [...supports, "emptyRecordset"], substitutes, messages }, dates);
}

/** Whether text starts in a way that only JSON does. */
export function startsAsJsonContainer(text: string): boolean {
  return CONTAINER_START.test(text);
}

/** JSON, with every digit of every number. */
export const JSON_FORMAT = {
  title: "JSON",
  extensions: [".json"],
  input: {
    sniff: ({ text }) => (JSON_START.test(text) ? EVIDENCE.start : EVIDENCE.none),
    load: async () => (await import("./read.js")).jsonReader("parse"),
  },
  output: { normalizesNumbers: true, capabilities, load: () => Promise.resolve(JSON_WRITER) },
} satisfies Format;

/** NDJSON: an array with one JSON value on each line. */
export const NDJSON = {
  title: "JSON",
  extensions: [".ndjson", ".jsonl"],
  input: {
    sniff(sample) {
      const [first = "", second] = sample.text.split(/[\r\n]\s*/, 3).filter((line) => line.trim());
      const startsRight = VALUE_LINE.test(first);
      if (startsRight && second !== undefined && JSON_START.test(second)) return EVIDENCE.shape;
      if (sample.extension === "ours" && (startsRight || first === "")) return EVIDENCE.name;
      return second === undefined && hasLongLines(sample) ? EVIDENCE.shape : EVIDENCE.none;
    },
    load: async () => (await import("./read.js")).jsonReader("parseLines"),
  },
  output: {
    isLineByLine: true,
    normalizesNumbers: true,
    capabilities,
    load: () => Promise.resolve(NDJSON_WRITER),
  },
} satisfies Format;

/**
 * Whether input whose first line is longer than the sample looks like NDJSON. In one JSON document,
 * `{` never follows `}`.
 */
function hasLongLines({ text, bytes, isWhole, extension }: Sample): boolean {
  if (isWhole || !JSON_START.test(text)) return false;
  const end = bytes.indexOf(LINE_FEED);
  const around = end < 0 ? "" : latin1Of(bytes.subarray(Math.max(end - 4, 0), end + 4));
  return extension === "ours" || /[}\]]\s*\n\s*[{[]/.test(around);
}
