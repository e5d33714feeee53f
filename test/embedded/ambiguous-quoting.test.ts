import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { Migration } from "../../src/embedded/migrate.js";
import { collect, latin1, packet } from "../support/helpers.js";
import { migrated, mysql, MYSQL_DUMP, P, PG_DUMP, sql, valuesIn } from "../support/migrate.js";

const { raw } = String;
const STRUCT = packet("<struct><var name='a'><number>1</number></var></struct>");
const LINE_BREAK = P("a<char code='0A'/>b");

describe("a file that rules the other file syntaxes out needs no option", () => {
  test.each([
    ["CSV with \\N for null", `1,\\N,${P(raw`D:\reports`)}\n`, raw`1,\N,"""D:\\reports"""`],
    ["MySQL's CSV without a null", `1,"${P(raw`3\" nail`)}"\n`, raw`1,"\"3\\\" nail\""`],
    [
      "an escaped quote in another cell",
      raw`"3\" nail","${LINE_BREAK}"` + "\n",
      raw`"3\" nail","\"a\\nb\""`,
    ],
    [
      "tab rows with a null",
      `\\N\t"Jaws"\t${P(raw`C:\\tmp`)}\n`,
      `\\N\t"Jaws"\t${raw`"C:\\\\tmp"`}`,
    ],
    [
      "tab rows with an escape that no database writes",
      `1\t${P(raw`C:\data`)}\n`,
      `1\t${raw`"""C:\\data"""`}`,
    ],
    [
      "tab rows with a line break between tags",
      `1\t${packet(raw`\n<string>a</string>`)}\n`,
      '1\t"a"',
    ],
    ["tab rows that all syntaxes write alike", `1\t${packet("<number>7</number>")}\n`, "1\t7"],
    ["CSV with a title", `Report\n\nid;data\n1;${STRUCT}\n`, 'Report\n\nid;data\n1;"{""a"":1}"'],
    ["lines of packets", `${STRUCT}\n${STRUCT}\n`, '{"a":1}\n{"a":1}'],
    ["a log with tabs", `1\t${STRUCT}\n`, '1\t{"a":1}', { fileName: "app.log" }],
    [
      "a statement inside a cell",
      `1,"a\nINSERT INTO t VALUES ('",${P("a")}\n`,
      `1,"a\nINSERT INTO t VALUES ('","""a"""`,
    ],
    [
      "a script whose backtick comes last",
      `INSERT INTO t VALUES (${sql(LINE_BREAK)});DROP TABLE \`u\`;\n`,
      raw`INSERT INTO t VALUES ('\"a\\nb\"');DROP TABLE ${"`u`"};`,
    ],
  ])("%s", async (_, input, output, options) => {
    expect(await migrated(input, options)).toEqual({ text: `${output}\n`, skips: [] });
  });

  test("the telling cell may come far after the first packet", async () => {
    const input = `1\t${P(raw`C:\\tmp`)}\n${"2\tx\n".repeat(30_000)}3\t\\N\n`;
    expect(await valuesIn(input)).toEqual([raw`C:\tmp`]);
  });
});

describe("where the file syntaxes that fit would differ, it stops and names each", () => {
  test.each([
    [
      `1\t"Jaws"\t${P(raw`C:\\tmp`)}\n`,
      {
        csv: `1\t"Jaws"\t${raw`"""C:\\\\tmp"""`}`,
        sql: `1\t"Jaws"\t${raw`"C:\\\\tmp"`}`,
        mysql: `1\t"Jaws"\t${raw`"C:\\\\tmp"`}`,
      },
    ],
    [`1\t${P("a")}\n`, { csv: '1\t"""a"""', sql: '1\t"a"' }],
    [`"x"\t${STRUCT}\n`, { csv: '"x"\t"{""a"":1}"', sql: '"x"\t{"a":1}' }],
    [`"x"\t${STRUCT}\r\n`, { csv: '"x"\t"{""a"":1}"\r', mysql: '"x"\t{"a":1}\r' }],
    [`"x"\t\n1\t${STRUCT}\n`, { csv: '"x"\t\n1\t"{""a"":1}"' }],
    [`1\t${packet(`<array length='1'><string>"</string></array>`)}\n`, { sql: '1\t["\\\\""]' }],
    [`id|note|data\n1|\\N|${STRUCT}\n`, { csv: 'id|note|data\n1|\\N|"{""a"":1}"' }],
    [`1,\\N,"${LINE_BREAK}"\n`, { csv: raw`1,\N,"""a\nb"""`, mysql: raw`1,\N,"\"a\\nb\""` }],
    [
      `${P("a")}\n${P(raw`C:\\tmp`)}\n`,
      { sql: `"a"\n${raw`"C:\\\\tmp"`}`, text: `"a"\n${raw`"C:\\\\tmp"`}` },
    ],
    [`"${P("a")}"\n"${P("b")}"\n`, { csv: '"""a"""\n"""b"""', json: '"\\"a\\""\n"\\"b\\""' }],
    [
      `INSERT INTO t VALUES (${sql(P("&#233;"))});\n`,
      {
        sql: raw`INSERT INTO t VALUES ('"\u00e9"');`,
        mysql: raw`INSERT INTO t VALUES ('\"\\u00e9\"');`,
      },
    ],
  ])("%j", async (input, outputs) => {
    const error = await migrated(input, { skipBad: true }).catch((error) => error);
    for (const [kind, output] of Object.entries(outputs)) {
      expect(error.reason).toContain(`in: "${kind}"`);
      expect((await migrated(input, { in: kind })).text).toBe(`${output}\n`);
    }
  });
});

describe("a file that two tools could have written has a default, and the summary names the other", () => {
  const [BARE, QUOTED] = ['{"a":1}', '"{""a"":1}"'];

  test.each([
    ["1\t%\n", BARE, "csv", QUOTED],
    ["id\td\n1\t%\n2\t%\n", BARE, "csv", QUOTED],
    ["id\tnote\tdata\n1\t\\N\t%\n", BARE, "csv", QUOTED],
    ['\ufeffid\tnote\tdata\r\n1\t3" nail\t%\r\n', BARE, "csv", QUOTED],
    ['\ufeffid\tnote\tdata\r\n1\t"a, b"\t%\r\n', QUOTED, "mysql", BARE],
    ["id\td\r1\t%\r2\t%\r", BARE, "csv", QUOTED],
    ["1|%\n", QUOTED, "sql", BARE],
    ["id|d\n1|%\n", QUOTED, "sql", BARE],
  ])("%j", async (rows, usual, other, otherJson) => {
    const bytesWith = (cell) =>
      Buffer.from(rows.replaceAll("%", cell), rows.startsWith("\ufeff") ? "utf16le" : "utf8");
    const migration = new Migration();
    expect(Buffer.concat(await collect(migration.run(bytesWith(STRUCT))))).toEqual(
      bytesWith(usual),
    );
    expect(String(migration.packets.finder.candidates.alternative)).toContain(`in: "${other}"`);
    const { text } = await migrated(bytesWith(STRUCT), { in: other });
    expect(text).toBe(bytesWith(otherJson).toString("latin1"));
  });
});

describe("a log of bare packets", () => {
  test.each(["ab", "<![CDATA[ab", "<![CDATA[a,b", "<!-- a"])(
    "is read although its first packet stops at %j",
    async (end) => {
      const cut = `${P("§").split("§")[0]}${end}\n`;
      const input = `${cut}${P("<![CDATA[a]]>")}\n${STRUCT}\n`;
      expect(await migrated(input, { skipBad: true })).toEqual({
        text: `${cut}"a"\n{"a":1}\n`,
        skips: [expect.stringContaining("cut short")],
      });
    },
  );

  test("keeps its backslashes if it is named as a log", async () => {
    const { text } = await migrated(`${STRUCT}\n${P(raw`C:\tmp`)}\n`, { fileName: "a.log" });
    expect(text).toBe(`{"a":1}\n${raw`"C:\\tmp"`}\n`);
  });
});

describe("a packet that holds the separator of a file without escapes", () => {
  test.each([
    [STRUCT, P("a|b"), '"a|b"', {}],
    [STRUCT, P("a\nb"), raw`"a\nb"`, {}],
    ["a:1:{i:0;i:1;}", 'a:1:{i:0;s:3:"a|b";}', '["a|b"]', { from: "php-serialize" }],
  ])("%#: is not called truncated", async (first, cell, json, options) => {
    const input = `1|${first}\n2|${cell}\n`;
    await expect(migrated(input, options)).rejects.toThrow(/holds a separator.*in: "text"/);
    expect((await migrated(input, { ...options, in: "text" })).text).toContain(`2|${json}\n`);
  });

  test("but one that is truncated is", async () => {
    const input = `1|${STRUCT}|a\n2|${STRUCT.slice(0, 60)}|b\n3|${STRUCT}|c\n`;
    await expect(migrated(input)).rejects.toThrow("cut short");
  });
});

describe("only a maker's real header names a file syntax", () => {
  const script = (header) => `${header}\nINSERT INTO t VALUES (${sql(P(raw`C:\new`))});\n`;

  test.each(["-- Converted from a MySQL dump", "-- MySQL dump 10.13\n/*!40101 SET NAMES utf8 */;"])(
    "%j yields to a setting of PostgreSQL",
    async (header) => {
      const input = script(`${header}\nSET standard_conforming_strings = on;`);
      expect(await valuesIn(input)).toEqual([raw`C:\new`]);
    },
  );

  test.each([
    "-- Converted from a MySQL dump",
    "-- MySQL dump, converted",
    "/* not from phpMyAdmin SQL Dump */",
    "-- Adminer has no MySQL here",
    "-- Open this in Sequel Pro",
    "-- PostgreSQL database, converted",
  ])("%j names none", async (header) => {
    await expect(valuesIn(script(header))).rejects.toThrow("does not show its quoting");
  });
});

describe("later bytes that contradict the choice fail the run", () => {
  const far = (row) => row.repeat(2_200_000 / row.length);
  const filler = "y".repeat(2000);

  test.each([
    [
      "CSV that turns out to be MySQL's",
      `1,"${LINE_BREAK}"\n${far(`2,"${filler}"\n`)}3,"3\\" nail"\n`,
      /backslash before it.*in: "mysql"/,
    ],
    [
      "rows that turn out to be a spreadsheet's",
      `\\N\t${STRUCT}\n${far(`2\t${filler}\n`)}3\tC:\\data\n`,
      /escape.*in: "csv"/,
    ],
    [
      "a rival that becomes as likely",
      `\\N\t${STRUCT}\n${far(`2\t${filler}\n`)}3\t"3"" nail"\n`,
      /in: "csv"/,
    ],
    [
      "text that turns out to be rows",
      `${far(`${filler}\n`)}1\t${STRUCT}\n`,
      /fills a cell.*in: "csv"/,
    ],
  ])("%s", async (_, input, message) => {
    await expect(migrated(input)).rejects.toMatchObject({
      code: "INVALID_ARGUMENT",
      message: expect.stringMatching(message),
    });
  });
});

test("a string that only one file syntax joins to the next stops the run", async () => {
  // For MySQL, # starts a comment, and two strings in a row are one.
  const input = `INSERT INTO t VALUES (${sql(P("a"))} # b\n'c');`;
  await expect(migrated(input)).rejects.toThrow("would read this packet differently");
});

test("if every syntax of a script is ruled out, the error offers those again", async () => {
  await expect(migrated("INSERT INTO `t` VALUES (E'a');")).rejects.toThrow(
    'with in: "mysql" or in: "sql" (',
  );
});

test("a packet that is cut short between quotes in a log takes no later one with it", async () => {
  const input = `1 {"a":"${P("a").slice(0, -20)}\n2 ${P("b")}\n3 "c"\n`;
  const { text } = await migrated(input);
  expect(text).toBe(input.replace(P("b"), '"b"'));
});

test("if every file syntax is ruled out, the error offers the ways to read rows", async () => {
  const input = `${raw`1,"3\" nail",C:\data,`}${P("a")}\n2\n`;
  await expect(migrated(input, { fileName: "a.csv" })).rejects.toMatchObject({
    message: expect.stringMatching(/in: "csv".*in: "mysql"/),
  });
});

describe("only what is known is rewritten", () => {
  const tar = (name) => `${name.padEnd(257, "\0")}ustar\x0000${P("a")}`;

  test.each([
    [tar("toc.dat"), /pg_restore -f/],
    [tar("dump.sql"), /tar -xf/],
    [`PGCOPY\n\xff\r\n\0${P("a")}`, /binary format/],
    ["\xfd7zXZ\0\0\x04", /xz -d/],
    ["BZh91AY&SY", /bzip2 -d/],
    ["\x28\xb5\x2f\xfd\x04", /zstd -d/],
    [gzipSync(tar("dump.sql")).toString("latin1"), /tar -xf/],
    [`\x07\x01\0\x4c${P("a")}`, /binary file/],
  ])("%#: a binary file is refused by name", async (input, message) => {
    await expect(migrated(latin1(input))).rejects.toThrow(message);
  });

  const inserted = (value, head = "") => `${head}INSERT INTO t VALUES (1, ${value});\n`;
  const [start, end] = [P("a").slice(0, 50), P("a").slice(50)];

  test.each([
    [inserted(sql(P(raw`caf\u00e9`)), "SET DATABASE UNIQUE NAME HSQLDB1\n"), /HSQLDB/, []],
    [inserted(sql(P(raw`caf\u00e9`))), /HSQLDB/, []],
    [inserted(`STRINGDECODE(${sql(P(raw`a\nb`))})`), /STRINGDECODE\(\)/, []],
    [inserted(`q'[${P("it's")}]'`), /Oracle/, ["it's"]],
    [inserted(`${sql(start)} || ${sql(end)}`), /joined/, []],
    [inserted(`TO_CLOB(${sql(start)}) || TO_CLOB(${sql(end)})`), /joined/, []],
    [inserted(`CONCAT('', ${mysql(P("a"))})`, MYSQL_DUMP), /joined/, ["a"]],
    [inserted(`${sql(P("a"))}::xml`, PG_DUMP), /xml/, ["a"]],
    [inserted(`UNHEX('${Buffer.from(P("a")).toString("hex")}')`, MYSQL_DUMP), /hexadecimal/, ["a"]],
    [`${PG_DUMP}COPY t FROM stdin;\n${P(raw`caf\\303\\251`)}\n\\.\n`, /bytea_output/, []],
    [`${PG_DUMP}COPY t FROM stdin CSV QUOTE '''';\n1,${P("a")}\n\\.\n`, /COPY with a quote/, ["a"]],
    [`$x = "${P("a")}";\n`, /program's string/, ["a"]],
    [`save(1, "${P("a")}", 2);\n`, /program's string/, ["a"]],
    [`save(1,"${P("a")}",2);\n`, /program's string/, ["a"]],
    [`x = [1,"${P("a")}",2]\ny = [1,"",2]\n`, /program's string/, ["a"]],
    [`x = '${P("a").replaceAll("'", '"')}'\n`, /program's string/, ["a"]],
    [`<?php\n$x = <<<XML\n${P("a")}\nXML;\n`, /program's string/, ["a"]],
    [`<p><?php $x = "${P("a")}"; ?></p>`, /program's string/, ["a"]],
    [`<cfset x = "${P("a")}">`, /program's string/, ["a"]],
    [`Cookie: p=${P("a b+c").replaceAll(" ", "%20")}; q=1\n`, /percent-encoded/, ["a b+c"]],
  ])("%s is skipped with its reason", async (input, reason, values) => {
    expect(await migrated(input)).toEqual({ text: input, skips: [expect.stringMatching(reason)] });
    expect(await valuesIn(input)).toEqual(values);
  });

  test.each([false, true])(
    "<data> after an early end tag is a bad packet (recover: %s)",
    async (recover) => {
      const early = P("a").replace("<data>", "</wddxPacket><data>");
      for (const input of [`got ${early}\n`, `1,"${early}"\n`, `<a><b>${early}</b></a>`])
        await expect(migrated(input, { recover })).rejects.toThrow(/early end tag/);
    },
  );

  test.each([
    `\ufeff${P("a")}`,
    `<!-- a > b -->${P("a")}`,
    `<?xml version='1.0'?><?pi x?>${P("a")}<!-- end -->`,
    `<!DOCTYPE wddxPacket [<!ELEMENT a ANY>]>${P("a")}`,
  ])("%j is a packet in a cell, as it is to parse", async (cell) => {
    expect(await migrated(`id,data\n1,"${cell}"\n`)).toEqual({
      text: 'id,data\n1,"""a"""\n',
      skips: [],
    });
  });

  test("an escaped bytea is rewritten where the dump gives the column's type", async () => {
    const dump = (cell) =>
      `${PG_DUMP}CREATE TABLE t (b bytea);\nCOPY t (b) FROM stdin;\n${cell}\n\\.\n`;
    expect((await migrated(dump(P(raw`\\303\\251\\\\`)))).text).toBe(
      dump(raw`"\\303\\251\\\\\\\\"`),
    );
  });
});

describe("settings are state that statements change", () => {
  const row = (cell) => `INSERT INTO t VALUES (${cell});\n`;
  const path = P(raw`C:\tmp`);

  test("sql_mode is restored after a trigger", async () => {
    const input = `${MYSQL_DUMP}/*!50003 SET @saved_sql_mode = @@sql_mode */ ;
/*!50003 SET sql_mode = 'NO_BACKSLASH_ESCAPES' */ ;
DELIMITER ;;
/*!50003 CREATE*/ /*!50003 TRIGGER a BEFORE INSERT ON t FOR EACH ROW BEGIN SET NEW.a = 'C:\\'; SET sql_mode = ''; END */;;
DELIMITER ;
${row(sql(path))}/*!50003 SET sql_mode = @saved_sql_mode */ ;
${row(mysql(path))}SET SESSION sql_mode = CONCAT(@@SESSION.sql_mode, ',NO_BACKSLASH_ESCAPES');
${row(sql(path))}SET sql_mode = REPLACE(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '');
${row(mysql(path))}`;
    expect(await valuesIn(input)).toEqual(Array(4).fill(raw`C:\tmp`));
  });

  test("a ; in a column's name does not end COPY", async () => {
    expect(
      await valuesIn(`${PG_DUMP}COPY t ("a;b", "it's") FROM stdin;\n1\t${P(raw`a\\b`)}\n\\.\n`),
    ).toEqual([raw`a\b`]);
  });

  test("each database of pg_dumpall has its own encoding", async () => {
    const copy = (cell) => `COPY t FROM stdin;\n${cell}\n\\.\n`;
    const dump = (first, second) =>
      `${PG_DUMP}${copy(first)}\\connect old\nSET client_encoding = 'WIN1251';\n${copy(second)}`;
    const input = latin1(dump(P("&#233;"), P("\xd0\xb0&#233;")));
    expect(await valuesIn(input)).toEqual(["é", "Р°é"]);
    expect((await migrated(input)).text).toBe(dump('"\xc3\xa9"', '"\xd0\xb0\\\\u00e9"'));
  });

  test("a change to an encoding whose bytes can look like a backslash is refused", async () => {
    await expect(
      valuesIn(latin1(`${MYSQL_DUMP}${row(1)}SET NAMES sjis;\n${row(mysql(P("a")))}`)),
    ).rejects.toThrow(/shift_jis part of the way/);
  });
});

describe("a character that the old cell did not hold raw is escaped, unless the column is proven to hold it", () => {
  const cell = P("ü&#233;&#x1F600;");
  const [NEITHER, BASIC, BOTH] = [raw`ü\u00e9\ud83d\ude00`, raw`üé\ud83d\ude00`, "üé😀"];
  const table = (type, options) =>
    `CREATE TABLE t (a ${type}) ${options};\nINSERT INTO t VALUES (${mysql(cell)});`;
  const row = `INSERT INTO t VALUES (${sql(cell)});`;

  test.each([
    [`1,${cell}\n`, NEITHER],
    [`${MYSQL_DUMP}INSERT INTO t VALUES (${mysql(cell)});`, NEITHER],
    [MYSQL_DUMP + table("text", "DEFAULT CHARSET=utf8mb4"), BOTH],
    [MYSQL_DUMP + table("text", "COLLATE=utf8mb3_bin"), BASIC],
    [MYSQL_DUMP + table("text CHARACTER SET latin1", "CHARSET=utf8mb4"), NEITHER],
    [MYSQL_DUMP + table("text CHARACTER SET utf8mb4", "CHARSET=latin1"), BOTH],
    [MYSQL_DUMP + table("blob", "CHARSET=utf8mb4"), NEITHER],
    [`/*!40101 SET NAMES utf8 */;${table("text", "CHARSET=utf8mb4")}`, BASIC],
    [`/*!40101 SET NAMES binary*/;${table("text", "CHARSET=utf8mb4")}`, NEITHER],
    [PG_DUMP + row, BOTH],
    [`${PG_DUMP}CREATE DATABASE d WITH ENCODING = 'LATIN1';\n\\connect d\n${row}`, NEITHER],
    [`PRAGMA foreign_keys=OFF;\n${row}`, BOTH],
    [`CREATE TABLE [t] ([a] [nvarchar](max))\nGO\nINSERT [t] VALUES (N${sql(cell)})`, BOTH],
    [`CREATE TABLE [t] ([a] [varchar](max))\nGO\nINSERT [t] VALUES (N${sql(cell)})`, NEITHER],
  ])("%s", async (input, expected) => {
    expect((await migrated(input)).text.replaceAll("\\\\", "\\")).toMatch(
      new RegExp(`"${expected.replaceAll("\\", "\\\\")}\\\\?"`),
    );
  });

  test("an ASCII packet in a Windows-1252 file stays ASCII", async () => {
    expect((await migrated(latin1(`1,${P("&#233;")}\n2,caf\xe9\n`))).text).toBe(
      '1,"""\\u00e9"""\n2,caf\xe9\n',
    );
    const page = `<p>caf\xe9<input value="${P("&eacute;").replaceAll("<", "&lt;")}">`;
    expect((await migrated(latin1(page))).text).toContain("\\u00e9");
  });
});
