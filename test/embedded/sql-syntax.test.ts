// Each rule of SQL that decides where a string is, what it holds, and which column it belongs to.
import { describe, expect, test } from "vitest";
import { chunked, packet } from "../support/helpers.js";
import {
  extracted,
  migrated,
  mysql,
  MYSQL_DUMP,
  P,
  PG_DUMP,
  sql,
  valuesIn,
} from "../support/migrate.js";

const { raw } = String;
const A = sql(P("a"));
const BAD = sql(packet("<number>x</number>"));
const [PG, MY, LITE, MS] = [PG_DUMP, MYSQL_DUMP, "PRAGMA foreign_keys=OFF;\n", "USE [d]\nGO\n"];
const insert = (values) => `INSERT INTO t VALUES (${values});\n`;
const hex = (text) => Buffer.from(text).toString("hex");

/** Each packet as `table.field:row`, which must not depend on how the input is cut. */
async function placesIn(input) {
  const found = await extracted(input);
  expect(await extracted(chunked(input, 5))).toEqual(found);
  return found.map(({ table = "", field = "", row = "" }) => `${table}.${field}:${row}`).join(" ");
}

test.each([
  [PG, "-- it's\n"],
  [PG, "SELECT 1--it's\n;"],
  [PG, "/* a /* it's */ b's ' */"],
  [PG, "/* a /* b */ it's */"],
  [PG, "SELECT 1\n# 'a\n';"],
  [PG, "SELECT $$it's$$, $a$ $$ ' $a$, $_b1$'$_b1$;"],
  [PG, "SELECT a$b$, $1, 'c';"],
  [PG, `SELECT "it's", "a""'";`],
  [PG, raw`SELECT E'\'', e'\\', '\', U&'\';`],
  [PG, raw`SELECT type'\';`],
  [PG, "\\echo it's\n"],
  [PG, "SELECT a['[', ']''s'];"],
  [PG, "CREATE FUNCTION f() RETURNS int BEGIN ATOMIC END;"],
  [
    PG,
    `CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT CASE WHEN a THEN 1 END;\n${insert(1)}END;`,
  ],
  [PG, `CREATE RULE r AS ON INSERT TO u DO (SELECT 1;\n${insert(1)});`],
  [PG, "COPY u TO stdout;\n"],
  [PG, "COPY u FROM '/file';\n"],
  [PG, "COPY u FROM stdin;\nit's\n\\.\n"],
  [PG, "COPY u FROM stdin;\r\nit's\r\n\\.\r\n"],
  [PG, "COPY u FROM stdin;\na\\\n\\.\nit's\n\\.\n"],
  [PG, "COPY u FROM stdin;\n\\.x\nit's\n\\.\n"],
  [PG, 'COPY u FROM stdin CSV;\n"a\n\\.\nit\'s"\n\\.\n'],
  [MY, "SELECT 1 # it's\n;"],
  [MY, "SELECT 1 -- it's\n;"],
  [MY, "--it's\n"],
  [MY, "SELECT 1--'a\n';"],
  [MY, "/* a /* it's */"],
  [MY, "/*M!999999 it's */"],
  [MY, "/*!40101 SELECT '*/' */;"],
  [MY, "/*M!100100 SELECT '*/' */;"],
  [MY, raw`SELECT "\"'", '\'', ${"`it's`"};`],
  [MY, "SELECT $$, '$$';"],
  [MY, `DELIMITER $$\nCREATE PROCEDURE p() BEGIN SELECT 1;\n${insert(1)}END$$\nDELIMITER ;\n`],
  [MY, `delimiter //\nCREATE EVENT e DO BEGIN SELECT 4/2;\n${insert(1)}END//\ndelimiter ;\n`],
  [LITE, "# it's\n"],
  [LITE, "SELECT [it's];"],
  [LITE, "SELECT q'{it's}', q'(')', Q'<'>', nq'!'!';"],
  [LITE, "SELECT 1\n"],
  [MS, "SELECT [a]]'] \nGO\n"],
  [MS, `CREATE PROC p AS\n${insert(1).replace(";", "")}GO  \r\n`],
  [MS, `ALTER PROCEDURE p AS SELECT 1 AS\ngo_on\n${insert(1).replace(";", "")}go\n`],
])("%#: other SQL does not hide the first row after it: %j %j", async (header, before) => {
  const input = header + before + insert(header === MY ? mysql(P("a")) : A);
  expect(await placesIn(input)).toBe("t.1:1");
  expect((await migrated(input)).text.replaceAll('\\"a\\"', '"a"')).toBe(
    header + before + insert(`'"a"'`),
  );
});

test.each([
  ...["OR REPLACE INTO", "OR ROLLBACK INTO", "OR ABORT INTO", "OR FAIL INTO", "OR IGNORE INTO"].map(
    (words) => [`${LITE}INSERT ${words} t (d) VALUES (${A});`, "t.d:1"],
  ),
  ...["LOW_PRIORITY", "HIGH_PRIORITY IGNORE", "DELAYED"].map((words) => [
    `${MY}INSERT ${words} INTO t (d) VALUE (${A});`,
    "t.d:1",
  ]),
  [`${MY}REPLACE INTO t (d) VALUES ROW(1), row(${A});`, "t.d:2"],
  [`${MY}INSERT INTO t SET a = 1, d = ${A};`, "t.d:"],
  [`${MY}REPLACE t SET d = ${A};`, "t.d:"],
  [`${PG}UPDATE ONLY t SET d = ${A} WHERE a IN (${A});`, "t.d: t.:"],
  [`${PG}DELETE FROM t WHERE d = ${A};`, "t.:"],
  [`${PG}SELECT a = ${A};`, ".:"],
  ...["VIEW", "FUNCTION", "TRIGGER", "INDEX", "POLICY", "RULE", "DOMAIN", "SCHEMA"].map((kind) => [
    `${PG}CREATE OR REPLACE ${kind} v AS ${A};`,
    "v.:",
  ]),
  [`${PG}CREATE TABLE IF NOT EXISTS t (a text DEFAULT 1, d text DEFAULT ${A});`, "t.d:"],
  [`${PG}ALTER TABLE ONLY t ALTER COLUMN d SET DEFAULT ${A};`, "t.d:"],
  [`${PG}ALTER TABLE t ALTER a SET DEFAULT 1, ALTER d SET DEFAULT ${A};`, "t.d:"],
  [`${MS}ALTER TABLE [t] ADD DEFAULT (N${A}) FOR [d]\nGO\n`, "t.d:"],
  [`${MY}CREATE TABLE t (d text COMMENT ${A} DEFAULT 1);`, "t.:"],
  [`${PG}CREATE TABLE t (d text DEFAULT 1 CHECK ((d <> ${A})));`, "t.:"],
  ...[
    "CONSTRAINT c CHECK (a > 0)",
    "PRIMARY KEY (a)",
    "UNIQUE (a)",
    "FOREIGN KEY (a) REFERENCES u",
    "CHECK (a > 0)",
    "LIKE u",
    "EXCLUDE USING gist (a WITH =)",
    "EXCLUDE (a WITH =)",
    "PERIOD FOR p (a, a)",
  ].map((item) => [`${PG}CREATE TABLE t (a int, ${item}, d text);${insert(`1, ${A}`)}`, "t.d:1"]),
  ...["KEY", "INDEX", "FULLTEXT KEY", "SPATIAL KEY"].map((kind) => [
    `${MY}CREATE TABLE t (a int, ${kind} k (a), d text);${insert(`1, ${A}`)}`,
    "t.d:1",
  ]),
  ...["exclude", "period", "checked", "is_primary", "unlike"].map((name) => [
    `${PG}CREATE TABLE t (a int, ${name} text);${insert(`1, ${A}`)}`,
    `t.${name}:1`,
  ]),
  [`${MY}CREATE TABLE t (monkey int, keys_ text);${insert(`${A}, ${A}`)}`, "t.monkey:1 t.keys_:1"],
  [`${PG}CREATE TABLE t ("D" text, d text);${insert(`${A}, ${A}`)}`, "t.D:1 t.d:1"],
  [`${PG}CREATE TABLE t ("D" text, d text); INSERT INTO t (d) VALUES (${A});`, "t.d:1"],
  [`${MY}CREATE TABLE t (Data text); INSERT INTO T (DATA) VALUES (${A});`, "t.Data:1"],
  [`${PG}CREATE TABLE t ();ALTER TABLE t ADD d text;${insert(A)}`, "t.d:1"],
  ...["ADD", "ADD COLUMN", "ADD COLUMN IF NOT EXISTS"].map((add) => [
    `${PG}CREATE TABLE t (a int); ALTER TABLE t OWNER TO o, ${add} d text;${insert(`1, ${A}`)}`,
    "t.d:1",
  ]),
  [`${PG}CREATE TABLE t (d text); ALTER VIEW t ADD e text;${insert(A)}`, "t.d:1"],
  [`${PG}CREATE TABLE t (a int, b int);${insert(A)}`, "t.1:1"],
  [
    `${PG}CREATE TABLE t (g int GENERATED ALWAYS AS (1), d text);${insert(`1, ${A}), (${A}`)}`,
    "t.d:1 t.d:2",
  ],
  [`${PG}CREATE TABLE t (g int GENERATED ALWAYS AS IDENTITY, d text);${insert(A)}`, "t.1:1"],
  [
    `${PG}CREATE TABLE p (a int); CREATE TABLE q (d text); CREATE TABLE t (d text) INHERITS (p, q);${insert(`1, ${A}`)}`,
    "t.d:1",
  ],
  [`${PG}CREATE TABLE t (a text);${insert(A)}CREATE TABLE t (d text);${insert(A)}`, "t.a:1 t.d:1"],
  [`${PG}CREATE TABLE s.t (d text);${insert(A)}`, "s.t.d:1"],
  [`${PG}CREATE TABLE t (d text); INSERT INTO s.t VALUES (${A});`, "t.d:1"],
  [`${PG}CREATE TABLE s.t (d text); INSERT INTO other.t VALUES (${A});`, "other.t.1:1"],
  [`${MY}CREATE TABLE s.t (d text); INSERT INTO S.T VALUES (${A});`, "s.t.d:1"],
  [`${MY}CREATE TABLE t (d text); CREATE TABLE T (e text);${insert(A)}`, "t.d:1"],
  [`${MY}USE a; CREATE TABLE t (d text); USE b;${insert(A)}USE a;${insert(A)}`, "b.t.1:1 t.d:1"],
  [`${MY}USE a; CREATE TABLE T (d text); USE a;${insert(A)}`, "T.d:1"],
  ...["\\c b", "\\connect  b", '\\connect "b"', `\\connect -reuse-previous=on "dbname='b'"`].map(
    (command) => [`${PG}${insert(A)}${command}\n${insert(A)}`, "t.1:1 b.t.1:1"],
  ),
  [`(1, ${A}),\n(2, ${A});`, ".2:1 .2:2"],
  [`1,${A}\n-2,${A}\nNULL,${A}\n'a',\n${A}\n`, ".2:1 .2:2 .2:3 .2:4"],
])("%#: the packets of %j are at %s", async (input, places) => {
  expect(await placesIn(input)).toBe(places);
});

test.each([
  [PG, "E'", raw`\v\q\'''\\\101\61\x41\x9\u00e9\U0001F600`, "vq''\\A1A\té😀"],
  [PG, "U&'", raw`\00e9\+01F600\\''`, "é😀\\'"],
  [PG, "'", raw`\n''`, "\\n'"],
  [`${PG}SET standard_conforming_strings = off;`, "'", raw`\n`, "\n"],
  [`${PG}SET LOCAL standard_conforming_strings TO 'false';`, "'", raw`\n`, "\n"],
  [
    `${PG}SET standard_conforming_strings = off; SET standard_conforming_strings = on;`,
    "'",
    raw`\n`,
    "\\n",
  ],
  [MY, "'", raw`\t\n\f\v\%\_\q\"\'''""\\`, `\t\nfv\\%\\_q"''""\\`],
  [MY, "_utf8mb4'", raw`\n`, "\n"],
  [`${MY}SET @@SESSION.sql_mode := 'ANSI,NO_BACKSLASH_ESCAPES';`, "'", raw`\n`, "\\n"],
  [`${MY}SET a = 1, @@local.sql_mode = 'NO_BACKSLASH_ESCAPES';`, "'", raw`\n`, "\\n"],
  [
    `${MY}SET @@sql_mode = 'NO_BACKSLASH_ESCAPES'; SET @a = @@session.sql_mode, sql_mode = ''; SET sql_mode = @a;`,
    "'",
    raw`\n`,
    "\\n",
  ],
  [`${MY}SET @sql_mode = 'NO_BACKSLASH_ESCAPES';`, "'", raw`\n`, "\n"],
  [`${MY}SET GLOBAL sql_mode = 'NO_BACKSLASH_ESCAPES';`, "'", raw`\n`, "\n"],
])("%#: after %j, the string %s…%s…' holds %j", async (header, open, written, value) => {
  const [start, end] = A.slice(1).split(">a<");
  const [found] = await extracted(header + insert(`${open}${start}>${written}<${end}`));
  expect(found.value).toBe(value);
});

describe("JSON is written in the quoting of the packet that it replaces", () => {
  const text = P("'$$");
  test.each([
    [PG, `$$${P("&#36;$")}$$`, '$x$"$$"$x$'],
    [PG, `$a$${text}$a$`, `$a$"'$$"$a$`],
    [PG, `U&${sql(P(`'"`))}`, raw`U&'"''\\""'`],
    [PG, `E${sql(P(`'"`))}`, raw`E'"''\\""'`],
    [PG, sql(`\\x${hex(P("a"))}`), raw`'\x226122'`],
    [MY, `"${text}"`, raw`"\"\'$$\""`],
    [MY, `0x${hex(P("j"))}`, "0x226a22"],
    [LITE, `X'${hex(P("j")).toUpperCase()}'`, "X'226A22'"],
    [LITE, `replace(replace(${sql(P("a~b^"))},'~',char(10)),'^',char(9))`, raw`'"a\nb\t"'`],
    ...["CAST", "CONVERT", "TO_CLOB", "TO_NCLOB", "COALESCE", "IFNULL", "NULLIF", "ROW", ""].map(
      (name) => [LITE, `${name}(${A})`, `${name}('"a"')`],
    ),
  ])("%#: %j %j", async (header, cell, json) => {
    expect(await migrated(header + insert(cell))).toEqual({
      text: header + insert(json),
      skips: [],
    });
  });

  test.each([
    "IN",
    "AND",
    "OR",
    "NOT",
    "WHERE",
    "ON",
    "WHEN",
    "THEN",
    "ELSE",
    "AS",
    "RETURN",
    "SET",
    "SELECT",
  ])("%s (…) is not a call", async (keyword) => {
    expect((await migrated(`${PG}SELECT a ${keyword} (${A});`)).skips).toEqual([]);
  });
});

test.each([
  [`'a' || ${A}`, /joined/],
  [`'a' + ${A}`, /joined/],
  [`${A} + 'a'`, /joined/],
  [`'a' ${A}`, /joined/],
  [`${A}\n'a'`, /joined/],
  [`U&${A} UESCAPE '!'`, /joined/],
  [`(${A}) || 'a'`, /joined/],
  [`'a' || COALESCE(a, ${A})`, /joined/],
  [`CONCAT_WS(',', ${A})`, /joined/],
  [`CAST(${A} AS xml)`, /xml/],
  [`XMLPARSE(CONTENT ${A})`, /xml/],
  [`XMLPARSE(DOCUMENT ${A})`, /xml/],
  [`md5(CAST(${A} AS text))`, /md5\(\)/],
  [`md5(_utf8 ${A})`, /md5\(\)/],
  [`replace(${A}, 'a', 'b')`, /replace\(\)/],
  ...["recast", "caster", "within", "insert_"].map((name) => [`${name}(${A})`, RegExp(name)]),
])("a packet in %s is left as it is", async (expression, reason) => {
  const input = PG + insert(expression);
  expect(await migrated(input)).toEqual({ text: input, skips: [expect.stringMatching(reason)] });
});

test.each([
  ["", `1\t${P(raw`a\tb\\`)}`, "a\tb\\", raw`"a\\tb\\\\"`],
  [raw`DELIMITER E'\t'`, `1\t${P(raw`\101\x42`)}`, "AB", '"AB"'],
  ["DELIMITER AS '|'", `1|${P(raw`a\|b`)}`, "a|b", raw`"a\|b"`],
  ["CSV", `1,"${P(raw`\n`)}"`, "\\n", raw`"""\\n"""`],
  ["(FORMAT 'CSV', HEADER false)", `1,${P("a")}`, "a", '"""a"""'],
  ["(FORMAT csv, HEADER off, DELIMITER ';')", `1;${P("a")}`, "a", '"""a"""'],
  [`CSV HEADER QUOTE '"' ESCAPE '"'`, `a,b\n1,${P("a")}`, "a", '"""a"""'],
  [raw`CSV ESCAPE '\'`, `1,"${P(raw`\"\\`)}"`, '"\\', raw`"\"\\\"\\\\\""`],
])("COPY … %s", async (options, rows, value, json) => {
  const script = (text) => `${PG}COPY csv (header, d) FROM stdin ${options};\n${text}\n\\.\n`;
  expect(await extracted(script(rows))).toMatchObject([{ value, field: "d", row: 1 }]);
  expect((await migrated(script(rows))).text).toBe(script(rows.replace(/"?<wddx.*/, json)));
});

test.each([
  ["(a int, id int, d text); ALTER TABLE t ADD CONSTRAINT c PRIMARY KEY (ID)", "1, 2", 'key "2"'],
  ["(a int, id int PRIMARY KEY, d text, UNIQUE (a))", "1, -2.5", 'key "-2.5"'],
  ["(a int, id text PRIMARY KEY, d text)", "'a', 'b'::text", 'key "b"'],
  ["(a text, b int, d text)", "'12', 1", 'key "12"'],
  ["(a blob, b int, d text)", "X'12', 1", `key "X'12'"`],
  ["(a int, id text, d text)", "0x61, 'b'", 'key "0x61"'],
  ["(a int, id int, d text, PRIMARY KEY (id, other))", "1, 2", 'key "1"'],
  ["(a int, id int, d text PRIMARY KEY)", "1, 2", "row 1."],
])("in the table %s, the row (%s, …) is called %s", async (definition, values, key) => {
  const input = `${PG}CREATE TABLE t ${definition};${insert(`${values}, ${BAD}`)}`;
  await expect(migrated(input)).rejects.toThrow(key);
});

describe("the limit of a column", () => {
  /** The JSON has 4 characters, 5 UTF-16 units and 8 bytes. */
  const failureFor = (header, type, text = "é😀") =>
    migrated(`${header}CREATE TABLE t (d ${type});\n${insert(`N${sql(P(text))}`)}`).then(
      () => "fits",
      ({ message }) => message,
    );

  test.each([
    [PG, "varchar", 4, /4 characters.*varchar\(3\).*COLUMN d TYPE text;/],
    [PG, "pg_catalog.bpchar", 4, /bpchar\(3\)/],
    [PG, "national character", 4, /character\(3\)/],
    [PG, "nchar", 4, /nchar\(3\)/],
    [MY, "char", 4, /4 characters.*char\(3\).*MODIFY d longtext;/],
    [MY, "nvarchar", 4, /nvarchar\(3\)/],
    [MY, "varbinary", 8, /8 bytes.*MODIFY d longblob;/],
    [MS, "nchar", 5, /5 UTF-16 units.*nchar\(4\).*COLUMN d nvarchar\(max\);/],
    [MS, "varchar", 5, /COLUMN d nvarchar\(max\);/],
    [MS, "varbinary", 8, /8 bytes.*COLUMN d varbinary\(max\);/],
  ])("%#: %j %s(%i) is just enough", async (header, type, length, message) => {
    expect(await failureFor(header, `${type}(${length})`)).toBe("fits");
    expect(await failureFor(header, `${type}(${length - 1})`)).toMatch(message);
  });

  test.each([
    [PG, "varchar"],
    [PG, "varchar(1)[]"],
    [PG, "xml[]"],
    [PG, "my_char(1)"],
    [PG, "charge(1)"],
    [PG, "varchar(1)); ALTER TABLE t ALTER d SET DATA TYPE varchar(9"],
    [MY, "varchar(1)); ALTER TABLE t CHANGE COLUMN d d varchar(9"],
    [MY, "longtext"],
    [MY, "int(1)"],
    [MS, "nvarchar(max)"],
    [MS, "decimal(1)"],
  ])("%#: %j %s has none", async (header, type) => {
    expect(await failureFor(header, type)).toBe("fits");
  });

  test.each(["SET NOT NULL", "DROP NOT NULL", "SET DEFAULT 1", "ADD GENERATED ALWAYS AS IDENTITY"])(
    "stays after ALTER COLUMN d %s",
    async (action) => {
      const type = `xml); ALTER TABLE t ALTER COLUMN d ${action}, ADD CHECK (1`;
      expect(await failureFor(PG, type)).toMatch(/type xml/);
    },
  );

  test.each([
    ["tinytext", "é".repeat(126) + "a", /256 bytes/],
    ["tinyblob NOT NULL", "a".repeat(253), /256 bytes.*longblob NOT NULL;/],
    ["tinytext CHARSET latin1", "é".repeat(253), /256 characters.*SET latin1;/],
    ["tinytext COLLATE cp932_bin", "é".repeat(126) + "a", /256 bytes.*COLLATE cp932_bin;/],
    ["text", "a".repeat(65_533), /type text holds only 65535/],
  ])("in MySQL, %s holds as much as its type says", async (type, text, message) => {
    expect(await failureFor(MY, type, text)).toBe("fits");
    expect(await failureFor(MY, type, `${text}a`)).toMatch(message);
  });
});

test("a very long statement is read in parts, which keep its table", async () => {
  const filler = `a = '${"x".repeat(100_000)}', `.repeat(12);
  const input = `${PG}UPDATE t SET ${filler}d = ${A};\nUPDATE u SET e = ${A};`;
  const found = await extracted(chunked(input, 65_536), { maxBytes: 1000 });
  expect(found.map(({ table, field }) => `${table}.${field}`)).toEqual(["t.d", "u.e"]);
});

test("SQLite's marks for line breaks are undone in a string without any quote", async () => {
  const text = raw`<wddxPacket><data><string>a\nb</string></data></wddxPacket>`;
  const dump = raw`INSERT INTO t VALUES(replace('${text}','\n',char(10)));`;
  expect(await valuesIn(dump, { in: "sql" })).toEqual(["a\nb"]);
});
