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
const alterIn = (error) => /ALTER TABLE .*?;/.exec(error.reason)?.[0];
const failureOf = (dump) => migrated(dump).then(expect.unreachable, (error) => error);
/** Its JSON has 222 characters, and is longer than the packet. */
const QUOTES = '"'.repeat(110);
/** In UTF-8, these have bytes that are control characters in Latin-1. */
const WITH_C1_BYTES = "ÁÍÏÐÝ€日";
const jsonInHex = (digits) => JSON.parse(Buffer.from(String(digits).trim(), "hex"));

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

  test.each([
    ["CREATE TABLE t (d varchar(200) PRIMARY KEY)", true],
    ["CREATE TABLE t (d xml DEFAULT '<a/>' NOT NULL); CREATE TABLE c () INHERITS (t)", true],
    ["CREATE DOMAIN short AS varchar(200); CREATE TABLE t (d short)", true],
    ["CREATE TABLE t (id int, d xml); CREATE VIEW v AS SELECT id FROM t", true],
    ["CREATE TABLE t (d xml); CREATE VIEW v AS SELECT * FROM t", false],
    ["CREATE TABLE t (d varchar(200), n int GENERATED ALWAYS AS (length(d)) STORED)", false],
    ["CREATE TABLE p (d xml); CREATE TABLE t () INHERITS (p)", false],
    ["CREATE TYPE y AS (d xml); CREATE TABLE t OF y", false],
    [
      "CREATE TABLE p (id int, d xml) PARTITION BY LIST (id); CREATE TABLE t PARTITION OF p DEFAULT",
      false,
    ],
  ])("after %s, the advice has a statement just if that works", async (schema, works) => {
    fresh(`${schema}; INSERT INTO t (d) VALUES ($$${P(QUOTES)}$$)`);
    const alter = alterIn(await failureOf(dump()));
    if (!works) {
      expect(alter).toBeUndefined();
      expect(() => inDatabase("ALTER TABLE t ALTER d TYPE text")).toThrow("cannot alter");
      return;
    }
    inDatabase(alter);
    inDatabase(await migratedBytes(dump()));
    expect(JSON.parse(inDatabase("SELECT d FROM t"))).toBe(QUOTES);
  });

  test("except protects the children and the partitions of a table", async () => {
    const tables = ["child", "leaf", "other"];
    fresh(`CREATE TABLE base (id int, d text); CREATE TABLE child () INHERITS (base);
      CREATE TABLE root (LIKE base) PARTITION BY LIST (id); CREATE TABLE other (LIKE base);
      CREATE TABLE part PARTITION OF root DEFAULT PARTITION BY LIST (id);
      CREATE TABLE leaf PARTITION OF part DEFAULT;
      ${tables.map((table) => `INSERT INTO ${table} VALUES (1, $$${P("a")}$$);`).join("")}`);
    await expect(migrated(run("pg_dump", ["-a", "s"]), { except: ["root.d"] })).rejects.toThrow(
      "cannot be applied",
    );
    fresh(await migratedBytes(run("pg_dump", ["s"]), { except: ["base.d", "root.d"] }));
    const cells = tables.map((table) => String(inDatabase(`SELECT d FROM ${table}`)).trim());
    expect(cells).toEqual([P("a"), P("a"), '"a"']);
  });

  test("UTF-8 in a database of Latin-1 stays UTF-8", async () => {
    const cell = `convert_from('\\x${hex(P(WITH_C1_BYTES))}', 'LATIN1')`;
    fresh(
      `CREATE TABLE t (d text); INSERT INTO t VALUES (${cell})`,
      "ENCODING 'LATIN1' TEMPLATE template0",
    );
    inDatabase(await migratedBytes(dump("-E", "UTF8")));
    expect(jsonInHex(inDatabase("SELECT encode(convert_to(d, 'LATIN1'), 'hex') FROM t"))).toBe(
      WITH_C1_BYTES,
    );
  });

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

  test.each([
    ["(d varchar(200) CHARSET latin1 COLLATE latin1_bin, id int, KEY (id))", true],
    ["(d varchar(200) COMMENT 'it''s, \\\\ ok')", true],
    ["(d varchar(200) PRIMARY KEY)", false],
    ["(d varchar(200), id int, KEY (id, d))", false],
    ["(d varchar(200) COMPRESSED)", false],
    ["(d varchar(200)) PARTITION BY KEY (d)", false],
    ["(d varchar(200)) WITH SYSTEM VERSIONING", false],
  ])("for a table %s, any statement in the advice works", async (definition, hasStatement) => {
    fresh(`CREATE TABLE t ${definition}; INSERT INTO t (d) VALUES (X'${hex(P(QUOTES))}')`);
    const alter = alterIn(await failureOf(dump()));
    expect(alter !== undefined).toBe(hasStatement);
    if (!hasStatement) return;
    inDatabase(alter);
    inDatabase(await migratedBytes(dump()));
    expect(JSON.parse(inDatabase("SELECT d FROM t", "--raw"))).toBe(QUOTES);
  });

  test.each(["utf8mb4", "latin1", "binary"])(
    "UTF-8 in a latin1 column stays UTF-8 in a dump in %s",
    async (names) => {
      fresh(
        `CREATE TABLE t (d text CHARSET latin1); INSERT INTO t VALUES (X'${hex(P(WITH_C1_BYTES))}')`,
      );
      inDatabase(await migratedBytes(dump(`--default-character-set=${names}`)));
      expect(jsonInHex(inDatabase("SELECT hex(d) FROM t"))).toBe(WITH_C1_BYTES);
    },
  );

  test.each([
    ...["utf16", "utf16le", "utf8mb4"].map((charset) => [charset, "é😀"]),
    ...["utf32", "ucs2", "big5", "gbk", "gb2312", "euckr", "ujis"].map((charset) => [
      charset,
      "日",
    ]),
    ...["sjis", "cp932"].map((charset) => [charset, "日ｱ"]),
    ...["latin1", "dec8"].map((charset) => [charset, "é"]),
  ])("JSON is refused just if a text column in %s would cut it", async (charset, start) => {
    const bytesOf = (text) =>
      Number(
        mariadb(
          `SELECT length(CONVERT(_utf8mb4 X'${hex(JSON.stringify(text))}' USING ${charset}))`,
        ),
      );
    const fill = (text) =>
      fresh(
        `CREATE TABLE t (d text CHARSET ${charset}); INSERT INTO t VALUES (_utf8mb4 X'${hex(P(text))}')`,
      );
    const long = start.repeat(100) + '"'.repeat(1000);
    const text =
      long + "a".repeat(Math.floor((65_535 - bytesOf(long)) / (bytesOf("a") - bytesOf(""))));
    fill(`${text}a`);
    expect((await failureOf(dump())).reason).toContain(`${bytesOf(`${text}a`)} `);
    fill(text);
    inDatabase(await migratedBytes(dump()));
    expect(JSON.parse(inDatabase("SELECT d FROM t", "--raw"))).toBe(text);
  });

  test("a generated column and a view that read packets get a warning", async () => {
    const read = "extractvalue(d, '/wddxPacket/data/string')";
    fresh(
      `CREATE TABLE t (d text, g text AS (${read})); CREATE VIEW v AS SELECT ${read} AS a FROM t`,
    );
    expect((await migrated(dump())).skips).toEqual(
      ["t (TABLE)", "v (VIEW)"].map((place) => expect.stringContaining(place)),
    );
  });

  test.each([[[]], [["--hex-blob"]], [["--xml", "--hex-blob"]]])(
    "requireAll notices each encoded packet in mariadb-dump %j",
    async (args) => {
      const text = `_utf8mb4 X'${hex(P("é"))}'`;
      const cells = [
        ...["utf16", "utf16le", "utf32"].map((charset) => `CONVERT(${text} USING ${charset})`),
        `TO_BASE64(${text})`,
      ];
      fresh(`CREATE TABLE t (d blob); INSERT INTO t VALUES ${cells.map((cell) => `(${cell})`)}`);
      await expect(migrated(dump(...args), { requireAll: true })).rejects.toThrow(
        "4 packets would be skipped",
      );
    },
  );

  test("except protects a column in the XML of a query", async () => {
    fresh(
      `CREATE TABLE t (d text, e text); INSERT INTO t VALUES (X'${hex(P("d"))}', X'${hex(P("e"))}')`,
    );
    const found = await extracted(inDatabase("SELECT * FROM t", "--xml", "--column-names"), {
      except: ["d"],
    });
    expect(found).toMatchObject([{ value: "e", field: "e", row: 1 }]);
  });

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
