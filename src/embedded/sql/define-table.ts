import { detached } from "../../base/strings.js";
import { findColumn, type Column, type Schema, type Table } from "./schema.js";
import type { Range, Tokens } from "./tokens.js";

const CONSTRAINT =
  /^(?:constraint|primary|unique|foreign|check|like|exclude (?:using|\()|period for) /;
/** Elsewhere, these words are ordinary names of columns. */
const MYSQL_INDEX = /^(?:key|index|fulltext|spatial) /;
/** The words before the column in the actions of `ALTER TABLE` that give one a type. */
const COLUMN_ACTION = /^(?:add|modify|alter|change) (?:column )?(?:if (?:not )?exists )?/;

/** Reads `CREATE TABLE`, from the token after the table's name, into an empty table. */
export function defineTable(
  table: Table,
  tokens: Tokens,
  from: number,
  schema: Schema,
  isMysql: boolean,
): void {
  const options = {
    first: Math.max(tokens.all[from]?.closedAt ?? -1, from - 1) + 1,
    end: tokens.all.length,
  };
  table.charset = charsetIn(tokens, options);
  const inherits = tokens.find(["inherits"], options);
  const parents = inherits < 0 ? [] : tokens.itemsIn(inherits + 1);
  table.columns = parents.flatMap(({ first }) => schema.find(tokens.nameAt(first)).columns);
  for (const item of tokens.itemsIn(from)) defineItem(table, tokens, item, isMysql);
  table.columns = table.columns.map((column) => schema.share(column));
}

/** Reads the keys and the changed columns of `ALTER TABLE`, from the token after the table's name. */
export function alterTable(table: Table, tokens: Tokens, from: number, isMysql: boolean): void {
  for (const { first, end } of tokens.split({ first: from, end: tokens.all.length })) {
    const [action] = COLUMN_ACTION.exec(tokens.words(first, first + 5)) ?? [];
    if (action === undefined) continue;
    // `CHANGE` gives the old name before the new definition.
    const start = first + action.split(" ").length - (action.startsWith("change") ? 0 : 1);
    const keepsType = /^(?:set (?!data)|drop |add |default )/.test(
      tokens.words(start + 1, start + 3),
    );
    if (!keepsType && tokens.word(start) !== "default")
      defineItem(table, tokens, { first: start, end }, isMysql);
  }
}

/** Reads a column or a constraint. */
function defineItem(table: Table, tokens: Tokens, item: Range, isMysql: boolean): void {
  const start = tokens.words(item.first, item.first + 2);
  const primary = tokens.find(["primary"], item);
  if (CONSTRAINT.test(start) || (isMysql && MYSQL_INDEX.test(start))) {
    const columns =
      primary < 0 ? [] : tokens.itemsIn(tokens.find(["("], { ...item, first: primary }));
    if (columns.length > 0) table.key = columns.map(({ first }) => tokens.nameAt(first).text);
  } else if (item.end > item.first) {
    const column = readColumn(tokens, item, table.charset);
    const old = findColumn(table, column.name);
    if (old === undefined || (old.name !== column.name && tokens.word(0) === "create"))
      table.columns.push(column);
    else table.columns[table.columns.indexOf(old)] = column;
    if (primary >= 0) table.key = [column.name];
  }
}

function readColumn(tokens: Tokens, item: Range, tableCharset: string | undefined): Column {
  const name = tokens.nameAt(item.first);
  let index = name.end;
  while (
    ["set", "data", "type", "national"].includes(tokens.word(index)) &&
    tokens.word(index + 1) !== "("
  )
    index++;
  const { text, end } = tokens.nameAt(index);
  const isVarying = tokens.word(end) === "varying";
  const afterType = isVarying ? end + 1 : end;
  const hasLength = tokens.word(afterType) === "(";
  const isArray = tokens.word(hasLength ? afterType + 3 : afterType) === "[";
  const type = isVarying ? "varchar" : text.toLowerCase().replace(/^pg_catalog\./, "");
  const not = tokens.find(["not"], item);
  return {
    name: name.text,
    written: name.written,
    type: index >= item.end ? "" : isArray ? `${type}[]` : type,
    length: (hasLength && Number(tokens.word(afterType + 1))) || undefined,
    charset: charsetIn(tokens, { ...item, first: afterType }) ?? tableCharset,
    isNotNull: not >= 0 && tokens.word(not + 1) === "null",
    isGenerated: tokens.word(tokens.find(["as"], item) + 1) === "(",
  };
}

/** The character set that some options name, or that their collation implies. */
function charsetIn(tokens: Tokens, range: Range): string | undefined {
  let index = tokens.find(["charset", "character"], range);
  if (index < 0) index = tokens.find(["collate"], range);
  if (index < 0) return undefined;
  while (["set", "="].includes(tokens.word(index + 1))) index++;
  return detached(
    tokens
      .textAt(index + 1)
      .toLowerCase()
      .replace(/_.*/, ""),
  );
}
