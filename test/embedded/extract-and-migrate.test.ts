import { describe, expect, test } from "vitest";
import { findPackets, stringify } from "wddx";
import { extract, migrate } from "wddx/convert";
import { asJson, converted } from "../support/convert.js";
import { collect, latin1, packet } from "../support/helpers.js";

const P = (text) => packet(`<string>${text}</string>`);
const sql = (text) => text.replaceAll("'", "''");
const mysql = (text) => text.replaceAll("'", "\\'");
const valuesIn = async (input, options) =>
  (await collect(extract(input, options))).map(({ value }) => value);

async function migrated(input, options) {
  const warnings = [];
  const onWarning = ({ code, reason }) => code === "SKIPPED" && warnings.push(reason);
  const bytes = Buffer.concat(await collect(migrate(input, { ...options, onWarning })));
  return { text: bytes.toString(typeof input === "string" ? "utf8" : "latin1"), warnings };
}

test.each([
  [`1,"${P('3"" nail')}"`, '3" nail', String.raw`1,"""3\"" nail"""`],
  [`id,data\n1,${P("a")}\n`, "a", 'id,data\n1,"""a"""\n'],
  [
    `{"a":"${P("C:\\\\tmp\\nb").replaceAll("/", "\\/")}"}`,
    "C:\\tmp\nb",
    String.raw`{"a":"\"C:\\\\tmp\\nb\""}`,
  ],
  [`["${P("a").replaceAll("<", "\\u003c")}"]`, "a", String.raw`["\"a\""]`],
  [`'${sql(P("a"))}'`, "a", `'"a"'`],
  [
    `INSERT INTO t VALUES ('${mysql(P("a\\\\b"))}');`,
    "a\\b",
    String.raw`INSERT INTO t VALUES ('\"a\\\\b\"');`,
  ],
  [
    `-- phpMyAdmin SQL Dump\nINSERT INTO t VALUES ('${sql(P("a\\nb"))}');`,
    "a\nb",
    String.raw`-- phpMyAdmin SQL Dump${"\n"}INSERT INTO t VALUES ('\"a\\nb\"');`,
  ],
  [
    `INSERT INTO t VALUES(replace('${sql(P("a\\nb"))}','\\n',char(10)));`,
    "a\nb",
    String.raw`INSERT INTO t VALUES('"a\nb"');`,
  ],
  [
    `PRAGMA x;INSERT INTO t VALUES(unistr('${sql(P("a\\u000ab"))}'));`,
    "a\nb",
    String.raw`PRAGMA x;INSERT INTO t VALUES(unistr('"a\\nb"'));`,
  ],
  [`INSERT INTO t VALUES (E'${sql(P("\\303\\251"))}');`, "é", `INSERT INTO t VALUES (E'"é"');`],
  [`INSERT INTO t VALUES (' ${sql(P("a"))}\n');`, "a", `INSERT INTO t VALUES (' "a"\n');`],
  [
    `CREATE TABLE \`t\` () CHARSET=latin1;INSERT INTO t VALUES ('${mysql(P("é&#x65e5;"))}');`,
    "é日",
    String.raw`CREATE TABLE ${"`t`"} () CHARSET=latin1;INSERT INTO t VALUES ('\"é\\u65e5\"');`,
  ],
  [`<a><b>${P("&lt;")}</b></a>`, "<", '<a><b>"&lt;"</b></a>'],
  [
    `<input value="${P("&eacute;").replaceAll("<", "&lt;")}">`,
    "é",
    '<input value="&quot;é&quot;">',
  ],
  [`a=1&${new URLSearchParams({ p: P("é b") })}`, "é b", "a=1&p=%22%C3%A9+b%22"],
  [`INFO {"body":"${P("a\\\\b")}"} sent`, "a\\b", String.raw`INFO {"body":"\"a\\\\b\""} sent`],
  [`INFO ${P("C:\\new")}\n`, "C:\\new", String.raw`INFO "C:\\new"${"\n"}`],
])("%s", async (input, value, output) => {
  expect(await valuesIn(input)).toEqual([value]);
  expect(await asJson(input, { all: true })).toEqual([value]);
  expect((await migrated(input)).text).toBe(output);
});

describe("where the readings differ", () => {
  const bare = `INSERT INTO t VALUES ('${sql(P("C:\\\\tmp"))}');`;

  test.each([
    [bare, { sql: "C:\\\\tmp", mysql: "C:\\tmp" }],
    [`1\t${P("a\\tb")}\n`, { csv: "a\\tb", sql: "a\tb", mysql: "a\tb" }],
    [`sent "${P("a\\nb")}" today`, { text: "a\\nb" }],
  ])("%s stops, and the option decides", async (input, readings) => {
    await expect(valuesIn(input, { skipBad: true })).rejects.toMatchObject({
      line: 1,
      reason: expect.stringContaining("in: "),
    });
    for (const [host, value] of Object.entries(readings))
      expect(await valuesIn(input, { in: host })).toEqual([value]);
  });

  test("so does JSON that needs a backslash", async () => {
    await expect(migrated(`INSERT INTO t VALUES ('${sql(P('3" nail'))}');`)).rejects.toThrow(
      /needs a backslash/,
    );
  });
});

describe("damage", () => {
  const cut = P("<![CDATA[cut").slice(0, -30);
  const log = `1 ${cut}\n2 ${P("a")}\n3 ${P("<![CDATA[b]]>")}\n`;

  test("a packet cut inside CDATA takes no other with it", async () => {
    const lines = [];
    const found = await collect(
      extract(log, { skipBad: true, onWarning: ({ line }) => lines.push(line) }),
    );
    expect([found, lines]).toEqual([
      [
        { value: "a", line: 2, column: 3 },
        { value: "b", line: 3, column: 3 },
      ],
      [1],
    ]);
    expect([...findPackets(log)]).toEqual([P("a"), P("<![CDATA[b]]>")]);
  });

  test("a packet that CDATA quotes stays in it", () => {
    const inner = P("<![CDATA[x]]>").replace("]]>", "]]]]><![CDATA[>");
    for (const quoted of [P("x"), inner])
      expect([...findPackets(P(`<![CDATA[${quoted}]]>`))]).toHaveLength(1);
  });

  test("the good packets come before the failure", async () => {
    const values = [];
    const reading = async () => {
      for await (const { value } of extract(log)) values.push(value);
    };
    await expect(reading()).rejects.toMatchObject({ code: "TRUNCATED", line: 1 });
    expect(values).toEqual(["a", "b"]);
  });

  test("a bad packet is placed in the file, through its escapes", async () => {
    const input = `-- MySQL dump\nINSERT INTO t VALUES ('${mysql(packet("\\n<number>x</number>"))}');`;
    await expect(migrated(input)).rejects.toMatchObject({
      code: "INVALID_NUMBER",
      line: 2,
      column: input.split("\n")[1].indexOf("<number>") + 1,
    });
    expect(await migrated(input, { skipBad: true })).toEqual({
      text: input,
      warnings: [expect.stringMatching(/not a number/)],
    });
  });
});

test.each([
  [`INSERT INTO t VALUES ('see ${sql(P("a"))}');`, /part of its cell/],
  [`INSERT INTO t VALUES ('${sql(P("a"))}' || 'b');`, /part of its cell/],
  [`1,"${JSON.stringify({ a: P("a") }).replaceAll('"', '""')}"`, /part of its cell/],
  [`INSERT INTO t VALUES ('a:1:{i:0;s:${P("a").length}:"${sql(P("a"))}";}');`, /serialize/],
  [`a:1:{i:0;s:${P("a").length}:"${P("a")}";}`, /serialize/],
  [`INSERT INTO t VALUES (1); -- ${P("a")}\n`, /not inside a cell/],
  [`<p>see ${P("a")}</p>`, /part of its cell/],
  [`<script>x = ${JSON.stringify(P("a"))}</script>`, /script/],
])("%s is read, but not rewritten", async (input, reason) => {
  expect(await valuesIn(input)).toEqual(["a"]);
  expect(await migrated(input)).toEqual({ text: input, warnings: [expect.stringMatching(reason)] });
});

describe("encodings", () => {
  const utf8 = (text) => Buffer.from(text).toString("latin1");

  test.each([
    [`${utf8(P("é"))} \xff ${utf8(P("日"))}`, ["é", "日"], `"${utf8("é")}" \xff "${utf8("日")}"`],
    [`1,"${P("\x80\xe9&#x65e5;")}"`, ["€é日"], '1,"""\x80\xe9\\u65e5"""'],
    [
      `SET NAMES sjis;\nINSERT INTO \`t\` VALUES ('\x95\\','${mysql(P("\x95\\"))}');`,
      ["表"],
      "SET NAMES sjis;\nINSERT INTO `t` VALUES ('\x95\\','\\\"\x95\\\\\"');",
    ],
    [
      `p=${P("%E9").replaceAll("<", "%3C").replaceAll(">", "%3E").replace(" ", "+")}`,
      ["é"],
      "p=%22%E9%22",
    ],
  ])("%#: each packet is read and written in its own", async (input, values, output) => {
    expect(await valuesIn(latin1(input))).toEqual(values);
    expect((await migrated(latin1(input))).text).toBe(output);
  });
});

describe("serialize()", () => {
  const from = "php-serialize";

  test("cells become JSON, and broken lengths are mended on request", async () => {
    const input = `-- MySQL dump\nINSERT INTO t VALUES ('a:1:{s:3:\\"url\\";s:13:\\"https://b.example\\";}','b:1;','i: no');`;
    await expect(migrated(input, { from })).rejects.toThrow(/With recover/);
    expect((await migrated(input, { from, recover: true })).text).toBe(
      `-- MySQL dump\nINSERT INTO t VALUES ('{\\"url\\":\\"https://b.example\\"}','true','i: no');`,
    );
  });

  test("values are found in a log", async () => {
    expect(await valuesIn('got a:1:{i:0;s:4:"é\n}";} and O:1:"A":0:{}', { from })).toEqual([
      ["é\n}"],
      { php_class_name: "A" },
    ]);
  });
});

describe("nested", () => {
  const nested = true;

  test("a packet in a string is read at any depth, and a path leads into it", async () => {
    const input = stringify({ a: [stringify({ b: stringify(stringify(1)) })], c: "<wddxPacket" });
    expect(await asJson(input, { nested })).toEqual({ a: [{ b: 1 }], c: "<wddxPacket" });
    expect((await converted(input, { nested, path: "a[0].b", to: "ndjson" })).text).toBe("1\n");
    expect((await converted(input, { nested, path: "a", to: "ndjson" })).text).toBe('{"b":1}\n');
    expect(await valuesIn(input, { nested })).toEqual([{ a: [{ b: 1 }], c: "<wddxPacket" }]);
    await expect(converted(input, { nested, maxDepth: 4 })).rejects.toMatchObject({
      code: "LIMIT_EXCEEDED",
    });
  });

  test("an export becomes rows with real values", async () => {
    const { text, warnings } = await converted(
      `id,data\n1,"${stringify([2])}"\n2,${packet("<x>")}\n`,
      { nested, indent: 0 },
    );
    expect(JSON.parse(text)).toEqual([
      { id: "1", data: [2] },
      { id: "2", data: packet("<x>") },
    ]);
    expect(warnings[0]).toMatchObject({ code: "SKIPPED", path: [1, "data"] });
  });
});

test("cancelling a migration releases its source", async () => {
  let isReleased = false;
  const source = new ReadableStream({ cancel: () => void (isReleased = true) });
  await migrate(source).cancel();
  expect(isReleased).toBe(true);
});
