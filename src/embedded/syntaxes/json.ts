import { LIKELIHOOD, type FileSyntax, type Rule } from "./syntax.js";
import { BROKEN_STRING, JsonScanner } from "../scan/json.js";

/** These make JSON lose against a quoted column, but leave a damaged line to be skipped. */
const UNUSUAL: readonly Rule[] = [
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
  clues: UNUSUAL,
  likelihood: (hasSeen) => (UNUSUAL.some(hasSeen) ? LIKELIHOOD.lastResort : LIKELIHOOD.possible),
  createScanner: (_, evidence) => new JsonScanner(evidence),
};
