import { EVERY_DIGIT, EVERY_STRUCT, withTextDates, type Capabilities } from "../features.js";
import type { Format } from "../format.js";
import type { SofuFormat } from "./detect.js";
import { sniffSofu } from "./sniff.js";

const CAPABILITIES: Capabilities = {
  supports: ["sharing", ...EVERY_DIGIT, ...EVERY_STRUCT],
  substitutes: ["recordset", "offset"],
};

function outputOf(form: SofuFormat): NonNullable<Format["output"]> {
  return {
    family: "sofu",
    capabilities: ({ dates }) => withTextDates(CAPABILITIES, dates),
    load: async () => (await import("./convert.js")).writerOf(form),
  };
}

/** Sofu text. Its reader tells all three forms apart by their content. */
export const SOFU_TEXT = {
  title: "Sofu",
  extensions: [".sofu"],
  input: { sniff: sniffSofu, load: async () => (await import("./convert.js")).readSofu },
  output: outputOf("text"),
} satisfies Format;

/** Binary Sofu. */
export const SOFU_BINARY = {
  title: "Sofu",
  extensions: [".bsofu"],
  output: outputOf("binary"),
} satisfies Format;

/** SofuML. */
export const SOFU_ML = {
  title: "Sofu",
  extensions: [".sofuml"],
  output: outputOf("ml"),
} satisfies Format;
