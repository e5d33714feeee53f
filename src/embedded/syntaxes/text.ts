import { LIKELIHOOD, type FileSyntax } from "./syntax.js";
import { PACKET_IN_ROW, QUOTED_PACKET, TextScanner } from "../scan/text.js";
import { BACKSLASH_BETWEEN_TAGS } from "./shared-rules.js";

/** These make text lose against a table, but leave a log to be read as well as it can be. */
const UNUSUAL = [QUOTED_PACKET, BACKSLASH_BETWEEN_TAGS];

/** Logs and other plain text. */
export const TEXT: FileSyntax = {
  title: "plain text",
  option: "text",
  shape: "text",
  ruledOutBy: [PACKET_IN_ROW],
  clues: UNUSUAL,
  likelihood(hasSeen, { separator, fileName }) {
    if (UNUSUAL.some(hasSeen)) return LIKELIHOOD.lastResort;
    return separator === undefined && /\.log$/i.test(fileName)
      ? LIKELIHOOD.usual
      : LIKELIHOOD.possible;
  },
  createScanner: ({ payload, chosen, hasRows }, evidence) =>
    new TextScanner(payload, chosen === undefined ? "detected" : "literal", evidence, !hasRows),
};

/** The values of queries and forms, even where a packet's `<` is not encoded. */
export const URL_QUERY: FileSyntax = {
  title: "a query or a form",
  option: "url",
  shape: "text",
  mustBeNamed: true,
  createScanner: ({ payload }) => new TextScanner(payload, "url"),
};

/** Source code. Its packets are found, but every language quotes differently, so none is rewritten. */
export const PROGRAM: FileSyntax = {
  title: "a program",
  shape: "program",
  header: /^(?:<\?php|#!)/,
  createScanner: ({ payload }) => new TextScanner(payload, "program"),
};
