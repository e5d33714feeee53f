import { option, wording } from "../../base/wording.js";
import type { Skip } from "../scan/cell.js";
import { LIKELIHOOD, type FileSyntax } from "./syntax.js";
import { ENDLESS_STRING } from "../scan/sql/lexer.js";
import { SqlScanner } from "../scan/sql/scanner.js";
import { POSTGRES_SYNTAX } from "./postgres.js";

const MAY_BE_HSQLDB: Skip = {
  reason: wording`has a \\u, which is an escape in HSQLDB's scripts but text elsewhere (${option("in", "sql")} takes it as text)`,
  unknownEscapes: "skip",
};

/** A script in which a backslash is text, and which does not name its database. */
export const STANDARD_SQL: FileSyntax = {
  title: "standard SQL",
  option: "sql",
  shape: "sql",
  ruledOutBy: [
    {
      name: "a name in backticks",
      on: "code",
      pattern: /^`/,
    },
    {
      name: "a statement of MySQL",
      on: "code",
      pattern: /^(?:\/\*M?!\d|ENGINE ?=|LOCK TABLES\b|INSERT IGNORE\b|SQL_MODE\s*=)/i,
    },
    {
      name: "a word straight after \\'",
      on: "escapes",
      pattern: /\\'\w$/,
    },
    {
      name: 'a packet whose own quotes are written \\"',
      on: "escapes",
      pattern:
        /^'(?:<\?xml[^<>]*>[^<>]*)?<wddxPacket\s+version=\\"|^'(?:a:\d+:\{(?:i:\d+;)?)*[sO]:\d+:\\"/i,
    },
  ],
  clues: [ENDLESS_STRING],
  likelihood: (hasSeen) => (hasSeen(ENDLESS_STRING) ? LIKELIHOOD.lastResort : LIKELIHOOD.possible),
  createScanner: ({ chosen }, evidence) =>
    new SqlScanner(
      {
        ...POSTGRES_SYNTAX,
        lowersNames: false,
        hasBracketedNames: true,
        skip: (written) =>
          chosen === undefined && /^'[^]*\\u[0-9a-f]{4}/.test(written) ? MAY_BE_HSQLDB : undefined,
      },
      evidence,
    ),
};
