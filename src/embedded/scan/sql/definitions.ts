import { detached } from "../../../base/strings.js";
import {
  findColumn,
  forgetColumns,
  link,
  type SqlColumn,
  type Schema,
  type SqlTable,
} from "./schema.js";
import type { StatementHead } from "./statement.js";
import type { SqlSyntax } from "./syntax.js";
import type { Name, TokenRange, Tokens } from "./tokens.js";

const CONSTRAINT =
  /^(?:constraint|primary|unique|foreign|check|like|exclude (?:using|\()|period for) /;
/** Elsewhere, these words are ordinary names of columns. */
const MYSQL_INDEX = /^(?:key|index|fulltext|spatial) /;
/** The words before the column in the actions of `ALTER TABLE` that give one a type. */
const COLUMN_ACTION =
  /^(?:add|modify|alter|change) (?!(?:column )?\(|partition |system )(?:column )?(?:if (?:not )?exists )?/;
/** The actions of `ALTER TABLE` that dump tools write, and that are known to leave the columns alone. */
const HARMLESS_ACTION =
  /^(?:owner|enable|disable|force|cluster|replica|validate|auto_increment|comment|engine|inherit|attach|(?:with )?(?:no)?check|add default|set \(|drop (?:constraint|primary|foreign|index|key) \S+|alter (?:column )?\S+ (?:set(?! data)|drop|add)) /;

/** Adds to the schema what a `CREATE` or an `ALTER` says about tables, their types and their databases. */
export function applyDefinition(
  tokens: Tokens,
  { verb, object, name }: StatementHead,
  schema: Schema,
  { isMysql = false }: SqlSyntax,
): void {
  // A name that is given to another table no longer has its old columns.
  if (verb === "rename" || (object === "table" && tokens.find(["rename"]) >= 0)) {
    for (const [index, { word }] of tokens.all.entries())
      if (word === "to") forgetColumns(schema.find(tokens.nameAt(index + 1)));
  }
  if (name === undefined || object === "") return;
  schema.addDependent(namesUsedBy(tokens, object === "table" ? name.end : undefined));
  if (verb === "alter" && object === "table") alterTable(name, tokens, schema, isMysql);
  if (verb !== "create") return;
  const afterAs = tokens.word(name.end) === "as" ? name.end + 1 : name.end;
  if (object === "table") createTable(name, tokens, schema, isMysql);
  else if (object === "type") defineTable(schema.create(name), tokens, afterAs, schema, isMysql);
  else if (object === "domain") {
    const domain = readColumn(name, tokens, { first: afterAs, end: tokens.all.length }, undefined);
    schema.domains.set(name.text.toLowerCase(), withoutDomain(domain, schema));
  } else if (object === "database") {
    const option = tokens.find(["encoding"]);
    const value = tokens.textAt(tokens.word(option + 1) === "=" ? option + 2 : option + 1);
    if (option >= 0) schema.encodings.set(name.text, value.toLowerCase());
  }
}

/** The names in a statement, without those that only define the columns after a table's name. */
function namesUsedBy(tokens: Tokens, columnsAt = Infinity): string[] {
  // MariaDB refuses to change any column of a table whose history it keeps.
  const usesAll = tokens.find(["versioning"]) >= 0;
  return tokens.all.flatMap(({ kind, parent }, index) => {
    const isUsed =
      usesAll || index < columnsAt || parent > columnsAt || tokens.word(index + 1) === "(";
    return isUsed && (kind === "word" || kind === "name") ? tokens.textAt(index) : [];
  });
}

function createTable(name: Name, tokens: Tokens, schema: Schema, isMysql: boolean): void {
  const old = schema.exactly(name).columns;
  const table = schema.create(name);
  defineTable(table, tokens, name.end, schema, isMysql);
  // IF NOT EXISTS keeps an earlier definition, unless that was dropped.
  const mayBeKept = tokens.find(["exists"], { first: 0, end: name.end }) >= 0;
  if (mayBeKept && old.some((column, index) => column !== table.columns[index]))
    forgetColumns(table);
}

/** Reads `CREATE TABLE`, from the token after the table's name, into an empty table. */
function defineTable(
  table: SqlTable,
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
  // A table takes columns from its parents, from the table that it is a partition of, or from a type.
  const [inherits, of] = [tokens.find(["inherits"], options), tokens.find(["of"], options)];
  const names = inherits >= 0 ? tokens.itemsIn(inherits + 1) : of >= 0 ? [{ first: of + 1 }] : [];
  for (const { first } of names) link(table, schema.find(tokens.nameAt(first)));
  table.columns = table.parents.flatMap(({ columns }) => columns);
  table.isComplete = table.parents.every(({ isComplete }) => isComplete);
  for (const item of tokens.itemsIn(from)) defineItem(table, tokens, item, isMysql);
  table.columns = table.columns.map((column) => schema.share(withoutDomain(column, schema)));
}

/** A column whose type is a domain, with the type that the domain stands for. */
function withoutDomain(column: SqlColumn, { domains }: Schema): SqlColumn {
  const domain = domains.get(column.type);
  return domain === undefined ? column : { ...column, type: domain.type, length: domain.length };
}

/** Reads the actions of `ALTER TABLE`. Any that is not fully understood makes the columns unknown. */
function alterTable(tableName: Name, tokens: Tokens, schema: Schema, isMysql: boolean): void {
  const table = schema.find(tableName);
  for (const { first, end } of tokens.split({ first: tableName.end, end: tokens.all.length })) {
    const words = tokens.words(first, Math.min(first + 6, end));
    if (words.startsWith("attach ")) link(schema.find(tokens.nameAt(first + 2)), table);
    if (words.startsWith("inherit ")) link(table, schema.find(tokens.nameAt(first + 1)));
    if (HARMLESS_ACTION.test(words)) continue;
    const [action] = COLUMN_ACTION.exec(words) ?? [];
    const nameAt = first + (action ?? "").split(" ").length - 1;
    // `CHANGE` gives the old name before the new definition.
    const item = { first: words.startsWith("change ") ? nameAt + 1 : nameAt, end };
    const name = tokens.textAt(nameAt);
    const keepsNamesAndOrder =
      name === tokens.textAt(item.first) &&
      words.startsWith("add ") === (findColumn(table, name) === undefined) &&
      tokens.find(["first", "after"], { first: item.first + 1, end }) < 0;
    if (action !== undefined && isConstraint(tokens, item, isMysql))
      defineItem(table, tokens, item, isMysql);
    else if (action !== undefined && keepsNamesAndOrder) {
      defineItem(table, tokens, item, isMysql);
      table.children.forEach(forgetColumns);
    } else forgetColumns(table);
  }
}

function isConstraint(tokens: Tokens, { first }: TokenRange, isMysql: boolean): boolean {
  const start = tokens.words(first, first + 2);
  return CONSTRAINT.test(start) || (isMysql && MYSQL_INDEX.test(start));
}

/** Reads a column or a constraint. */
function defineItem(table: SqlTable, tokens: Tokens, item: TokenRange, isMysql: boolean): void {
  const primary = tokens.find(["primary"], item);
  if (isConstraint(tokens, item, isMysql)) {
    const columns =
      primary < 0 ? [] : tokens.itemsIn(tokens.find(["("], { ...item, first: primary }));
    if (columns.length > 0) table.key = columns.map(({ first }) => tokens.nameAt(first).text);
  } else if (item.end > item.first) {
    const name = tokens.nameAt(item.first);
    const column = readColumn(name, tokens, { ...item, first: name.end }, table.charset);
    const old = findColumn(table, column.name);
    if (old === undefined || (old.name !== column.name && tokens.word(0) === "create"))
      table.columns.push(column);
    else table.columns[table.columns.indexOf(old)] = column;
    if (primary >= 0) table.key = [column.name];
  }
}

function readColumn(
  name: Name,
  tokens: Tokens,
  item: TokenRange,
  tableCharset: string | undefined,
): SqlColumn {
  let index = item.first;
  while (
    ["set", "data", "type", "national"].includes(tokens.word(index)) &&
    tokens.word(index + 1) !== "("
  )
    index++;
  const { text, end } = tokens.nameAt(index);
  const isVarying = tokens.word(end) === "varying";
  const afterType = isVarying ? end + 1 : end;
  const hasLength = tokens.word(afterType) === "(";
  const type = isVarying ? "varchar" : text.toLowerCase().replace(/^pg_catalog\./, "");
  const optionsStart = hasLength ? afterType + 3 : afterType;
  const isArray = tokens.word(optionsStart) === "[";
  return {
    name: name.text,
    written: name.written,
    type: index >= item.end ? "" : isArray ? `${type}[]` : type,
    length: (hasLength && Number(tokens.word(afterType + 1))) || undefined,
    charset: charsetIn(tokens, { ...item, first: afterType }) ?? tableCharset,
    options: detached(tokens.written({ ...item, first: optionsStart })),
    isGenerated: tokens.word(tokens.find(["as"], item) + 1) === "(",
  };
}

/** The character set that some options name, or that their collation implies. */
function charsetIn(tokens: Tokens, range: TokenRange): string | undefined {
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
