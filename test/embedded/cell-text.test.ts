// What the text of one cell is taken for, once the file's own quoting is undone.
import { describe, expect, test } from "vitest";
import { OffsetMap, VERBATIM } from "../../src/embedded/unescape/quoting.js";
import { JSON_STRING } from "../../src/embedded/unescape/quotings.js";
import { chunked, latin1, packet } from "../support/helpers.js";
import { extracted, migrated, P, PG_DUMP, sql, valuesIn } from "../support/migrate.js";

const { raw } = String;
const A = P("a");
const from = "php-serialize";
const inCell = (text) => `${PG_DUMP}INSERT INTO t VALUES (${sql(text)});`;
const codeOf = (reading) => reading.then(String, ({ code }) => code);

test.each([
  [raw`\303\251`, true],
  [raw`a\\\037\\`, true],
  [raw`\\303`, false],
  [raw`\101`, false],
  [raw`\040`, false],
  [raw`\308`, false],
  [raw`\303 é`, false],
  [raw`\303 \n`, false],
  [raw`\303 \\\40`, false],
])("in a column of no known type, %s may be an escaped bytea: %s", async (text, mayBeBytea) => {
  expect((await migrated(inCell(P(text)))).skips).toHaveLength(Number(mayBeBytea));
});

test.each(["text", "xml", "varchar", "nchar", "character", "bpchar", "context", "texts"])(
  "octal escapes are text only in a known type of text: %s",
  async (type) => {
    const input = `${PG_DUMP}CREATE TABLE t (d ${type});${inCell(P(raw`\303\251`))}`;
    expect(await valuesIn(input)).toHaveLength(/^(context|texts)$/.test(type) ? 0 : 1);
  },
);

test.each([
  [P("a'b"), ["a'b"]],
  [packet("<string type=''>a</string>"), ["a"]],
  [packet('<string type="">a</string>'), ["a"]],
  [P("a''b"), []],
  [P('a""b'), []],
  [P(raw`a\b`), []],
  [A.replaceAll("'", "''"), []],
])("in a comment, %s is read only if no escape can have changed it", async (text, values) => {
  expect(await valuesIn(`${PG_DUMP}-- ${text}\n`)).toEqual(values);
});

test.each([" [ [ 1, ", "[null, ", '{ "k": ', "[true, ", "[-1, "])(
  "a cell that starts with %j is JSON, whose escapes are undone",
  async (start) => {
    expect(await valuesIn(inCell(`${start}${JSON.stringify(P("a\\b"))}`))).toEqual(["a\\b"]);
  },
);

test("escapes are undone only to a certain depth", async () => {
  const encoded = (times) => (times === 0 ? A : encodeURIComponent(encoded(times - 1)));
  expect(await valuesIn(inCell(encoded(4)))).toEqual(["a"]);
  expect(await codeOf(valuesIn(inCell(encoded(5))))).toBe("NOT_WDDX");
});

test("only the packet of a cell is replaced, and not the white space around it", async () => {
  expect((await migrated(inCell(` \t\r\n${A}\n `))).text).toBe(inCell(' \t\r\n"a"\n '));
});

test.each([
  [`${A} <data>`, "a"],
  [`${packet("").replace(/<data>.*<\/data>/, "")} <database>`, ""],
  ["<wddxPacket version='1.0'></wddxPacket> \n<header/></wddxPacket >", "MALFORMED_XML"],
  ["<wddxPacket version='1.0'></wddxPacket><data>", "MALFORMED_XML"],
])("the packet in the log %j gives %j", async (text, result) => {
  const input = `got ${text}`;
  for (const source of [input, chunked(input, 3)])
    expect(await codeOf(valuesIn(source))).toBe(result);
});

test("after an early end tag, the next packet is still read", async () => {
  const input = `got <wddxPacket version='1.0'></wddxPacket><data> and ${A}`;
  expect(await valuesIn(input, { skipBad: true })).toEqual(["a"]);
});

test.each(["a:10:{s:1:", "a:0:{}", 'O:10:"', raw`O:1:\"`])(
  "a file with %s and no packet gets advice about serialize()",
  async (text) => {
    await expect(migrated(`got ${text}`, { requireAll: true })).rejects.toThrow(from);
    await expect(migrated(`got x${text}`, { requireAll: true })).rejects.not.toThrow(from);
  },
);

describe("a string of serialize() ends where its length in bytes says", () => {
  test.each(["\x7f", "\x80", "\u07ff", "\u0800", "\uffff", "\u{10000}"])(
    "after %j",
    async (text) => {
      const value = `${text}";}`;
      const input = `got a:1:{i:0;s:${Buffer.byteLength(value)}:"${value}";} ok`;
      expect(await migrated(chunked(Buffer.from(input), 2), { from })).toMatchObject({ skips: [] });
      expect(await valuesIn(input, { from })).toEqual([[value]]);
    },
  );

  test("after a byte that is not UTF-8", async () => {
    const input = latin1('got a:1:{i:0;s:4:"\xe9";}";} ok');
    expect(await valuesIn(input, { from, encoding: "latin1" })).toEqual([['é";}']]);
  });
});

test("bytes that are not UTF-8 pass through unchanged, beside those that are", async () => {
  const odd =
    "\x80 \xc0\x80 \xc2 \xe0\x80\x80 \xed\xa0\x80 \xf0\x80\x80\x80 \xf4\x90\x80\x80 \xf5 \xff";
  const good = Buffer.from("\x80\u07ff\u0800\ud7ff\uffff\u{10000}\u{10080}\u{10ffff}").toString(
    "latin1",
  );
  const file = (text) => `got ${odd} ${good} ${text} ${odd} \xe2\x82`;
  for (const size of [1, 5, 999])
    expect((await migrated(chunked(latin1(file(A)), size))).text).toBe(file('"a"'));
  const text = good.replace("\xef\xbf\xbf", "");
  expect(await valuesIn(latin1(file(P(text))))).toEqual([Buffer.from(text, "latin1").toString()]);
});

test("a legacy cell is decoded before its references, which stand for characters", async () => {
  const escaped = P("\xe9&#x65e5;").replaceAll("<", "&lt;");
  expect(await valuesIn(latin1(`<p>${escaped}</p>`))).toEqual(["é日"]);
});

test("hexadecimal digits in a file of UTF-16 stand for bytes, which are decoded", async () => {
  const script = `\ufeffUSE [d]\nINSERT [t] VALUES (0x${Buffer.from(P("é")).toString("hex")})\n`;
  expect(await valuesIn(Buffer.from(script, "utf16le"))).toEqual(["é"]);
});

test("an octal escape of PostgreSQL may have one digit", async () => {
  const script = PG_DUMP + raw`INSERT INTO t VALUES (E's:1:"\7";');`;
  expect(await valuesIn(script, { from })).toEqual(["\x07"]);
});

test("an offset in unescaped text leads back to the file, in any order", () => {
  const map = new OffsetMap(raw`\nab\u0041\nc`, JSON_STRING);
  expect([0, 1, 2, 3, 4, 5, 6, 9, 3, 1].map((offset) => map.writtenAt(offset))).toEqual([
    0, 2, 3, 4, 10, 12, 13, 13, 4, 2,
  ]);
  expect(new OffsetMap("abc", VERBATIM).writtenAt(2)).toBe(2);
});

describe("past the start of a file, where it is scanned chunk by chunk", () => {
  const filler = (line) => line.replace("@", "x".repeat(70_000));
  const hex = Buffer.from(A).toString("hex");
  const escaped = A.replaceAll("<", "&lt;").replaceAll(">", "&gt;");

  test.each([
    [
      `${PG_DUMP}${filler("-- @\n")}`,
      `INSERT INTO t VALUES (1, E${sql(A)}), (2, $a$${A}$a$);/* ${A} */COPY t FROM stdin;\r\n3\t${A}\r\n\\.\n-- ${A}`,
      5,
    ],
    [
      `-- MySQL dump\n${filler("-- @\n")}`,
      `DELIMITER $$\nSELECT 0x${hex}$$\nDELIMITER ;\nSELECT ${sql(A)};`,
      2,
    ],
    [`a,b\n${filler("1,@\n")}`, `2,"${A}"\r\n"3""",${A}\r\n4,"${A}"`, 3],
    [filler('["@",'), `{"k":12345,"d":"${A}"},{"k":true,"d":"${A}"}]`, 2],
    [
      filler("<p>@</p>"),
      `<a b="${escaped}"><![CDATA[${A}]]></a><b>${A}</b><script>${A}</script><!-- ${A} -->${escaped}`,
      6,
    ],
    [
      filler("log @\n"),
      `a ${A} b ${escaped} c ?p=${encodeURIComponent(A)} {"a":"${A}"} <?xml version='1.0'?>${A}`,
      5,
    ],
  ])("%#: the cuts between chunks change nothing", async (start, rest, count) => {
    const [found, written] = [await extracted(start + rest), await migrated(start + rest)];
    expect(found.map(({ value }) => value)).toEqual(Array(count).fill("a"));
    for (const size of [2, 37]) {
      const chunks = [start, ...chunked(rest, size)];
      expect(await extracted(chunks)).toEqual(found);
      expect(await migrated(chunks)).toEqual(written);
    }
  });
});
