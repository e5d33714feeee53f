// What could go wrong between a migration that succeeds and the restored database.
import { describe, expect, test } from "vitest";
import { migrate } from "wddx/convert";
import { converted } from "../support/convert.js";
import { chunked, collect, latin1 } from "../support/helpers.js";
import { migrated, mysql, MYSQL_DUMP, P, PG_DUMP, sql, valuesIn } from "../support/migrate.js";

const { raw } = String;
const A = P("a");
const quotes = (count) => P('"'.repeat(count));

async function warningsOf(input, options?) {
  const reasons = [];
  await collect(migrate(input, { ...options, onWarning: ({ reason }) => reasons.push(reason) }));
  return reasons;
}

describe("a character that the old cell held raw stays raw", () => {
  const copy = (cell) => `${PG_DUMP}COPY t FROM stdin;\n${cell}\n\\.\n`;

  test.each([
    ["Ã\x81\x7f\x9f\u2028\u2029", "Ã\x81\x7f\x9f\u2028\u2029"],
    ["\x81&#130;", "\x81\\\\u0082"],
    ["\x81\\\\u0081", "\x81\\\\\\\\u0081"],
  ])("%j", async (text, json) => {
    expect((await migrated(copy(P(text)))).text).toBe(copy(`"${json}"`));
  });

  test("in a legacy encoding too", async () => {
    const dump = (cell) =>
      `-- MySQL dump\nSET NAMES latin1;\nINSERT INTO t VALUES (${mysql(cell)});`;
    expect((await migrated(latin1(dump(P("\xe9\x81"))))).text).toBe(dump('"\xe9\x81"'));
  });
});

describe("the size of a column", () => {
  const dump = (type, cell, names = "utf8mb4") =>
    `-- MySQL dump\nSET NAMES ${names};\nCREATE TABLE t (d ${type});\nINSERT INTO t VALUES (${mysql(cell)});`;

  test.each([
    ["tinytext CHARSET utf16", "😀" + "a".repeat(123), "utf8mb4"],
    ["tinytext CHARSET ucs2", "a".repeat(125), "utf8mb4"],
    ["tinytext CHARSET utf32", "a".repeat(61), "utf8mb4"],
    ["tinytext CHARSET big5", "日".repeat(126) + "a", "utf8mb4"],
    ["tinytext CHARSET cp932", "ｱ".repeat(251) + "日", "utf8mb4"],
    ["tinytext CHARSET dec8", "é".repeat(253), "utf8mb4"],
    ["varchar(10) CHARSET latin1", "é".repeat(4), "latin1"],
    ["varchar(10) CHARSET latin1", "é".repeat(4), "binary"],
    ["varchar(10) CHARSET utf8mb4", "é".repeat(8), "binary"],
  ])("%s is just enough for %j under %s", async (type, text, names) => {
    expect(await warningsOf(dump(type, P(text), names))).toEqual([]);
    await expect(migrated(dump(type, P(`${text}a`), names))).rejects.toThrow("holds only");
  });

  test("counts bytes in a database of SQL_ASCII", async () => {
    const input = `${PG_DUMP}SET client_encoding = 'SQL_ASCII'; CREATE TABLE t (d varchar(3)); INSERT INTO t VALUES (${sql(P("é"))});`;
    await expect(migrated(input)).rejects.toThrow("4 bytes");
  });

  const unknown = [
    (cell) => `${MYSQL_DUMP}INSERT INTO t VALUES (${mysql(cell)});`,
    (cell) => `${PG_DUMP}CREATE TABLE t (d some_domain); INSERT INTO t VALUES (${sql(cell)});`,
    (cell) => `id,d\n1,"${cell.replaceAll('"', '""')}"\n`,
    (cell) => dump("tinytext CHARSET ujis", cell),
    (cell) => dump("tinytext", cell),
  ];

  test.each(unknown)("%#: is a warning if it is unknown and the JSON is longer", async (fileOf) => {
    expect(await warningsOf(fileOf(quotes(100)))).toEqual([
      expect.stringContaining("size is unknown"),
    ]);
    expect(await warningsOf(fileOf(quotes(50)))).toEqual([]);
  });

  test.each([
    dump("longtext", quotes(100)),
    dump("text", quotes(100)),
    `${PG_DUMP}CREATE TABLE t (d text); INSERT INTO t VALUES (${sql(quotes(100))});`,
    `PRAGMA a;\nINSERT INTO t VALUES (${sql(quotes(100))});`,
    `got ${quotes(100)}`,
  ])("%#: is no warning if there is surely room", async (input) => {
    expect(await warningsOf(input)).toEqual([]);
  });
});

describe("the advice for a column that is too small", () => {
  const adviceFor = (header, schema) =>
    migrated(`${header}${schema};\nINSERT INTO t (d) VALUES (${sql(A)});`).catch(
      ({ reason }) => reason,
    );

  test.each([
    [MYSQL_DUMP, "CREATE TABLE t (d char(1), UNIQUE KEY k (d))"],
    [MYSQL_DUMP, "CREATE TABLE t (d char(1) PRIMARY KEY)"],
    [MYSQL_DUMP, "CREATE TABLE t (d char(1) /*M!100301 COMPRESSED*/ DEFAULT NULL)"],
    [MYSQL_DUMP, "CREATE TABLE t (d char(1)) PARTITION BY KEY (d)"],
    [MYSQL_DUMP, "CREATE TABLE t (d char(1)) WITH SYSTEM VERSIONING"],
    [MYSQL_DUMP, "CREATE TABLE t (d char(1)); CREATE TABLE u (e char(1) REFERENCES t (d))"],
    [MYSQL_DUMP, "CREATE TABLE t (d char(1) COMMENT 'a\nb')"],
    ["-- phpMyAdmin SQL Dump\n", "CREATE TABLE t (d char(1))"],
    [PG_DUMP, "CREATE TABLE p (d xml); CREATE TABLE t () INHERITS (p)"],
    [PG_DUMP, "CREATE TABLE t (d xml); CREATE VIEW v AS SELECT t.d FROM public.t"],
    [
      PG_DUMP,
      "CREATE TABLE t (d xml); CREATE TABLE c () INHERITS (t); CREATE VIEW v AS SELECT d FROM c",
    ],
  ])("%#: is a plain sentence after %j %s", async (header, schema) => {
    expect(await adviceFor(header, schema)).toMatch(/Give the column a type(?!.*ALTER)/);
  });

  test.each([
    [MYSQL_DUMP, "CREATE TABLE t (id int, d char(1), KEY k (id)); CREATE TABLE u (d int, KEY (d))"],
    [PG_DUMP, "CREATE TABLE t (id int, d xml); CREATE VIEW v AS SELECT id FROM t"],
  ])("%#: is a statement after %j %s", async (header, schema) => {
    expect(await adviceFor(header, schema)).toContain("ALTER TABLE t");
  });
});

describe("SQL that mentions packets", () => {
  const path = "'/wddxPacket/data/string'";

  test.each([
    [`${MYSQL_DUMP}CREATE TABLE t (d text, g text AS (extractvalue(d, ${path})));`, "t (TABLE)"],
    [`${MYSQL_DUMP}/*!50001 CREATE VIEW v AS SELECT extractvalue(d, ${path}) */;`, "v (VIEW)"],
    [`${PG_DUMP}CREATE INDEX i ON t (d) WHERE d LIKE '<wddxPacket%';`, "i (INDEX)"],
    [`${PG_DUMP}CREATE FUNCTION f() AS $$ SELECT xpath(${path}, d) $$;`, "f (FUNCTION)"],
    [`${PG_DUMP}UPDATE t SET a = xpath(${path}, d);`, "t (UPDATE)"],
  ])("%s gets a warning", async (input, place) => {
    expect(await warningsOf(input)).toEqual([
      expect.stringMatching(/^A statement mentions wddxPacket/),
    ]);
    expect(String(await warningsOf(input))).toContain(place);
  });

  test("gets it although only another column is wanted", async () => {
    const input = `${PG_DUMP}CREATE VIEW v AS SELECT d = ${sql(A)}; INSERT INTO t (d) VALUES (${sql(A)});`;
    expect(await warningsOf(input, { only: ["t.d"] })).toHaveLength(1);
  });

  test.each([
    `CREATE TABLE t (d text DEFAULT ${sql(A)});`,
    "-- wddxPacket\nCREATE VIEW v AS SELECT 'a';",
    "INSERT INTO t VALUES ('wddxPacket');",
  ])("%s gets none", async (script) => {
    expect(await warningsOf(PG_DUMP + script)).toEqual([]);
  });
});

describe("a packet in an encoding that is not rewritten counts as skipped", () => {
  const hex = (bytes) => Buffer.from(bytes).toString("hex").toUpperCase();
  const base64 = (bytes) => Buffer.from(bytes).toString("base64");
  const wide = (text) => Buffer.from(text, "utf16le");
  const insert = (value) => `${MYSQL_DUMP}INSERT INTO t VALUES (${value});`;

  test.each([
    `<row><field name="d" xsi:type="xs:hexBinary">${hex(A)}</field></row>`,
    ...[wide(A), wide(A).swap16(), wide(`\ufeff${P("é")}`), wide(P("é"))].map((bytes) =>
      insert(`0x${hex(bytes)}`),
    ),
    insert(`0x${hex(A).replace(/../g, "000000$&")}`),
    insert(mysql(A).replace(/[<wd]/g, "$&\\0")),
    ...["", " ", "  "].flatMap((lead) => [
      insert(`FROM_BASE64('${base64(lead + A)}')`),
      `id,d\n1,${base64(wide(lead + A))}\n`,
    ]),
    JSON.stringify([{ d: base64(A) }]),
    `got ${base64(A)} and more\n`,
    `got ${hex(A)} and more\n`,
  ])("%s", async (input) => {
    expect(await migrated(input)).toEqual({
      text: input,
      skips: [expect.stringContaining("is encoded")],
    });
    await expect(migrated(input, { requireAll: true })).rejects.toThrow(
      "1 packet would be skipped",
    );
  });

  test("wherever the chunks are cut", async () => {
    const input = `${"-".repeat(66_000)}\n${`got ${base64(A)} ${hex(wide(A))}\n`.repeat(3)}`;
    const chunks = [input.slice(0, 66_000), ...chunked(input.slice(66_000), 7)];
    expect((await migrated(chunks)).skips).toHaveLength(6);
  });

  test.each([
    "a:1:{i:0;i:1;}",
    "a:10:{",
    "a:100:{",
    'O:8:"stdClass":0:{}',
    'O:10:"Collection":0:{}',
  ])("as does %s", async (value) => {
    const input = `<a><b>${base64(value)}</b><b>${hex(value)}</b></a>`;
    expect((await migrated(input, { from: "php-serialize" })).skips).toHaveLength(2);
  });

  test("but not the binary of another packet", async () => {
    const outer = A.replace("<string>a</string>", `<binary>${base64(A)}</binary>`);
    expect(await migrated(`got ${outer}`)).toEqual({ text: `got "${base64(A)}"`, skips: [] });
  });
});

test.each(["constructor", "__proto__"])(
  "SET NAMES %s is only an unknown encoding",
  async (name) => {
    const row = `INSERT INTO t VALUES (${sql(A)});`;
    expect(await valuesIn(`SET NAMES ${name};\n${row}`)).toEqual(["a"]);
  },
);

test("nested parses the packets inside serialize(), and says that it parses nothing else", async () => {
  const inner = "a:1:{i:0;i:1;}";
  const value = `a:2:{i:0;s:${A.length}:"${A}";i:1;s:${inner.length}:"${inner}";}`;
  const options = { from: "php-serialize", nested: true };
  const skip = expect.stringContaining("only WDDX packets");
  expect(await migrated(value, options)).toEqual({ text: raw`["a","${inner}"]`, skips: [skip] });
  expect((await converted(value, options)).warnings).toMatchObject([{ reason: skip, path: [1] }]);
  expect((await migrated(value, { from: "php-serialize" })).skips).toEqual([]);
});
