import { WddxPacket } from "../objects/packet.js";
import { readWhole } from "../read/lanes.js";
import type { ReadSettings } from "../read/options.js";
import { isWddx } from "../read/parse.js";
import { isRereadable, readInPieces, type RereadableBytes } from "../read/rereadable.js";
import { PACKET_START } from "../read/outer-markup.js";
import { withPoint } from "../scalars/number.js";
import { DIALECTS, type Dialect } from "../write/dialects.js";
import { resolveWriteOptions } from "../write/options.js";
import { encodeLine } from "../write/output.js";
import { PacketSink } from "../write/packet-sink.js";
import { writePacket } from "../write/stringify.js";
import { blocksOf } from "./blocks.js";
import type { Capabilities, Feature } from "./features.js";
import {
  EVIDENCE,
  type Format,
  type ParsedInput,
  type OutputOptions,
  type ReadHints,
} from "./format.js";
import { PacketModel } from "./packet-model.js";

/**
 * The standard dialect keeps a number's original text. JSON's `2e-7` must become `2.0e-7`, so this
 * variant adds the point.
 */
const STANDARD_FROM_JSON: Dialect = {
  ...DIALECTS.standard,
  number: (...args) => withPoint(DIALECTS.standard.number(...args)),
};

/** WDDX itself. */
export const WDDX = {
  title: "WDDX",
  extensions: [".wddx", ".xml"],
  input: {
    sniff({ text }) {
      if (isWddx(text)) return EVIDENCE.signature;
      // Detect a packet among other text, such as a log line that starts with [, unless it is
      // inside a quoted string.
      const start = text.search(PACKET_START);
      const quotes = text.slice(0, Math.max(start, 0)).replace(/\\.|[^"]/gs, "");
      return start >= 0 && quotes.length % 2 === 0 ? EVIDENCE.start : EVIDENCE.none;
    },
    guessesUnderRecover: true,
    load: () => Promise.resolve(readPacket),
  },
  output: {
    ownOptions: ["dialect", "comment", "header", "declaration"],
    capabilities,
    load: () => Promise.resolve({ write }),
  },
} satisfies Format;

/** Reads a packet for conversion. */
export function readPacket(
  input: string | Uint8Array | RereadableBytes,
  settings: ReadSettings,
  hints?: ReadHints,
): ParsedInput {
  const model = new PacketModel(hints);
  const { data, comment } = isRereadable(input)
    ? readInPieces(input, model, settings)
    : readWhole(input, model, settings);
  return { value: data, comment, mayHave: model.mayHave };
}

function capabilities(options: OutputOptions): Capabilities {
  const { dialect, precision } = resolveWriteOptions(options);
  const reason = precision < 0 ? dialect.rounding : `The precision is ${precision} digits`;
  const supports: Feature[] = [
    "number",
    "boolean",
    "date",
    "binary",
    "recordset",
    "emptyRecordset",
  ];
  supports.push("listLikeStruct", "offset", "typeName", "component");
  if (!dialect.hasPhpShapes) supports.push("listLikeMap");
  if (dialect.typesEmptyStructs) supports.push("typedEmptyStruct");
  if (dialect.hasComment) supports.push("comment");
  if (dialect.fraction !== undefined) supports.push("milliseconds", "microseconds", "nanoseconds");
  if (reason === undefined) return { supports: [...supports, "longDecimal"] };
  const format = (value: number) => dialect.number(value, undefined, precision);
  return { title: "The dialect", supports, rounding: { format, reason } };
}

function write({ value, comment, isJson }: ParsedInput, given: OutputOptions): Uint8Array[] {
  const options = { ...given, comment };
  if (value === undefined) return [encodeLine(new WddxPacket().asPacket(options))];
  const settings = resolveWriteOptions(options);
  const dialect =
    isJson && settings.dialect === DIALECTS.standard ? STANDARD_FROM_JSON : settings.dialect;
  const sink = new PacketSink({ ...settings, dialect });
  return blocksOf(sink, () => writePacket(value, sink).write("\n"));
}
