// Each rule of the files other than SQL scripts: how the kind is told, and where the cells are.
import { describe, expect, test } from "vitest";
import { Migration } from "../../src/embedded/migrate.js";
import { PACKETS } from "../../src/embedded/scan/payloads.js";
import { findRows } from "../../src/embedded/detect/separator.js";
import { chunked, collect, latin1, packet } from "../support/helpers.js";
import { extracted, migrated, P, PG_DUMP, sql, valuesIn } from "../support/migrate.js";

const { raw } = String;
const A = P("a");
const BAD = packet("<number>x</number>");
const escaped = (text, lessThan = "&lt;") => text.replaceAll("<", lessThan);
const hex = (text) => Buffer.from(text).toString("hex");

/** The result of a migration, which must not depend on how the input is cut. */
async function migratedAnyhow(input, options?) {
  const whole = await migrated(input, options);
  const pieces = await migrated(chunked(Buffer.from(input), 3), options);
  expect({ ...pieces, text: Buffer.from(pieces.text, "latin1").toString() }).toEqual(whole);
  return whole;
}

async function syntaxOf(input, options?) {
  const migration = new Migration(options);
  await collect(migration.run(input));
  return migration.packets.finder.candidates.title;
}

describe("the kind of file", () => {
  const PLAIN = "nothing to see\n";

  test.each([
    ["sql dump pgsql mysql SQL sql.gz", /SQL/],
    ["csv tsv tab", /CSV/],
    ["json ndjson jsonl har", /^JSON/],
    ["html htm xhtml xml cfm", /HTML/],
    ["php pl pm py rb js cjs mjs ts java cfc cs sh", /program/],
    ["txt log sql.txt csv.txt json.txt xml.txt php.txt", /^plain text$/],
  ])("follows the extensions %s", async (extensions, title) => {
    for (const extension of extensions.split(" "))
      expect(await syntaxOf(PLAIN, { fileName: `a.${extension}` }), extension).toMatch(title);
  });

  test.each([
    ...[
      "  INSERT  INTO t",
      "\treplace INTO t",
      "INSERT OR IGNORE INTO t",
      "INSERT IGNORE INTO t",
      'INSERT "t"',
      " CREATE  TABLE t",
      "DROP DATABASE d",
      "ALTER SCHEMA s",
      " UPDATE  ab  SET a = 1",
      " SELECT 'a'",
      "VALUES ( 12,  N'a')",
      "SELECT$$a$$",
      "COPY ab (a) FROM x",
      "BEGIN;",
      "BEGIN TRANSACTION;",
      "USE  `d`",
      "SET  ab = 1;",
    ].map((line) => [`note\n${line}\n`, /SQL/]),
    ...["we INSERT INTO t", "UPDATE the whole SET ", "SELECT one", "SET up", "USE it", "BEGIN"].map(
      (line) => [`note\n${line}\n`, /^plain text$/],
    ),
    ...[' [ { "a": 1 } ]', '[1, "a"]', '[null,"a"]', '[true,"a"]', "[[-1] , [2]]", '"a\\""\n'].map(
      (text) => [text, /^JSON$/],
    ),
    ...["[12:00] started\n", 'see {"a":1}\n', "see <b>\n", "<3 you\n"].map((text) => [
      text,
      /^plain text$/,
    ]),
    ...[" \n<ab>", "<a:b-c/>", "<a b>", "<?xml ?>", "<!-- -->", "\ufeff<a>"].map((text) => [
      text,
      /HTML/,
    ]),
    ["-- PostgreSQL database dump\n-- MySQL dump\n", /^PostgreSQL$/],
    ["-- MySQL dump\n-- PostgreSQL database dump\n", /^MySQL$/],
    ["SET standard_conforming_strings = on;\n", /^PostgreSQL$/],
    ["-- Adminer 4.8.1 PostgreSQL 14 dump\n", /^PostgreSQL$/],
    ["-- Adminer 4.8.1 MariaDB 10 dump\n", /^MySQL$/],
    ["-- MariaDB dump 10\n", /^MySQL$/],
    ["# phpMyAdmin MySQL-Dump\n", /^MySQL$/],
    ["# Sequel Ace SQL dump\n", /^MySQL$/],
    ["/*\n Source Server Type    : MariaDB\n*/\n", /^MySQL$/],
    ["/*M!100100 SET a = 1 */;\n", /^MySQL$/],
    ["Enter password: \nWarning: a b\n\n-- MySQL dump\n", /^MySQL$/],
    ["/****** Object:  Table ******/\n", /^SQL Server$/],
    ["SET ANSI_NULLS ON\n", /^SQL Server$/],
    ["SET IDENTITY_INSERT t ON\n", /^SQL Server$/],
    ["SELECT 1\nGO\n", /^SQL Server$/],
    ["INSERT INTO [t] VALUES (1)\n", /^SQL Server$/],
    ["note\n-- MySQL dump\n", /^plain text$/],
    ["INSERT INTO t VALUES ('\n-- PostgreSQL database dump\n');\n", /^(?!PostgreSQL$)/],
  ])("%j is read as %s", async (input, title) => {
    expect(await syntaxOf(input)).toMatch(title);
  });
});

describe("a header counts only at the start of a line", () => {
  test.each([
    ["PRAGMA a;", "SQLite"],
    ["BEGIN TRANSACTION;\n DROP TABLE t;", "SQLite"],
    ["BEGIN TRANSACTION;CREATE TABLE t (a);", "SQLite"],
    ["-- Server version:  3.34.10 ", "SQLite"],
    ["-- PostgreSQL database dump", "PostgreSQL"],
    ["-- Server version:  PostgreSQL", "PostgreSQL"],
    ["SET standard_conforming_strings = on;", "PostgreSQL"],
    ["/*!40101 */", "MySQL"],
    [" Source Server Type  : MySQL", "MySQL"],
    ["/** Object: */", "SQL Server"],
    ["-- Server version:  Microsoft SQL", "SQL Server"],
    ["GO\r", "SQL Server"],
    ["SET ANSI_NULLS ON", "SQL Server"],
    ["INSERT [t]", "SQL Server"],
    ["CREATE TABLE [t]", "SQL Server"],
    ["SET DATABASE GC 0", "HSQLDB"],
    ["CREATE SCHEMA PUBLIC AUTHORIZATION DBA", "HSQLDB"],
    ["CREATE SCHEMA PUBLIC AUTHORIZATION DBA\r", "HSQLDB"],
  ])("%j", async (line, title) => {
    expect(await syntaxOf(`--\n${line}\n`)).toBe(title);
    expect(await syntaxOf(`-- not ${line}\n`)).not.toBe(title);
  });

  test.each([
    ["GOTO a", "SQL Server"],
    ["-- Server version: 3.34.0-other", "SQLite"],
    ["CREATE SCHEMA PUBLIC AUTHORIZATION DBA2", "HSQLDB"],
  ])("and %j is none of %s", async (line, title) => {
    expect(await syntaxOf(`--\n${line}\n`)).not.toBe(title);
  });
});

describe("whether a file has rows", () => {
  const B = P("a,b");

  test.each([
    [`1,"  <?xml version='1.0'?>\n <!--c-->${A}"\n`, true],
    [`1\t<?xml version='1.0'?>\\n${A}\n`, true],
    [`${A}\\r\\n\t1\n`, true],
    [`"${A}"\n`, true],
    [`"a(",f(1),"${A}"\n`, true],
    [`"name"\n\\N\nNULL\n""\n\n${A}\n`, true],
    [`name\n"<?xml version='1.0'?>\n${A}"\n`, true],
    ['a\tb"\nc\t"d"e\nf\tg\n', true],
    ["a\tb\n", true],
    ["a,b\nc,d\n", true],
    [`a,b\n1,"see ${A}"\n`, true],
    [`a,b\n1,see ${A}\n`, true],
    [`a,b\nf(x,"${A}"\n`, true],
    ['1\t"a\n2\tb"\t\n3\tc\n', true],
    [`${A}\n"${P("a\nb")}"\n`, true],
    [`x=[1,"${A}"]\n`, false],
    [`x = {1,"${A}"}\n`, false],
    ["a,b\n", false],
    ["a, b\nc, d\n", false],
    ["12:00:00,123 a\n12:00:00,124 b\n", false],
    [`${A}, and more\n`, false],
    [`1,${A} and more\n`, false],
    [`x = [1,"${A}"]\n`, false],
    [`a,b,c\n1,see ${B}\n`, false],
    [`two words\n${A}\n${A}\n`, false],
    [`${A}\nNULLS\n`, false],
    [`${A}\n\n`, false],
    [`${A}\n${A}\nmore`, false],
  ])("%j: %s", (text, hasRows) => {
    expect(findRows(text, text.search(PACKETS.start), true, PACKETS).hasRows).toBe(hasRows);
  });

  test.each([
    [`a;b\n1;x,${A}\n`, ";"],
    [`a,b;c\n1,2;${A}\n`, ";"],
    [`a|b\n"${A}"|1\n`, "|"],
    [`${A}\n${A}\n`, undefined],
    [`${B}\n`, undefined],
  ])("the separator of %j is %j", (text, separator) => {
    expect(findRows(text, text.search(PACKETS.start), true, PACKETS).separator).toBe(separator);
  });
});

describe("tables", () => {
  test.each([
    ...[",", ";", "|", "\t", "~", "^", "\x01"].flatMap((separator) => [
      [`a${separator}d\n1${separator}${A}\n`, "d", 1],
      [`d${separator}a\n${A}${separator}1\n`, "d", 1],
    ]),
    [`sep=;\r\nd;a\r\n"${A}";1\r\n`, "d", 1],
    [`\ufeff"sep=;";;\nd;a\n"${A}";1\n`, "d", 1],
    [`\ufeffd,a\r${A},1\r`, "d", 1],
    [`a,d\n\n1,\n\n2,${A}`, "d", 2],
    [`a, d \n1, "${A}"\n`, "d", 1],
    [`,d\n1,${A}\n`, "d", 1],
    [`d\n\n"${A}"\n`, "d", 2],
    [`Title\nNote\na,d\n1,${A}\n`, "d", 1],
    ...["_d", "#d", "@d", "$d", "é", "abc", "nullable", "n".repeat(80)].map((name) => [
      `${name},${name}\n1,${A}\n`,
      name,
      1,
    ]),
    ...["NULL", "N;", "a:0:{}", "i:-1;", "f".repeat(32), "n".repeat(81), "1a"].map((cell) => [
      `${cell},d\n1,${A}\n`,
      2,
      2,
    ]),
    ...["0x1f", raw`\x1f`, raw`\N`].map((cell) => [`a,d,${cell}\n1,${A},1\n`, 2, 2]),
    [`a,d,1,2,3\n1,${A},1,2,3\n`, 2, 2],
    [`a,d,1,2\n1,${A},1,2\n`, "d", 1],
    [`a,2019,b\n1,${A},1\n`, "2019", 1],
    [`a,2019,b,1\n1,${A},1,1\n`, 2, 2],
    [`a,d\n1,0x${hex(A)}\n`, "d", 1],
    [`a,d\n1,\\x${hex(A)}\n`, "d", 1],
    [`1\t\\\\x${hex(A)}\n2\t\\N\n`, 2, 1],
    [`0x${hex(A)},1\n`, 1, 1],
  ])("in %j the packet is in the column %j, row %i", async (input, field, row) => {
    for (const source of [input, chunked(input, 3)])
      expect(await extracted(source)).toMatchObject([{ value: "a", field, row }]);
  });

  test("one column of hexadecimal may also be text, so it needs the option", async () => {
    const input = `NULL\n0x${hex(A)}\n`;
    await expect(valuesIn(input)).rejects.toThrow('in: "csv"');
    expect(await valuesIn(input, { in: "csv" })).toEqual(["a"]);
  });

  test.each([
    [`1,${packet("<number>1</number>")}\n`, "1,1\n"],
    [`1;${packet("<array length='1'><null/></array>")}\n`, "1;[null]\n"],
    [`1,${packet("<array length='2'><null/><null/></array>")}\n`, '1,"[null,null]"\n'],
  ])("a cell of %j gets quotes only if it needs them", async (input, text) => {
    expect(await migratedAnyhow(input)).toEqual({ text, skips: [] });
  });
});

describe("JSON", () => {
  test.each([
    [[[1], [2, A]], { field: 2, row: 2 }, "2"],
    [[[true, A]], { field: 2, row: 1 }, "true"],
    [[{}, { id: -1.5e30, d: { e: A } }], { field: "e", row: 2 }, "-1.5e+30"],
    [{ 'a"b': [{ id: "\\", "c\n": A }] }, { table: 'a"b', field: "c\n", row: 1 }, "\\"],
    [[{ a: 1, items: [{}, { id: 7, d: A }] }], { table: "items", field: "d", row: 2 }, "7"],
    [[{ type: "view", name: "n", data: [{ id: 7, d: A }] }], { table: "data" }, "7"],
    [[{ type: "table", name: "n", x: "y", data: [{ id: 7, d: A }] }], { table: "n" }, "7"],
  ])("the packet in %j has the place %j and the key %j", async (value, place, key) => {
    const input = JSON.stringify(value, null, 1);
    for (const source of [input, chunked(input, 2)]) {
      expect(await extracted(source, { in: "json" })).toMatchObject([place]);
    }
    await expect(migrated(chunked(input.replace(A, BAD), 2), { in: "json" })).rejects.toThrow(
      `key ${JSON.stringify(key)}`,
    );
  });

  test.each([[A], [[A]]])("a packet in %j is in no table", async (value) => {
    const [found] = await extracted(JSON.stringify(value), { in: "json" });
    expect(Object.keys(found)).toEqual(["value", "line", "column"]);
  });

  test.each(['{"a":["cut', "]}}, 1", '{"a":"\\\\"}'])(
    "the line %s does not affect the next",
    async (line) => {
      const input = `${line}\n{"d":"${A}"}\n`;
      expect(await extracted(input, { in: "json" })).toMatchObject([{ field: "d", line: 2 }]);
    },
  );
});

describe("HTML and XML", () => {
  const text = P("&lt;&gt;&amp;'");
  const markup = (content) => escaped(content.replaceAll("&", "&amp;"));

  test.each([
    [`<p>${markup(text)}</p>`, `<p>"&lt;&gt;&amp;'"</p>`],
    [`<p a = "${markup(text)}">`, '<p a = "&quot;&lt;&gt;&amp;&#39;&quot;">'],
    [`<p b=">" a='${markup(A).replaceAll("'", "&#39;")}'>`, `<p b=">" a='&quot;a&quot;'>`],
    [
      `<p a=${markup(A).replaceAll(" ", "&#32;").replaceAll(">", "&gt;")} b>`,
      '<p a="&quot;a&quot;" b>',
    ],
    [`<p><![CDATA[${P("]]&gt;")}]]></p>`, '<p><![CDATA["]]]]><![CDATA[>"]]></p>'],
    [`<p><![CDATA[${P("a]]><![CDATA[b")}]]></p>`, '<p><![CDATA["ab"]]></p>'],
    [`<a><pp b="c">\n ${A}\n </pp></a>`, '<a><pp b="c">\n "a"\n </pp></a>'],
    [`<a><!-- <script> --><b>${A}</b></a>`, '<a><!-- <script> --><b>"a"</b></a>'],
    [`<a><script/><b>${A}</b></a>`, '<a><script/><b>"a"</b></a>'],
    [`<a><script>"<!--"</SCRIPT><b>${A}</b>`, '<a><script>"<!--"</SCRIPT><b>"a"</b>'],
    [`<a><?php "<!--" ?><b>${A}</b>`, '<a><?php "<!--" ?><b>"a"</b>'],
    ...["noscript", "styles", "cf-card", "acf"].map((name) => [
      `<${name} a="${markup(A)}">${markup(A)}</${name}>`,
      `<${name} a="&quot;a&quot;">"a"</${name}>`,
    ]),
  ])("%s becomes %s", async (input, output) => {
    expect(await migratedAnyhow(input)).toEqual({ text: output, skips: [] });
  });

  test.each([
    [`<a><b/>${A}</a>`, /part of/],
    [`<a><b></b>${A}</a>`, /part of/],
    [`<a>${A}<b></b></a>`, /part of/],
    [`<a>${A} b</a>`, /part of/],
    [`<a><!-- ${A} --></a>`, /not inside/],
    [`<style>${A}</style>`, /script/],
    ...["cfscript", "cfsavecontent", "cfquery"].map((name) => [
      `<${name}>${A}</${name}>`,
      /program/,
    ]),
    [`<a><% x = "${A}" %></a>`, /program/],
    [`<a><?= "${A}" ?></a>`, /program/],
  ])("%s is left as it is", async (input, reason) => {
    expect(await migratedAnyhow(input)).toEqual({
      text: input,
      skips: [expect.stringMatching(reason)],
    });
  });

  test("mysqldump's rows have keys, and its tables end", async () => {
    const row = (id, cell) =>
      `<row><field name="i">${id}</field><field name="j">0</field><field name="&lt;">${escaped(cell)}</field></row>`;
    const dump = (cell) =>
      `<a><table_data name="t&amp;">${row(1, "")}${row("&amp;2", cell)}</table_data>${row(3, A)}</a>`;
    const [inside, outside] = await extracted(dump(A));
    expect([inside.table, inside.field, inside.row, outside.field]).toEqual([
      "t&",
      "<",
      2,
      undefined,
    ]);
    await expect(migrated(dump(BAD))).rejects.toThrow('key "&2"');
  });
});

describe("logs and addresses", () => {
  const encoded = encodeURIComponent(A).replaceAll("'", "%27");

  test.each([
    [`got <?xml version="1.0"?>\n <!-- c --> ${A} ok\n`, 'got "a" ok\n'],
    [`got <!DOCTYPE wddxPacket SYSTEM 'a'>${A} ok\n`, 'got "a" ok\n'],
    [`got <?xml version="1.0"?> and ${A} ok\n`, 'got <?xml version="1.0"?> and "a" ok\n'],
    [`\ufeff${A}`, '\ufeff"a"'],
    [`got \ufeff${A} ok\n`, 'got "a" ok\n'],
    [`3" nail\ngot "a\\"" ${A} ok\n`, '3" nail\ngot "a\\"" "a" ok\n'],
    [`got s:12:"abcdefghijkl"; ${A} ok\n`, 'got s:12:"abcdefghijkl"; "a" ok\n'],
    [`got { "b" : ["${A}"]} ok\n`, raw`got { "b" : ["\"a\""]} ok` + "\n"],
    [`got {"a":1, "b":"${escaped(A, raw`\u003c`)}"} ok`, raw`got {"a":1, "b":"\"a\""} ok`],
    ...["&lt;", "&#60;", "&#060;", "&#x3c;", "&#x003C;"].map((lessThan) => [
      `got ${escaped(A, lessThan).replaceAll(">", "&gt;")} ok\n`,
      "got &quot;a&quot; ok\n",
    ]),
    ...["", " ok", "&b=1", "#top", '" ok', "' ok", "; b=1"].map((after) => [
      `GET /?a=1&p=${encoded}${after}`,
      `GET /?a=1&p=%22a%22${after}`,
    ]),
    [`GET /?p=%20${encoded}`, "GET /?p=%20%22a%22"],
  ])("%j becomes %j", async (input, text) => {
    expect(await migratedAnyhow(input)).toEqual({ text, skips: [] });
  });

  test.each([
    [`p=${P("a b").replaceAll(" ", "+")}&q=1`, "p=%22a+b%22&q=1"],
    [`p=${P("a b+").replaceAll(" ", "%20")}&q=1`, "p=%22a%20b%2B%22&q=1"],
    [`p=${P("a%3Db")}&q=1`, "p=%22a%3Db%22&q=1"],
  ])('with in: "url", %s becomes %s', async (input, text) => {
    expect(await migratedAnyhow(input, { in: "url" })).toEqual({ text, skips: [] });
  });

  test.each([`got '${A} ok`, `got ${A}\` ok`, `got \`${A} ok`, `got "see ${A} ok"`])(
    "%s may be a quoted string, so it is left as it is",
    async (input) => {
      expect(await migratedAnyhow(input)).toEqual({ text: input, skips: [expect.any(String)] });
    },
  );

  test.each([
    encodeURIComponent(encoded),
    escaped(A).replaceAll("&", "&amp;"),
    JSON.stringify([JSON.stringify([escaped(A)])]),
  ])("a packet that is escaped more than once is read: %s", async (cell) => {
    expect(await valuesIn(`${PG_DUMP}SELECT ${sql(cell)};`)).toEqual(["a"]);
  });
});

describe("encodings", () => {
  test.each([
    ["cp932", "\x95\\", "表"],
    ["sjis", "\xe0\\\xb1", "濬ｱ"],
    ["gbk", "\x81\\", "乗"],
    ["gbk", "\x80", "€"],
    ["sjis", "\x9f\\\xfc\x4b\xa1", "歃黑｡"],
    ["gb18030", "\x81\x30\x84\x36", "¥"],
    ["gb18030", "\x81\\", "乗"],
    ["big5", "\xb3\\", "許"],
    ...["ujis", "eucjpms", "EUC_JP"].map((name) => [name, "\xa4\xa2", "あ"]),
    ...["euckr", "EUC_KR", "UHC"].map((name) => [name, "\xb0\xa1", "가"]),
    ["EUC_CN", "\xb0\xa1", "啊"],
    ["koi8r", "\xc4", "д"],
    ["koi8u", "\xa4", "є"],
    ["latin7", "\xe0", "ą"],
    ["LATIN9", "\xa4", "€"],
    ["LATIN10", "\xba", "ș"],
    ["tis620", "\xa1", "ก"],
    ["macroman", "\x8e", "é"],
    ["WIN1250", "\xb9", "ą"],
    ["ISO_8859_5", "\xd4", "д"],
    ["latin1", "\xe9", "é"],
    ["latin1", "\xc3\xa9", "é"],
    ...["SQL_ASCII", "binary", "UNICODE", "utf8mb4"].map((name) => [name, "\xc3\xa9", "é"]),
  ])("SET NAMES %s reads %j as %s, and writes the same bytes", async (name, bytes, value) => {
    const script = (cell) => `-- MySQL dump\nSET NAMES ${name};\nSELECT '${cell}';`;
    const input = latin1(script(P(bytes).replaceAll("'", "''")));
    expect(await valuesIn(input)).toEqual([value]);
    expect((await migrated(input)).text).toBe(script(`\\"${bytes}\\"`));
  });

  test.each([
    [` <?xml version='1.0'  encoding = "windows-1251"?><a>`, "д"],
    ["<?xml version='1.0' encoding='windows-1251'?><a>", "д"],
    [' <!DOCTYPE html>\n<meta charset="windows-1251"><a>', "д"],
    ['<html><meta content="text/html; charset=windows-1251"><a>', "д"],
    ["<html><body>charset=windows-1251<a>", "ä"],
    ["<p>charset=windows-1251<a>", "ä"],
  ])("after %j, the byte E4 is %s", async (start, value) => {
    expect(await valuesIn(latin1(`${start}${P("\xe4")}</a>`))).toEqual([value]);
  });

  test("the names and keys of a legacy file are decoded too", async () => {
    const input = (cell) => latin1(`id,\xe4\n\xe0,${cell}\n`);
    const options = { encoding: "windows-1251" };
    expect(await extracted(input(A), options)).toMatchObject([{ field: "д" }]);
    await expect(migrated(input(BAD), options)).rejects.toThrow('key "а"');
  });

  test.each([false, true])("UTF-16 stays UTF-16 (big-endian: %s)", async (isBigEndian) => {
    const encode = (text) => {
      const bytes = Buffer.from(`\ufeff1,${text}\n`, "utf16le");
      return isBigEndian ? bytes.swap16() : bytes;
    };
    const input = encode(P("é😀"));
    expect((await migrated(chunked(input, 3))).text).toBe(encode('"""é😀"""').toString("latin1"));
    await expect(migrated(input.subarray(0, -1))).rejects.toMatchObject({
      code: "INVALID_ENCODING",
    });
  });

  test.each([
    [latin1("\xff\xfe\0\0a\0\0\0"), {}],
    [latin1(A), { encoding: "iso-2022-jp" }],
    [latin1(`1,${P("\xe9")}\n`), { encoding: "utf-8" }],
  ])("%#: bytes that cannot be decoded are an error", async (input, options) => {
    await expect(valuesIn(input, options)).rejects.toMatchObject({ code: "INVALID_ENCODING" });
  });
});

describe("values of serialize()", () => {
  const from = "php-serialize";
  const VALUES = [
    ["N;", null],
    ["b:0;", false],
    ["i:-12;", -12],
    ["d:1.25;", 1.25],
    ['s:10:"abcdefghij";', "abcdefghij"],
    ['O:10:"Abcdefghij":0:{}', { php_class_name: "Abcdefghij" }],
    ['a:1:{i:0;s:13:"é語😀";}N";}', ['é語😀";}N']],
    ["a:2:{i:0;a:0:{}i:1;d:1.0E+25;}", [[], 1e25]],
    [
      `a:10:{${Array.from({ length: 10 }, (_, at) => `i:${at};b:1;`).join("")}}`,
      Array(10).fill(true),
    ],
    ['a:2:{i:0;O:10:"Abcdefghij":0:{}i:1;r:2;}', Array(2).fill({ php_class_name: "Abcdefghij" })],
  ];

  test.each(VALUES)("%s is found in a cell and in a log", async (text, value) => {
    for (const input of [`${PG_DUMP}SELECT ' ${text} ';`, `started\n${text}\nended\n`]) {
      expect(await valuesIn(input, { from })).toEqual([value]);
      expect(await valuesIn(chunked(input, 2), { from })).toEqual([value]);
    }
  });

  test.each(["i:1; and more", "see N;", "b:2;", "data:1:{"])("%j is only text", async (text) => {
    expect(await valuesIn(`${PG_DUMP}SELECT '${text}';`, { from })).toEqual([]);
  });

  test("one is found in an address and in hexadecimal", async () => {
    const text = "a:1:{i:0;i:7;}";
    expect(await valuesIn(`GET /?p=${encodeURIComponent(text)}&q`, { from })).toEqual([[7]]);
    expect(await valuesIn(`-- MySQL dump\nSELECT 0x${hex(text)};`, { from })).toEqual([[7]]);
    expect(await valuesIn(`0x${hex(text)},1\n`, { from })).toEqual([[7]]);
  });

  test("one is decoded in the encoding that its dump names", async () => {
    const input = latin1(`-- MySQL dump\nSET NAMES cp1251;\nSELECT 's:1:"\xe4";';`);
    expect(await valuesIn(input, { from })).toEqual(["д"]);
  });

  test("a quote after one is seen, even if it comes in the next chunk", async () => {
    const start = `got a:1:{i:0;s:200:"${"x".repeat(200)}";}`;
    expect((await migrated([start, "' ok"], { from })).skips).toHaveLength(1);
  });

  test("a broken one ends with its line, and a wrong length ends at its quote", async () => {
    const input = 'got a:1:{i:0;x\ngot a:1:{i:0;s:2:"abc";} ok\n';
    const options = { from, skipBad: true, recover: true };
    expect(await migratedAnyhow(input, options)).toEqual({
      text: 'got a:1:{i:0;x\ngot ["abc"] ok\n',
      skips: [expect.any(String)],
    });
  });
});

describe("JSON that PHP wrote into a log", () => {
  const lineOf = (data) => `app.INFO: got ${JSON.stringify({ id: 1, data })} []\n`;
  const LOG = lineOf(P("a/b")).replaceAll("/", "\\/").repeat(2);

  test.each(["app.log", "error_log"])("has its packets read in %s", async (fileName) => {
    expect(await valuesIn(LOG, { fileName })).toEqual(["a/b", "a/b"]);
    expect((await migrated(LOG, { fileName })).text).toBe(lineOf('"a/b"').repeat(2));
  });

  test("does not take the next line for the rest of a packet that is cut short", async () => {
    const cut = `app.INFO: got {"data":"${A.slice(0, 50)}\n`;
    const { text } = await migrated(cut + lineOf(A), { fileName: "app.log" });
    expect(text).toBe(cut + lineOf('"a"'));
  });

  test("stays a cell of a table that has tabs", async () => {
    const rows = `1\t${lineOf(A)}`.repeat(2);
    expect(await extracted(rows)).toMatchObject([1, 2].map((row) => ({ field: 2, row })));
  });
});

describe("the quotes around a packet in a log", () => {
  test.each([
    `sent "${A}" and "${A}"`,
    `sent "${A} and ${A}"`,
    `sent '${A}, ${A}, ${A}'`,
    `got {"a":"${A.slice(0, 50)}","b":"${A}"}`,
    `${A.slice(0, 50)}\nsent "${A}"`,
    `${A.slice(0, 50)}\nsaved s:${A.length}:"${A}";`,
  ])("are not hidden by an earlier packet: %s", async (text) => {
    expect((await migrated(`${text}\n`, { skipBad: true })).text).toBe(`${text}\n`);
  });

  test.each([`sent "${A}" and `, `sent '${A}' and `, `sent "${A}\n`])(
    "have ended after %s",
    async (text) => expect((await migrated(text + A)).text).toBe(`${text}"a"`),
  );
});

describe("an entry of a log that is cut short", () => {
  const asJson = JSON.stringify({ d: A });
  const CUT = [
    A.slice(0, 50),
    asJson.slice(0, -2),
    asJson.replaceAll("<", "\\u003c").slice(0, 70),
    A.replaceAll("<", "&lt;").slice(0, 60),
  ];
  const NEXT = [
    [asJson, JSON.stringify({ d: '"a"' })],
    [asJson.replaceAll("<", "\\u003c"), JSON.stringify({ d: '"a"' })],
    [`s:${A.length}:"${A}";`, `s:${A.length}:"${A}";`],
    ["nothing", "nothing"],
  ];

  test.each(CUT)("stays as it is, and does not affect the next: %s", async (cut) => {
    for (const [entry, expected] of NEXT) {
      const options = { fileName: "app.log", skipBad: true };
      const { text, skips } = await migrated(`got ${cut}\ngot ${entry}\n`, options);
      expect(text).toBe(`got ${cut}\ngot ${expected}\n`);
      expect(skips).not.toEqual([]);
    }
  });

  test("keeps its further lines of markup", async () => {
    const inner = A.replaceAll("<", "&lt;");
    const cut = `got <wddxPacket version='1.0'>\n  <data>\n    <string>${inner}\n`;
    expect((await migrated(cut, { skipBad: true })).text).toBe(cut);
  });
});
