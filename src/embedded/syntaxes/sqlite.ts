import type { FileSyntax } from "./syntax.js";
import { SqlScanner } from "../scan/sql/scanner.js";

/** The scripts of SQLite's `.dump`. Its columns hold any text, whatever length their types give. */
export const SQLITE: FileSyntax = {
  title: "SQLite",
  option: "sql",
  shape: "sql",
  header:
    /^PRAGMA\s|^BEGIN TRANSACTION;\s*(?:(?:CREATE|DROP) TABLE\s|INSERT INTO `)|^-- Server.version: +3\.\d\d\.\d+\s*$/im,
  mustBeNamed: true,
  createScanner: (_, evidence) =>
    new SqlScanner(
      {
        hasBracketedNames: true,
        repertoire: (_column, _settings, prefix) => (prefix === "x" ? "ascii" : "all"),
      },
      evidence,
    ),
};
