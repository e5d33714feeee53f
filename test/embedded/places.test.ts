import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { asJson } from "../support/convert.js";
import { packet } from "../support/helpers.js";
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

const A = P("a");
const BAD = packet("<number>x</number>");
const placesIn = async (input, options) =>
  (await extracted(input, options)).map(({ table, field, row }) => [table, field, row]);

describe("every packet has a place", () => {
  test.each([
    [
      "COPY, in two schemas",
      `${PG_DUMP}COPY a.t (id, "My data") FROM stdin;\n1\t\\N\n2\t${A}\n\\.\nCOPY b.t (x) FROM stdin;\n\n${A}\n\\.\n`,
      [
        ["a.t", "My data", 2],
        ["b.t", "x", 2],
      ],
    ],
    [
      "several INSERTs, with the columns of CREATE TABLE",
      `${MYSQL_DUMP}CREATE TABLE \`a\`\`b\` (id int, \`d\` decimal(9,2), x text, KEY k (id));
      INSERT INTO \`a\`\`b\` VALUES (1,f(1,2),'),('),(2,0,${mysql(A)});INSERT INTO \`a\`\`b\` VALUES (3,0,${mysql(A)}) ON DUPLICATE KEY UPDATE id = VALUES(id);`,
      [
        ["a`b", "x", 2],
        ["a`b", "x", 3],
      ],
    ],
    [
      "a list of columns",
      `${PG_DUMP}CREATE TABLE T (a text, b text); INSERT INTO t (B, a) VALUES (${sql(A)}, NULL);`,
      [["t", "b", 1]],
    ],
    ["no names", `INSERT INTO t VALUES (1, ${sql(A)});`, [["t", 2, 1]]],
    [
      "a column named key",
      `${PG_DUMP}CREATE TABLE t (key text, index text); INSERT INTO t VALUES (1, ${sql(A)});`,
      [["t", "index", 1]],
    ],
    [
      "inherited columns",
      `${PG_DUMP}CREATE TABLE p (a text); CREATE TABLE t (b text) INHERITS (p); INSERT INTO t VALUES (${sql(A)}, 1);`,
      [["t", "a", 1]],
    ],
    [
      "a generated column, and a trigger's own INSERT",
      `PRAGMA x;\nCREATE TABLE t (a, g AS (a), b);\nCREATE TRIGGER r AFTER UPDATE ON t BEGIN\nSELECT 1;\nINSERT INTO t VALUES (1, 2);\nEND;\nINSERT INTO t VALUES (1, ${sql(A)});`,
      [["t", "b", 1]],
    ],
    [
      "the same table in two databases",
      `${MYSQL_DUMP}USE a; INSERT INTO t (x) VALUES (${mysql(A)}); USE b; INSERT INTO t (x) VALUES (${mysql(A)});`,
      [
        ["t", "x", 1],
        ["b.t", "x", 1],
      ],
    ],
    [
      "SQL Server, without semicolons",
      `USE [d]\r\nGO\r\nINSERT [dbo].[t] ([a b]) VALUES (NULL)\r\nINSERT [dbo].[t] ([a b]) VALUES (N${sql(A)})\r\nGO\r\n`,
      [["dbo.t", "a b", 2]],
    ],
    ["bare values", `1,'a',NULL\n2,'b',${sql(A)}\n`, [[undefined, 3, 2]]],
    ["a CSV's header", `id,data\n1,\n"2\n",${A}\n`, [[undefined, "data", 2]]],
    ["a header under a title", `Report,\nid,data\n1,${A}\n`, [[undefined, "data", 1]]],
    ["a CSV without one", `1,\n2,${A}\n`, [[undefined, 2, 2]]],
    ["a first row with a key and words", `1,ann,none\n2,bob,${A}\n`, [[undefined, 3, 2]]],
    ["a first row of words", `ann,admin,\nbob,user,${A}\n`, [[undefined, 3, 2]]],
    [
      "JSON",
      JSON.stringify({ users: [{ id: 1 }, { id: 2, "my data": A }] }),
      [["users", "my data", 2]],
    ],
    ["NDJSON", `{"id":1}\n${JSON.stringify({ id: 2, tags: [A] })}\n`, [[undefined, "tags", 2]]],
    [
      "mysqldump's XML",
      `<mysqldump><table_data name="t"><row></row><row><field name="d">${A.replaceAll("<", "&lt;")}</field></row></table_data>`,
      [["t", "d", 2]],
    ],
  ])("%s", async (_, input, places) => {
    expect(await placesIn(input)).toEqual(places);
    expect(await placesIn(input.match(/[^]{1,7}/g))).toEqual(places);
  });

  test.each([
    [
      `${MYSQL_DUMP}CREATE TABLE t (n int, d text, id text, PRIMARY KEY (id(9), n)); INSERT INTO t VALUES (7, ${mysql(BAD)}, 'it\\'s');`,
      `See t.d, row 1, key "it's, 7".`,
    ],
    [
      `${PG_DUMP}CREATE TABLE t (n int, d text, id int PRIMARY KEY);\nCOPY t (n, d, id) FROM stdin;\n7\t${BAD}\t9\n\\.\n`,
      'See t.d, row 1, key "9".',
    ],
    [`id,data\nann,${BAD}\n`, 'See data, row 1, key "ann".'],
    [JSON.stringify([{ id: 7, data: BAD }]), 'See data, row 1, key "7".'],
  ])(
    "%#: errors and warnings give the primary key, or else the first cell",
    async (input, place) => {
      await expect(migrated(input)).rejects.toThrow(place);
      expect((await migrated(input, { skipBad: true })).skips).toEqual([
        expect.stringContaining(place),
      ]);
    },
  );
});

describe("only and except", () => {
  const dump = `${PG_DUMP}COPY public.prefs (data, old) FROM stdin;\n${P("1")}\t${P("2")}\n\\.\nCOPY public.logs (data, broken) FROM stdin;\n${P("3")}\t${BAD}\n\\.\n`;

  test.each([
    [{ only: ["data"] }, ["1", "3"]],
    [{ only: ["PREFS.data"] }, ["1"]],
    [{ only: ["public.logs.data", "old"] }, ["2", "3"]],
    [{ only: ["prefs.*"] }, ["1", "2"]],
    [{ only: ["*"], except: ["*.b*", "logs.data"] }, ["1", "2"]],
    [{ except: ["broken", "p*"] }, ["1", "2", "3"]],
  ])("%j", async (options, values) => {
    expect(await valuesIn(dump, options)).toEqual(values);
    expect(await asJson(dump, { ...options, all: true })).toEqual(values);
    const { text, skips } = await migrated(dump, { ...options, requireAll: true });
    expect([[...text.matchAll(/"(\d)"/g)].map(([, value]) => value), skips]).toEqual([values, []]);
  });

  test("a column without a name goes by its number", async () => {
    expect(await valuesIn(`${P("1")},${P("2")}\n`, { only: ["2"] })).toEqual(["2"]);
  });

  test("a pattern that matches nothing is an error that lists the columns", async () => {
    await expect(migrated(dump, { only: ["data", "dat"] })).rejects.toThrow(
      /"dat" matches no column.*public.prefs.data, public.prefs.old, public.logs.data, public.logs.broken/,
    );
  });

  test("they must be lists", async () => {
    await expect(valuesIn(dump, { only: "data" })).rejects.toThrow(/an array of columns/);
  });
});

describe("JSON that its column cannot hold is a bad packet", () => {
  const quotes = (count) => P('"'.repeat(count));
  const inMysql = (type, cell) =>
    `${MYSQL_DUMP}CREATE TABLE \`t\` (\`d\` ${type}) CHARSET=utf8mb4; INSERT INTO t VALUES (${mysql(cell)});`;
  const inPostgres = (type, cell, alter = "") =>
    `${PG_DUMP}CREATE TABLE public."T" (d ${type});${alter} INSERT INTO public."T" VALUES (${sql(cell)});`;

  test.each([
    [
      inMysql("varchar(200) COLLATE utf8mb4_bin NOT NULL DEFAULT ''", quotes(110)),
      /222 characters.*only 200.*ALTER TABLE `t` MODIFY `d` longtext COLLATE utf8mb4_bin NOT NULL DEFAULT '';/,
    ],
    [inMysql("tinytext", P("é".repeat(127))), /256 bytes.*only 255/],
    [
      inPostgres("character varying(199)", quotes(99)),
      /ALTER TABLE public."T" ALTER COLUMN d TYPE text;/,
    ],
    [inPostgres("xml", A), /type xml cannot hold JSON/],
    [
      `CREATE TABLE [t] ([d] [nvarchar](3) NOT NULL)\nGO\nINSERT [t] VALUES (N${sql(P("😀"))})`,
      /4 UTF-16 units.*nvarchar\(max\) NOT NULL/,
    ],
  ])("%#: with the statement that mends it", async (input, message) => {
    await expect(migrated(input)).rejects.toThrow(message);
    expect((await migrated(input, { skipBad: true })).text).toBe(input);
  });

  test.each([
    inMysql("varchar(200)", quotes(99)),
    inMysql("varchar(100)", P("😀".repeat(98))),
    inPostgres("character(3)", `${A}   `),
    inPostgres("xml", A, ' ALTER TABLE public."T" ALTER COLUMN d TYPE text;'),
    inMysql("varchar(9)", quotes(99)).replace("INSERT", "ALTER TABLE t MODIFY d longtext; INSERT"),
    `PRAGMA x; CREATE TABLE t (d varchar(1)); INSERT INTO t VALUES (${sql(A)});`,
  ])("%#: JSON that just fits, or a column without a limit, passes", async (input) => {
    expect((await migrated(input)).text).not.toContain("wddxPacket");
  });
});

test("requireAll fails on a skip, and on a file without packets", async () => {
  const requireAll = true;
  await expect(migrated(`1,${A}\n2,see ${A}\n`, { requireAll })).rejects.toThrow(
    /1 packet would be skipped/,
  );
  await expect(migrated("1,a\n", { requireAll })).rejects.toThrow(/No packet was found/);
  await expect(migrated('1,"a:1:{i:0;i:1;}"\n', { requireAll })).rejects.toThrow(
    /from: "php-serialize"/,
  );
});

describe("gzip", () => {
  const zipped = gzipSync(`1,${A}\n`);

  test("is known by its bytes, wherever the chunks are cut", async () => {
    expect(await valuesIn(Array.from(zipped, (byte) => Uint8Array.of(byte)))).toEqual(["a"]);
    expect(await valuesIn(Buffer.concat([zipped, zipped]))).toEqual(["a", "a"]);
  });

  test("with zeros between two members is refused, and zeros at its end are padding", async () => {
    const zero = Buffer.alloc(1);
    for (const chunks of [[zipped, zero, zipped], [Buffer.concat([zipped, zero, zipped])]])
      await expect(valuesIn(chunks)).rejects.toThrow("More bytes follow");
    expect(await valuesIn([zipped, zipped, zero, zero])).toEqual(["a", "a"]);
  });

  test("that is cut or corrupt is refused", async () => {
    await expect(valuesIn(zipped.subarray(0, -5))).rejects.toMatchObject({ code: "TRUNCATED" });
    await expect(valuesIn(Buffer.from(zipped).fill(0, zipped.length - 8))).rejects.toThrow(
      /corrupt gzip/,
    );
  });

  test("counts against the limits as it is unpacked", async () => {
    await expect(
      valuesIn(gzipSync(`1,"${"x".repeat(3e6)}`), {
        fileName: "a.csv.gz",
        in: "csv",
        maxBytes: 1e5,
      }),
    ).rejects.toMatchObject({
      code: "LIMIT_EXCEEDED",
    });
  });
});
