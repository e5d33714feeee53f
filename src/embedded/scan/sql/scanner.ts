import { BARE_HEXADECIMAL, type Skip } from "../cell.js";
import type { Evidence, CellScanner, TextWindow } from "../../syntaxes/syntax.js";
import { unescaped } from "../../unescape/quoting.js";
import type { RowScanner } from "../rows.js";
import { endAfter } from "../search.js";
import { createCopyScanner } from "./copy.js";
import { applyDefinition } from "./definitions.js";
import { SqlLexer } from "./lexer.js";
import { cellOfLiteral } from "./literal.js";
import { Schema } from "./schema.js";
import { Settings } from "./settings.js";
import {
  columnList,
  describeUse,
  hasBody,
  isInsideBody,
  readHead,
  startsRows,
  type StatementHead,
} from "./statement.js";
import type { SqlSyntax } from "./syntax.js";
import { TableRows } from "./table-rows.js";
import { Tokens, type TokenRange, type TokenKind } from "./tokens.js";

/** A statement that is not understood is taken in parts of about this length, so that it need not fit in memory. */
const LONGEST_PART = 256 * 1024;
const UNFINISHED = -1;
const IN_PIECES: Skip = {
  reason: "is in H2's SYSTEM_LOB_STREAM, which holds long values in pieces",
  unknownEscapes: "skip",
};
const CONNECT = /^\\c(?:onnect)? +(?:-\S+ +)?(?:"dbname='(.*)'"|"(.*)"|(\S+))/;

/**
 * Finds the cells of an SQL script, one statement or one row at a time. It understands
 * `CREATE TABLE`, `ALTER TABLE`, `INSERT`, `COPY` and `SET`, and passes over the rest.
 */
export class SqlScanner implements CellScanner {
  private readonly settings = new Settings();
  private readonly schema = new Schema();
  private readonly lexer: SqlLexer;
  /** The `INSERT` or the `COPY` whose rows come next. */
  private insert: TableRows | undefined;
  private copy: RowScanner | undefined;
  /** The statement whose next part comes next. */
  private continued: StatementHead | undefined;
  /** The values of a file that has no statements, as SQLite's `.mode quote` writes it. */
  private readonly bareValues: TableRows;
  private hasStatements = false;

  constructor(
    private readonly syntax: SqlSyntax,
    evidence: Evidence,
  ) {
    this.lexer = new SqlLexer(syntax, this.settings, evidence);
    this.bareValues = new TableRows(syntax, this.settings, this.schema, undefined);
  }

  scan(window: TextWindow): number {
    let offset = window.from;
    while (offset < window.text.length) {
      if (this.copy !== undefined) {
        offset = this.copy.scan({ ...window, from: offset });
        if (!this.copy.hasEnded) break;
        this.copy = undefined;
      }
      this.lexer.moveTo(window, offset);
      const end = this.insert
        ? this.scanRow(this.insert, offset, window)
        : this.scanStatement(window);
      if (end === UNFINISHED) break;
      offset = end;
    }
    return offset;
  }

  /** Scans the next `(…)` of an `INSERT`, and returns the offset after it. */
  private scanRow(rows: TableRows, from: number, window: TextWindow): number {
    const { lexer } = this;
    const { text } = window;
    let kind = lexer.next();
    if (kind === "symbol" && text[lexer.start] === ",") kind = lexer.next();
    if (kind === "word" && /^row$/i.test(text.slice(lexer.start, lexer.end))) kind = lexer.next();
    if (kind === "unfinished") return UNFINISHED;
    if (kind !== "symbol" || text[lexer.start] !== "(") {
      this.insert = undefined;
      return from;
    }
    const { start } = lexer;
    for (let depth = 1; depth > 0 && kind !== "end" && kind !== "delimiter";) {
      kind = lexer.next();
      if (kind === "unfinished") return UNFINISHED;
      if (kind === "symbol")
        depth += text[lexer.start] === "(" ? 1 : text[lexer.start] === ")" ? -1 : 0;
    }
    const { end } = lexer;
    if (kind === "delimiter") this.insert = undefined;
    rows.countRow();
    if (!window.hasMentionBefore(end)) return end;
    // Only a row that may hold a packet is worth the objects of its tokens.
    const tokens = this.newTokens(text);
    lexer.moveTo(window, start + 1);
    while ((kind = lexer.next()) !== "end" && lexer.end < end + Number(kind !== "symbol"))
      tokens.add(kind as TokenKind, lexer);
    this.takeValues(tokens, rows, window);
    return end;
  }

  private takeValues(tokens: Tokens, rows: TableRows, window: TextWindow): void {
    const values = tokens.split({ first: 0, end: tokens.all.length });
    const row = {
      length: values.length,
      textAt: (index: number) => this.textOfValue(tokens, values[index] as TokenRange),
    };
    for (const [column, { first, end }] of values.entries()) {
      for (let index = first; index < end; index++) {
        const cell = this.mentioningCell(tokens, index, window);
        if (cell === undefined) continue;
        rows.describe(cell, row, column, tokens.all[index]?.prefix);
        window.take(cell);
      }
    }
  }

  private mentioningCell(tokens: Tokens, index: number, window: TextWindow) {
    const mayHoldPacket = window.hasMentionBefore(tokens.all[index]?.end ?? 0);
    return mayHoldPacket ? cellOfLiteral(tokens, index, this.syntax, this.settings) : undefined;
  }

  /** The text of a value for use as a key: that of its string, or else as it is written. */
  private textOfValue(tokens: Tokens, value: TokenRange): string {
    const string = tokens.all.findIndex(
      ({ kind }, index) => kind === "string" && index >= value.first && index < value.end,
    );
    const cell = string < 0 ? undefined : cellOfLiteral(tokens, string, this.syntax, this.settings);
    if (cell === undefined) return tokens.written(value);
    const content = tokens.text.slice(cell.contentStart, cell.contentEnd);
    // A key such as '12' or 'cafe' only looks like a binary.
    if (cell.skip === BARE_HEXADECIMAL) return content;
    return cell.quoting.isHexadecimal ? tokens.written(value) : unescaped(content, cell.quoting);
  }

  /** Scans a statement up to its end or its rows, and returns the offset after that. */
  private scanStatement(window: TextWindow): number {
    const { lexer } = this;
    const tokens = this.newTokens(window.text);
    for (;;) {
      const kind = lexer.next();
      // The comments before a statement need not wait in memory for it.
      if (kind === "unfinished") return tokens.all.length === 0 ? lexer.lastLineStart : UNFINISHED;
      if (kind === "end" || (kind === "delimiter" && !isInsideBody(tokens, this.syntax)))
        return this.run(tokens, lexer.end, window);
      if (tokens.all.length > 0 && lexer.startsLine && this.startsStatement(kind, tokens))
        return this.run(tokens, lexer.start, window);
      if (kind === "command") return this.runCommand(window.text.slice(lexer.start, lexer.end));
      tokens.add(kind, lexer);
      const word = tokens.word(tokens.all.length - 1);
      if (word === "go" && tokens.all.length === 1) return lexer.end;
      if (word === "(" && tokens.all.length === 1 && !this.hasStatements) {
        this.insert = this.bareValues;
        return lexer.start;
      }
      if (startsRows(tokens)) {
        this.hasStatements = true;
        this.insert = this.rowsOf(readHead(tokens), tokens);
        return lexer.end;
      }
      if (
        word === "," &&
        lexer.end - (tokens.all[0]?.start ?? 0) > LONGEST_PART &&
        tokens.word(0) !== "create"
      ) {
        const head = this.continued ?? readHead(tokens);
        this.run(tokens, lexer.end, window);
        this.continued = head;
        return lexer.end;
      }
    }
  }

  /** Whether the token at the start of a line starts a new statement, although the last one has no `;`. */
  private startsStatement(kind: TokenKind, tokens: Tokens): boolean {
    const { start, end } = this.lexer;
    if (kind === "command") return true;
    if (tokens.open >= 0) return false;
    if (this.isRowOfValues(tokens)) return tokens.word(tokens.all.length - 1) !== ",";
    const word = kind === "word" ? tokens.text.slice(start, end).toLowerCase() : "";
    if (word === "go") return /^[ \t\r]*(?:\n|$)/.test(tokens.text.slice(end, end + 8));
    return (word === "insert" || word === "create") && !hasBody(readHead(tokens));
  }

  private isRowOfValues(tokens: Tokens): boolean {
    return (
      !this.hasStatements &&
      (tokens.all[0]?.kind === "string" || /^(?:[-\d]|null$)/.test(tokens.word(0)))
    );
  }

  private runCommand(line: string): number {
    const [, quoted, named, database = quoted ?? named] = CONNECT.exec(line) ?? [];
    if (database !== undefined) this.use(database);
    this.lexer.applyCommand();
    return this.lexer.end;
  }

  /** Learns from a whole statement, takes its cells, and returns the offset at which to go on. */
  private run(tokens: Tokens, end: number, window: TextWindow): number {
    if (tokens.all.length === 0) return end;
    if (this.isRowOfValues(tokens)) {
      this.bareValues.countRow();
      if (window.hasMentionBefore(end)) this.takeValues(tokens, this.bareValues, window);
      return end;
    }
    const head = this.continued ?? readHead(tokens);
    if (head.verb === "copy") return this.startCopy(tokens, head, end, window);
    this.hasStatements = true;
    if (head.verb === "use" && head.name !== undefined) this.use(head.name.text);
    if (this.continued === undefined) applyDefinition(tokens, head, this.schema, this.syntax);
    if (window.hasMentionBefore(end)) this.takeOtherCells(tokens, head, window);
    if (this.continued === undefined && head.verb === "set") this.settings.apply(tokens);
    this.continued = undefined;
    return end;
  }

  private use(database: string): void {
    this.schema.use(database);
    this.settings.databaseEncoding = this.schema.encodings.get(database);
  }

  private takeOtherCells(tokens: Tokens, head: StatementHead, window: TextWindow): void {
    const rows = this.rowsOf(head, tokens);
    for (const [index, { prefix }] of tokens.all.entries()) {
      const cell = this.mentioningCell(tokens, index, window);
      if (cell === undefined) continue;
      const { clause, column } = describeUse(tokens, index, head);
      rows.describeInClause(cell, prefix, column, clause);
      window.take(cell);
    }
  }

  private startCopy(tokens: Tokens, head: StatementHead, end: number, window: TextWindow): number {
    const rowsStart = endAfter(window.text, "\n", end);
    if (rowsStart < 0 && !window.isLast) return UNFINISHED;
    this.hasStatements = true;
    this.copy = createCopyScanner(tokens, this.rowsOf(head, tokens));
    return this.copy === undefined || rowsStart < 0 ? end : rowsStart;
  }

  private rowsOf({ name }: StatementHead, tokens: Tokens): TableRows {
    const { syntax, settings, schema } = this;
    const rows = new TableRows(
      syntax,
      settings,
      schema,
      name && schema.find(name),
      name && columnList(tokens, name.end),
    );
    if (name?.text.endsWith("SYSTEM_LOB_STREAM")) rows.skipAll = IN_PIECES;
    return rows;
  }

  private newTokens(text: string): Tokens {
    return new Tokens(text, this.syntax.lowersNames === true);
  }
}
