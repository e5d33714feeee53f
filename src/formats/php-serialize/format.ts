import { explainWrapping } from "../../read/lookalikes.js";
import type { ReadSettings } from "../../read/options.js";
import { LOSSES, type Capacity } from "../features.js";
import { EVIDENCE, type Format, type Loaded, type Reader, type Writer } from "../format.js";
import type { PhpParseOptions } from "./parse.js";

const SERIALIZED_START = /^(?:N;|[bid]:[\w.+-]+;|a:\d+:\{|[sSOCE]:\d+:")/;

const PHP_CAPACITY: Capacity = {
  holds: [
    ...(["number", "boolean", "offset", "milliseconds", "microseconds", "sharing"] as const),
    ...(["phpBytes", "phpEnum", "phpOpaque", "phpVisibility"] as const),
  ],
  standsIn: ["date", "recordset"],
  words: {
    date: "A date is written as an object of PHP's class DateTime.",
    binary: "PHP has no binaries, so a binary is written as a string, and may come back as text.",
    listLikeMap: LOSSES.listLikeStruct("PHP"),
  },
};

/** PHP's `serialize()`. */
export const PHP_SERIALIZE = {
  title: "PHP",
  extensions: [".ser"],
  input: {
    sniff: ({ text }) =>
      SERIALIZED_START.test(text) && !explainWrapping(text) ? EVIDENCE.signature : EVIDENCE.none,
    async load(): Promise<Reader> {
      const { parse } = await import("./parse.js");
      return (input, settings) => asLoaded(parse(input, phpOptionsOf(settings)));
    },
  },
  output: {
    family: "php",
    capacity: () => PHP_CAPACITY,
    async load(): Promise<Writer> {
      const { stringify } = await import("./stringify.js");
      return { write: ({ value }, { maxDepth }) => stringify(value, { maxDepth }) };
    },
  },
} satisfies Format;

function phpOptionsOf({ encoding, maxBytes, maxDepth, onWarning }: ReadSettings): PhpParseOptions {
  return { encoding, maxBytes, maxDepth, onWarning };
}

function asLoaded(value: unknown): Loaded {
  return { value, mayShare: true, original: { family: "php" } };
}
