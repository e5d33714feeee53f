import { examplePacket, LIKELIHOOD, type FileSyntax, type Rule } from "./syntax.js";
import { PACKET_IN_ROW, QUOTED_PACKET, TextScanner } from "../scan/text.js";
import { NEVER_ESCAPED } from "./shared-rules.js";

/** These make text lose against a table, but leave a log to be read as well as it can be. */
const UNUSUAL: readonly Rule[] = [
  { name: QUOTED_PACKET, example: `sent "${examplePacket()}"`, rulesOut: false },
  { ...NEVER_ESCAPED, rulesOut: false },
];

/** Logs and other plain text. */
export const TEXT: FileSyntax = {
  title: "plain text",
  option: "text",
  shape: "text",
  rules: [{ name: PACKET_IN_ROW, example: `1\t${examplePacket()}\n`, rulesOut: true }, ...UNUSUAL],
  likelihood(hasSeen, { separator, fileName }) {
    if (UNUSUAL.some(hasSeen)) return LIKELIHOOD.lastResort;
    return separator === undefined && /\.log$/i.test(fileName)
      ? LIKELIHOOD.usual
      : LIKELIHOOD.possible;
  },
  createScanner: ({ payload, chosen, hasRows }, evidence) =>
    new TextScanner(payload, chosen === undefined ? "detected" : "literal", evidence, !hasRows),
};
