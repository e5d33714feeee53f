import { EVERY_DIGIT, EVERY_STRUCT, withTextDates, type Capabilities } from "../features.js";
import { EVIDENCE, type Format } from "../format.js";
import { startsAsJsonContainer } from "../json/format.js";
import { findSeparator } from "./separator.js";

/**
 * Matches a cell that is unlikely to be a column name: markup, code, or the rest of a sentence
 * after a comma.
 */
const NOT_A_NAME = /^[\s[{(<#]|[<=]|^.{101}/s;

const CAPABILITIES: Capabilities = {
  supports: ["recordset", "emptyRecordset", ...EVERY_DIGIT, ...EVERY_STRUCT],
  substitutes: ["number", "boolean", "date", "offset", "binary"],
};

/** A table with a header, as spreadsheets save it. */
export const CSV = {
  title: "CSV",
  extensions: [".csv", ".tsv"],
  input: {
    sniff({ text, isWhole, extension }) {
      if (startsAsJsonContainer(text) || extension === "another's") return EVIDENCE.none;
      if (extension === "ours") return EVIDENCE.name;
      const { skipped, evenRows = [] } = findSeparator(text, isWhole);
      const [header = [], row] = evenRows;
      const hasHeader = !header.some((name) => NOT_A_NAME.test(name) || /^"\s*[{[]/.test(name));
      return skipped > 0 || (row !== undefined && hasHeader) ? EVIDENCE.shape : EVIDENCE.none;
    },
    load: async () => (await import("./read.js")).readCsv,
  },
  output: {
    ownOptions: ["bom"],
    normalizesNumbers: true,
    capabilities: ({ dates }) => withTextDates(CAPABILITIES, dates),
    load: async () => ({ write: (await import("./write.js")).writeCsv }),
  },
} satisfies Format;

/** CSV whose `separator` is a tab. The reader of CSV detects it. */
export const TSV = {
  ...CSV,
  title: "TSV",
  extensions: [".tsv"],
  input: { ...CSV.input, sniff: () => EVIDENCE.none },
} satisfies Format;
