import type { SqlSyntax } from "./syntax.js";
import type { Name, TokenRange, Token, Tokens } from "./tokens.js";

/** The kinds of thing that `CREATE` and `ALTER` are followed by, after words such as `OR REPLACE`. */
const OBJECTS =
  "table view trigger function procedure proc event rule index domain policy database schema type".split(
    " ",
  );
const BEFORE_NAME =
  "if not exists only or replace rollback abort fail ignore into low_priority high_priority delayed from".split(
    " ",
  );
/** MySQL puts an algorithm, a definer and a kind of security between `CREATE` and `VIEW`. */
const LONGEST_HEAD = 20;

/** What the first words of a statement say. */
export interface StatementHead {
  /** The first word, such as `insert` or `create`. */
  readonly verb: string;
  /** What is created or altered, such as `table` or `view`. */
  readonly object: string;
  /** The table or other object that the statement is about. */
  readonly name: Name | undefined;
}

/** Reads the first words of a statement. */
export function readHead(tokens: Tokens): StatementHead {
  const verb = tokens.word(0);
  const isDefinition = verb === "create" || verb === "alter";
  const objectAt = isDefinition ? tokens.find(OBJECTS, { first: 1, end: LONGEST_HEAD }) : 0;
  const hasName = isDefinition
    ? objectAt > 0
    : /^(?:insert|replace|update|delete|copy|use)$/.test(verb);
  let index = objectAt + 1;
  while (BEFORE_NAME.includes(tokens.word(index))) index++;
  return {
    verb,
    object: isDefinition ? tokens.word(objectAt) : "",
    name: hasName && index < tokens.all.length ? tokens.nameAt(index) : undefined,
  };
}

/** Whether a statement has other statements inside it. */
export function hasBody({ verb, object }: StatementHead): boolean {
  return (
    (verb === "create" || verb === "alter") && /^(?:trigger|function|proc|event|rule)/.test(object)
  );
}

/** Whether a `;` after these tokens ends only an inner statement, as it does up to the `END` of SQLite's triggers. */
export function isInsideBody(tokens: Tokens, syntax: SqlSyntax): boolean {
  if (syntax.isMysql || !hasBody(readHead(tokens))) return false;
  if (tokens.open >= 0) return true;
  // A trigger of PostgreSQL calls a function, so a `begin` in it is the name of a column.
  if (tokens.find(["begin"]) < 0 || (syntax.isPostgres && tokens.find(["execute"]) >= 0))
    return false;
  const last = tokens.all.length - 1;
  const endsBody = tokens.all[last - 1]?.kind === "delimiter" || tokens.word(last - 1) === "atomic";
  return !(endsBody && tokens.word(last) === "end");
}

/** Whether the latest token is the `VALUES` of an `INSERT`, and not a name or part of `OVERRIDING SYSTEM VALUE`. */
export function startsRows(tokens: Tokens): boolean {
  const last = tokens.all.length - 1;
  return (
    /^values?$/.test(tokens.word(last)) &&
    tokens.open < 0 &&
    /^(?:insert|replace)$/.test(tokens.word(0)) &&
    last >= (readHead(tokens).name?.end ?? Infinity) &&
    tokens.word(last - 2) !== "overriding"
  );
}

/** The names in the brackets at an index, as `INSERT` and `COPY` list their columns. */
export function columnList(tokens: Tokens, index: number): string[] | undefined {
  const items = tokens.itemsIn(index);
  return items.length === 0 ? undefined : items.map(({ first }) => tokens.nameAt(first).text);
}

/** Tells what holds the token at an index in a statement that has no rows, and for which column. */
export function describeUse(
  tokens: Tokens,
  index: number,
  { verb, object, name }: StatementHead,
): { readonly clause: string; readonly column: string | undefined } {
  if (object !== "table" || name === undefined) {
    const isAssigned = /^(?:update|insert|replace)$/.test(verb) && tokens.word(index - 1) === "=";
    const clause = isInCheck(tokens, index) && object === "domain" ? "check" : object || verb;
    return {
      clause: /^[a-z]+$/.test(clause) ? clause.toUpperCase() : "SQL",
      column: isAssigned ? tokens.textAt(index - 2) : undefined,
    };
  }
  const whole = { first: name.end, end: tokens.all.length };
  const items = verb === "create" ? tokens.itemsIn(name.end) : tokens.split(whole);
  const item = items.find(({ end }) => index < end) ?? whole;
  if (isInCheck(tokens, index)) return { clause: "CHECK", column: undefined };
  const isDefault = tokens.find(["default"], { first: item.first, end: index }) >= 0;
  return isDefault
    ? { clause: "DEFAULT", column: columnOfDefault(tokens, item, verb) }
    : { clause: "TABLE", column: undefined };
}

function isInCheck(tokens: Tokens, index: number): boolean {
  for (
    let open = tokens.all[index]?.parent ?? -1;
    open >= 0;
    open = (tokens.all[open] as Token).parent
  )
    if (tokens.word(open - 1) === "check") return true;
  return false;
}

function columnOfDefault(tokens: Tokens, item: TokenRange, verb: string): string {
  // SQL Server names the column last: ADD DEFAULT ('…') FOR [data].
  const named = tokens.find(["for"], item);
  if (named >= 0) return tokens.textAt(named + 1);
  const first = verb === "create" ? item.first : item.first + 1;
  return tokens.textAt(tokens.word(first) === "column" ? first + 1 : first);
}
