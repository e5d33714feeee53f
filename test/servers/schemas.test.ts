// What a dump says about its tables, held against what the database itself says.
import { describe, expect, test } from "vitest";
import { extracted, migrated, P } from "../support/migrate.js";
import { hex, mariadb, MARIADB_LOGIN, psql, run, sqlite } from "./databases.js";

/** Each packet holds its own table, column and key, so the database can say where each one is. */
const own = (table, column, id) => P(`${table}/${column}/${id}`);
const TABLES = { "it's (a), table;": ["a;b", "key", 'say "x"'], prefs: ["data"] };
const IDS = [3, 5, 8, 13];

function createTables(quoteName, spell) {
  const statements = Object.entries(TABLES).map(([table, columns]) => {
    const cells = (id) =>
      columns.map((column) => (id === 5 ? "NULL" : spell(own(table, column, id))));
    return `DROP TABLE IF EXISTS ${quoteName(table)};
      CREATE TABLE ${quoteName(table)} (price decimal(9, 2) DEFAULT 1.5, ${columns.map((name) => `${quoteName(name)} text`)}, id int PRIMARY KEY);
      INSERT INTO ${quoteName(table)} VALUES ${IDS.map((id) => `(2.5, ${cells(id)}, ${id})`)};`;
  });
  return statements.join("\n");
}

/** Asks the database for the table, the column and the row's number of each packet. */
function placesSaidBy(ask, quoteName) {
  return Object.entries(TABLES).flatMap(([table, columns]) =>
    columns.flatMap((column) =>
      String(
        ask(
          `SELECT n FROM (SELECT row_number() OVER (ORDER BY id) AS n, ${quoteName(column)} AS c FROM ${quoteName(table)}) AS r WHERE c LIKE '<wddx%';`,
        ),
      )
        .trim()
        .split("\n")
        .map((row) =>
          JSON.stringify([table, column, Number(row), `${table}/${column}/${IDS[row - 1]}`]),
        ),
    ),
  );
}

async function expectPlaces(dump, expected) {
  const found = (await extracted(dump)).map(({ table, field, row, value }) =>
    JSON.stringify([table.replace(/^public\./, ""), field, row, value]),
  );
  expect(found.sort()).toEqual(expected.sort());
}

const doubleQuoted = (name) => `"${name.replaceAll('"', '""')}"`;
const backticked = (name) => `\`${name}\``;
const migratedBytes = async (dump, options) =>
  Buffer.from((await migrated(dump, options)).text, "latin1");
const alterIn = (error) => /ALTER TABLE .*?;/.exec(error.reason)[0];

describe("PostgreSQL", () => {
  const inDatabase = (sql) => psql(sql, "-d", "s");
  const fresh = (sql, options = "") => {
    psql(`DROP DATABASE IF EXISTS s; CREATE DATABASE s ${options};`);
    inDatabase(sql);
  };
  const dump = (...args) => run("pg_dump", ["--clean", "--if-exists", ...args, "s"]);
  const spell = (text) => `convert_from('\\x${hex(text)}', 'UTF8')`;

  test.each([[[]], [["--inserts"]], [["--column-inserts"]], [["--rows-per-insert=3"]]])(
    "the places in pg_dump %j",
    async (args) => {
      fresh(createTables(doubleQuoted, spell));
      await expectPlaces(dump(...args), placesSaidBy(inDatabase, doubleQuoted));
    },
  );

  test.each(["xml", "varchar(200)"])(
    "the ALTER TABLE for a column of %s makes the restore work",
    async (type) => {
      fresh(`CREATE TABLE "T" (d ${type}); INSERT INTO "T" VALUES ($$${P('"'.repeat(110))}$$)`);
      inDatabase(alterIn(await migrated(dump()).catch((error) => error)));
      inDatabase(await migratedBytes(dump()));
      expect(JSON.parse(inDatabase('SELECT d FROM "T"'))).toBe('"'.repeat(110));
    },
  );

  test.each([[[]], [["--inserts"]]])("bytea_output=escape, %j", async (args) => {
    fresh(
      `ALTER DATABASE s SET bytea_output = 'escape'; CREATE TABLE t (b bytea); INSERT INTO t VALUES ('\\x${hex(P('é\\"'))}')`,
    );
    expect(String(dump(...args))).toContain("\\303");
    inDatabase(await migratedBytes(dump(...args)));
    expect(JSON.parse(inDatabase("SELECT convert_from(b, 'UTF8') FROM t"))).toBe('é\\"');
  });

  test("a later database of pg_dumpall keeps its own encoding", async () => {
    const text = "SET client_encoding = 'UTF8';";
    fresh(
      `${text} CREATE TABLE t (d text); INSERT INTO t VALUES ($$${P("ü&#233;&#x65e5;")}$$)`,
      "ENCODING 'LATIN1' TEMPLATE template0",
    );
    const all = await migratedBytes(run("pg_dumpall", []));
    psql("DROP DATABASE s");
    // The other databases and the role are there already, so their errors are expected.
    psql(all, "-v", "ON_ERROR_STOP=0");
    expect(JSON.parse(inDatabase(`${text} SELECT d FROM t`))).toBe("üé日");
  });

  test("archives and binary COPY are refused", async () => {
    fresh(`CREATE TABLE t (d text); INSERT INTO t VALUES ($$${P("a")}$$)`);
    for (const format of ["-Ft", "-Fc"])
      await expect(migrated(dump(format))).rejects.toThrow(/pg_restore -f/);
    await expect(migrated(inDatabase("COPY t TO STDOUT BINARY"))).rejects.toThrow(/binary format/);
  });
});

describe("MariaDB", () => {
  const inDatabase = (sql, ...args) => mariadb(sql, "s", ...args);
  const fresh = (sql) => mariadb(`CREATE OR REPLACE DATABASE s; USE s;\n${sql}`);
  const dump = (...args) => run("mariadb-dump", [...MARIADB_LOGIN, ...args, "s"]);

  test.each([
    [[]],
    [["--skip-extended-insert"]],
    [["--no-create-info", "-c"]],
    [["--compatible=ansi"]],
    [["--databases"]],
    [["--xml"]],
  ])("the places in mariadb-dump %j", async (args) => {
    fresh(createTables(backticked, (text) => `X'${hex(text)}'`));
    await expectPlaces(dump(...args), placesSaidBy(inDatabase, backticked));
  });

  test("the key is the primary key", async () => {
    fresh(
      `CREATE TABLE t (n int, d text, id int PRIMARY KEY); INSERT INTO t VALUES (1, "${P("<x/>")}", 42)`,
    );
    await expect(migrated(dump())).rejects.toThrow('See t.d, row 1, key "42".');
  });

  test.each(["varchar(200)", "tinytext", "tinyblob"])(
    "the ALTER TABLE for a column of %s keeps the JSON whole",
    async (type) => {
      const text = '"'.repeat(type === "varchar(200)" ? 110 : 130);
      fresh(
        `CREATE TABLE t (d ${type} NOT NULL DEFAULT 'x' COMMENT 'kept'); INSERT INTO t VALUES (X'${hex(P(text))}')`,
      );
      inDatabase(alterIn(await migrated(dump()).catch((error) => error)));
      inDatabase(await migratedBytes(dump()));
      expect(JSON.parse(inDatabase("SELECT d FROM t", "--raw"))).toBe(text);
      expect(String(inDatabase("SHOW CREATE TABLE t"))).toContain(
        "NOT NULL DEFAULT 'x' COMMENT 'kept'",
      );
    },
  );

  test("tables after a trigger with another sql_mode", async () => {
    fresh(`CREATE TABLE a (d text); CREATE TABLE b (d text); INSERT INTO b VALUES (X'${hex(P("C:\\new"))}');
      SET sql_mode = 'NO_BACKSLASH_ESCAPES'; CREATE TRIGGER r BEFORE INSERT ON a FOR EACH ROW SET NEW.d = 'C:\\x';`);
    inDatabase(await migratedBytes(dump(), { requireAll: true }), "--skip-binary-mode");
    expect(JSON.parse(inDatabase("SELECT d FROM b", "--raw"))).toBe("C:\\new");
  });
});

test("the places in SQLite's .dump", async () => {
  sqlite(
    `DROP TABLE IF EXISTS t; ${createTables(doubleQuoted, (text) => `CAST(X'${hex(text)}' AS text)`)}`,
  );
  await expectPlaces(sqlite(".dump"), placesSaidBy(sqlite, doubleQuoted));
});
