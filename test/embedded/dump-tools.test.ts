// Files in the styles of tools that the tests against real servers do not run.
import { expect, test } from "vitest";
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
const A = P("a");
const PATH = P(raw`C:\temp`);

test.each([
  `<html><!-- decode the wddxPacket --><p>${A}</p></html>`,
  `<rows><wddxPacketId>1</wddxPacketId><b>${A}</b></rows>`,
  `${PG_DUMP}COPY t (note, wddxpacket) FROM stdin;\n\t${A}\n\\.\n`,
  `id,d\n1,"${"x".repeat(70_000)}"\n2,"${A}"\n`,
  `${PG_DUMP}CREATE TRIGGER x BEFORE UPDATE OF begin ON t EXECUTE FUNCTION f();\nCOPY t FROM stdin;\n${A}\n\\.\n`,
  `${MYSQL_DUMP}CREATE TABLE t (a enum(${mysql(A)}));`,
  `USE [d]\nGO\nINSERT [dbo].[1st's] ([% a]) VALUES (N${sql(A)})`,
])("%#: the one packet is rewritten", async (input) => {
  const { text, skips } = await migrated(input, { requireAll: true });
  expect([text.includes("<string>"), skips]).toEqual([false, []]);
});

const heidi = (server) =>
  `-- Server version: ${server}\n-- HeidiSQL Version: 12.0\n/*!40101 SET NAMES  */;\n`;

test.each([
  [heidi("PostgreSQL 14.2"), sql],
  [heidi("Microsoft SQL Server 2019"), sql],
  [heidi("3.34.0"), sql],
  [heidi("8.0.30 - MySQL Community Server"), mysql],
  ["-- exported for the phpMyAdmin replacement\nSELECT E'';\n", sql],
  [`mysqldump: [Warning] Using a password can be insecure.\n${MYSQL_DUMP}`, mysql],
  ["BEGIN TRANSACTION;\nINSERT INTO `t` VALUES (1);\n", sql],
])("the header %j decides the quoting", async (header, spell) => {
  expect(await valuesIn(`${header}INSERT INTO t VALUES (${spell(PATH)});`)).toEqual([raw`C:\temp`]);
});

test.each([
  [
    `${PG_DUMP}CREATE TABLE t (id int, d text); INSERT INTO t OVERRIDING SYSTEM VALUE VALUES (1, ${sql(A)});`,
    "t",
    "d",
  ],
  [`${PG_DUMP}INSERT INTO public.value (d) VALUES (${sql(A)});`, "public.value", "d"],
  [`${PG_DUMP}INSERT INTO t (tags, d) VALUES (ARRAY['a', 'b'], ${sql(A)});`, "t", "d"],
  [`INSERT INTO t (tags, d) VALUES (ARRAY[[1], [2]], ${sql(A)}::text);`, "t", "d"],
  [
    `USE [d]\nGO\nINSERT [dbo].[2019 Übung] ([Änderung]) VALUES (N${sql(A)})`,
    "dbo.2019 Übung",
    "Änderung",
  ],
  [`id,2019,custom_10001,data\n1,2,3,${A}\n`, undefined, "data"],
  [`id,wddxPacket\n1,${A}\n`, undefined, "wddxPacket"],
  [
    JSON.stringify([{ type: "table", name: "t", database: "d", data: [{ id: 1, d: A }] }]),
    "t",
    "d",
  ],
])("%#: the packet is in the first row of its column", async (input, table, field) => {
  const [found] = await extracted(input);
  expect([found.table, found.field, found.row]).toEqual([table, field, 1]);
});

test.each([
  "CREATE DOMAIN public.a AS xml; CREATE DOMAIN public.b AS public.a; CREATE TABLE t (d public.b);",
  "CREATE DOMAIN short AS character varying(2) NOT NULL; CREATE TABLE t (d short);",
  "CREATE TYPE ty AS (d xml); CREATE TABLE t OF ty;",
  "CREATE TABLE p (d xml) PARTITION BY HASH (d); CREATE TABLE t PARTITION OF p DEFAULT;",
])("the type of a column is known after %s", async (schema) => {
  await expect(migrated(`${PG_DUMP}${schema} INSERT INTO t VALUES (${sql(A)});`)).rejects.toThrow(
    /cannot hold JSON|holds only 2/,
  );
});

test.each([
  [
    `${PG_DUMP}CREATE TABLE t (d unknown_type); INSERT INTO t VALUES (${sql(P(raw`\303\251`))});`,
    /bytea_output/,
  ],
  [`${PG_DUMP}INSERT INTO t VALUES (xml ${sql(A)});`, /cast to xml/],
  [`USE [d]\nGO\nINSERT [t] VALUES (CONVERT(xml, N${sql(A)}, 1))`, /cast to xml/],
  [`INSERT INTO SYSTEM_LOB_STREAM VALUES(0, 0, ${sql(A.slice(0, 50))}, NULL);`, /in pieces/],
])("%s is skipped", async (input, reason) => {
  expect(await migrated(input)).toEqual({ text: input, skips: [expect.stringMatching(reason)] });
});

test("a string that is cast to bytea has bytea's escapes", async () => {
  const script = (text) => `${PG_DUMP}INSERT INTO t VALUES (${sql(text)}::bytea);`;
  expect((await migrated(script(P(raw`a\\b`)))).text).toBe(script(raw`"a\\\\b"`));
});

test("PHP's fputcsv leaves a quote after a backslash single", async () => {
  const rows = (note, cell) => `id,note,data\n1,"${note}","${cell}"\n`;
  const [input, output] = [P('3"" nail'), raw`""3\" nail""`];
  expect((await migrated(rows(raw`a\"b`, input))).text).toBe(rows(raw`a\"b`, output));
  // Without a doubled quote, MySQL could have written it too.
  await expect(migrated(rows(raw`a\"b`, A))).rejects.toThrow(/in: "csv".* in: "mysql"/);
  expect((await migrated(rows(raw`a\"b`, A), { in: "csv" })).text).toBe(rows(raw`a\"b`, '""a""'));
});

test("comments need not fit in memory", async () => {
  const comments = `-- ${"x".repeat(1000)}\n`.repeat(1500);
  expect(await valuesIn(`${PG_DUMP}${comments}SELECT ${sql(A)};`, { maxBytes: 1000 })).toEqual([
    "a",
  ]);
});

test("a packet of ten million characters overflows no pattern's stack", async () => {
  const text = "x".repeat(1e7);
  expect((await valuesIn(P(text)))[0].length).toBe(text.length);
});

test("the warning about a CHECK names serialize() when that is what is migrated", async () => {
  const dump = `${PG_DUMP}CREATE TABLE t (d text CHECK (d LIKE 'a:1%'));`;
  const { skips } = await migrated(dump, { from: "php-serialize" });
  expect(skips).toEqual([expect.stringContaining("A CHECK mentions the syntax of serialize()")]);
});
