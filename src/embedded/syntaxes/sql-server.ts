import type { FileSyntax } from "./syntax.js";
import { SqlScanner } from "../scan/sql/scanner.js";
import type { SqlSyntax } from "../scan/sql/syntax.js";

const SYNTAX: SqlSyntax = {
  hasBracketedNames: true,
  // SQL Server's tools write N'…' even for a varchar column, so it takes both to prove Unicode.
  repertoire: (column, _settings, prefix) =>
    prefix === "n" && /^n(?:varchar|char|text)$/.test(column?.type ?? "") ? "all" : "ascii",
  limit(table, { written, type, length, options }) {
    const hasLimit =
      type === "xml" || (length !== undefined && /^(?:n?(?:var)?char|varbinary)$/.test(type));
    if (!hasLimit) return undefined;
    const wider = type === "varbinary" ? type : "nvarchar";
    // ALTER COLUMN forgets a collation and NOT NULL, and accepts no other option.
    const kept = options.match(/\bCOLLATE \w+|\bNOT NULL\b/gi) ?? [];
    return {
      type: type === "xml" ? type : `${type}(${length})`,
      length: type === "xml" ? 0 : (length as number),
      unit: type === "varbinary" ? "byte" : "UTF-16 unit",
      alter: `ALTER TABLE ${table.name.written} ALTER COLUMN ${written} ${[`${wider}(max)`, ...kept].join(" ")};`,
    };
  },
};

/** The scripts that SQL Server's tools generate. */
export const SQL_SERVER: FileSyntax = {
  title: "SQL Server",
  option: "sql",
  shape: "sql",
  header:
    /^\/\*+ Object:|^-- Server.version: +Microsoft SQL|^GO\r?$|^SET (?:ANSI_NULLS|IDENTITY_INSERT)\b|^(?:USE|INSERT(?: INTO)?|CREATE TABLE) \[/im,
  mustBeNamed: true,
  createScanner: (_, evidence) => new SqlScanner(SYNTAX, evidence),
};
