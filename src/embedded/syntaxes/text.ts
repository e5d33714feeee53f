import { BROKEN_STRING, JsonScanner } from "../scan/json.js";
import { MarkupScanner } from "../scan/markup.js";
import { PACKET_IN_ROW, QUOTED_PACKET, TextScanner } from "../scan/text.js";
import { BACKSLASH_BETWEEN_TAGS } from "./shared-rules.js";
import { LIKELIHOOD, type FileSyntax, type Rule } from "./syntax.js";

/** These make text lose against a table, but leave a log to be read as well as it can be. */
const UNLIKE_TEXT = [QUOTED_PACKET, BACKSLASH_BETWEEN_TAGS];

/** Logs and other plain text. */
export const TEXT: FileSyntax = {
  title: "plain text",
  option: "text",
  shape: "text",
  ruledOutBy: [PACKET_IN_ROW],
  clues: UNLIKE_TEXT,
  likelihood(hasSeen, { separator, fileName }) {
    if (UNLIKE_TEXT.some(hasSeen)) return LIKELIHOOD.lastResort;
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

/** These make JSON lose against a quoted column, but leave a damaged line to be skipped. */
const UNLIKE_JSON: readonly Rule[] = [
  BROKEN_STRING,
  {
    name: "a doubled quote, or an escape that JSON lacks",
    on: "cell",
    pattern: /(?<!\\)(?:\\\\)*(?:""$|\\[^"\\/bfnrtu])/,
  },
];

/** JSON and NDJSON. */
export const JSON_FILE: FileSyntax = {
  title: "JSON",
  option: "json",
  shape: "json",
  clues: UNLIKE_JSON,
  likelihood: (hasSeen) =>
    UNLIKE_JSON.some(hasSeen) ? LIKELIHOOD.lastResort : LIKELIHOOD.possible,
  createScanner: (_, evidence) => new JsonScanner(evidence),
};

/** HTML and XML. */
export const MARKUP: FileSyntax = {
  title: "HTML or XML",
  option: "html",
  shape: "markup",
  createScanner: () => new MarkupScanner(),
};
