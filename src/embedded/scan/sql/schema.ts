import type { Name } from "./tokens.js";

/** A column, as `CREATE TABLE` defines it. */
export interface SqlColumn {
  readonly name: string;
  /** The name as the file has it, to be used in SQL. */
  readonly written: string;
  /** The type in lower case, without its length: `varchar`, `xml`. */
  readonly type: string;
  readonly length: number | undefined;
  /** In MySQL, the character set of the column or else of its table. */
  readonly charset: string | undefined;
  /** What follows the type, as it is written, such as `NOT NULL DEFAULT ''`. */
  readonly options: string;
  /** Whether the database computes it, so that an `INSERT` may leave it out. */
  readonly isGenerated: boolean;
}

/** A table that a script creates or fills. */
export interface SqlTable {
  readonly name: Name;
  /** Its name in reports. That includes the database if an earlier one had a table of the same name. */
  readonly label: string;
  /** The columns whose definitions are known. */
  columns: SqlColumn[];
  /** Whether those are all of its columns, in their order. */
  isComplete: boolean;
  /** The tables that it inherits from or is a partition of, and the reverse. */
  parents: readonly SqlTable[];
  children: readonly SqlTable[];
  /** The names of the primary key's columns, once the script has given them. */
  key: readonly string[];
  /** In MySQL, the character set for columns that name none. */
  charset: string | undefined;
  rowCount: number;
}

const MOST_SHARED = 10_000;
const NONE: readonly never[] = [];

/** The tables that a script has mentioned so far. */
export class Schema {
  /** The database that `USE` or `\connect` has chosen. */
  database: string | undefined;
  /** The encoding of each database that the script creates. */
  readonly encodings = new Map<string, string>();
  /** PostgreSQL's domains, by their names in lower case. */
  readonly domains = new Map<string, SqlColumn>();
  readonly labels = new Set<string>();
  /** For each key, view or expression, the names that it uses, in lower case and between NULs. */
  private readonly dependents: string[] = [];
  private readonly databases = new Map<string | undefined, Map<string, SqlTable>>();
  /** The created tables of the current database, by the last part of their names in lower case. */
  private readonly created = new Map<string, SqlTable>();
  private readonly recentColumns = new Map<string, SqlColumn>();

  /** An equal column of another table, if there is one. Thousands of tables usually repeat a few definitions. */
  share(column: SqlColumn): SqlColumn {
    const { recentColumns } = this;
    const key = Object.values(column).join("\0");
    if (recentColumns.size >= MOST_SHARED) recentColumns.clear();
    const shared = recentColumns.get(key) ?? column;
    recentColumns.set(key, shared);
    return shared;
  }

  addDependent(names: readonly string[]): void {
    this.dependents.push(`\0${names.join("\0")}\0`.toLowerCase());
  }

  /** Makes a test for whether anything so far may keep a column's type from being changed. Few columns need it run. */
  dependencyTest(): (table: SqlTable, column: SqlColumn) => boolean {
    const { length } = this.dependents;
    return (table, column) => {
      const has = (name: string) => (names: string) => names.includes(`\0${name.toLowerCase()}\0`);
      const uses = this.dependents.slice(0, length).filter(has(column.name));
      const isUsedIn = ({ name }: SqlTable) => uses.some(has(shortName(name)));
      return table.parents.length > 0 || familyOf(table, "children").some(isUsedIn);
    };
  }

  use(database: string): void {
    if (database !== this.database) this.created.clear();
    this.database = database;
  }

  /** Starts a table afresh. */
  create(name: Name): SqlTable {
    const table = Object.assign(this.exactly(name), noContents(), { isComplete: true });
    this.created.set(shortName(name), table);
    return table;
  }

  /** The table that a name stands for, which need not have been created. */
  find(name: Name): SqlTable {
    const similar = this.created.get(shortName(name));
    // A script may qualify a name in one statement and not in the next, or change its case.
    const isSame =
      similar !== undefined &&
      this.databases.get(this.database)?.has(name.text) !== true &&
      (!name.text.includes(".") ||
        !similar.name.text.includes(".") ||
        isSameName(name.text, similar.name.text));
    return isSame ? similar : this.exactly(name);
  }

  /** The table of just this name. */
  exactly(name: Name): SqlTable {
    const tables = this.databases.get(this.database) ?? new Map<string, SqlTable>();
    this.databases.set(this.database, tables);
    let table = tables.get(name.text);
    if (table === undefined) {
      const label = this.labels.has(name.text) ? `${this.database}.${name.text}` : name.text;
      table = { name, label, charset: undefined, isComplete: false, ...noContents() };
      tables.set(name.text, table);
      this.labels.add(label);
    }
    return table;
  }
}

function noContents() {
  return { columns: [], parents: NONE, children: NONE, key: NONE, rowCount: 0 };
}

/** Makes one table a child of another. */
export function link(child: SqlTable, parent: SqlTable): void {
  child.parents = [...child.parents, parent];
  parent.children = [...parent.children, child];
}

/** A table with all of its ancestors, or with all of its descendants. */
export function familyOf(table: SqlTable, direction: "parents" | "children"): SqlTable[] {
  const family = new Set([table]);
  for (const member of family) for (const next of member[direction]) family.add(next);
  return [...family];
}

/** Makes the columns of a table unknown, and those of its descendants. */
export function forgetColumns(table: SqlTable): void {
  for (const member of familyOf(table, "children"))
    Object.assign(member, { columns: [], isComplete: false, charset: undefined });
}

/** The column of a table that a name stands for. */
export function findColumn({ columns }: SqlTable, name: string): SqlColumn | undefined {
  return (
    columns.find((column) => column.name === name) ??
    columns.find((column) => isSameName(column.name, name))
  );
}

/** Whether two names are the same but for their case. */
export function isSameName(one: string, other: string): boolean {
  return one.toLowerCase() === other.toLowerCase();
}

function shortName({ text }: Name): string {
  return text.slice(text.lastIndexOf(".") + 1).toLowerCase();
}
