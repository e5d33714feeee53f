import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { stringify, WddxRecordset } from "wddx";
import { convert, detect } from "wddx/convert";
import { convertSource } from "../../src/convert/convert.js";
import { resolveConvertOptions } from "../../src/convert/options.js";
import { asJson, converted } from "../support/convert.js";
import { chunked, collect, latin1, packet, utf8 } from "../support/helpers.js";
import { valuesIn } from "../support/migrate.js";

const array = (...items) => `<array length='${items.length}'>${items.join("")}</array>`;
const struct = (members, attributes = "") =>
  `<struct${attributes}>${Object.entries(members)
    .map(([name, element]) => `<var name='${name}'>${element}</var>`)
    .join("")}</struct>`;
const date = (end) => `<dateTime>2020-01-01T00:00:00${end}</dateTime>`;
const number = (digits) => `<number>${digits}</number>`;
const NULL = "<null/>";

/** The path of each warning whose text matches. */
async function pathsOf(pattern, input, options?) {
  const { warnings } = await converted(input, options);
  return warnings.filter(({ reason }) => pattern.test(reason)).map(({ path }) => path);
}

describe("a loss is reported once, at the first value that has it", () => {
  const php = { to: "php-serialize" };
  const phpDialect = { to: "wddx", dialect: "php" };
  const rows = (count, attributes = "") =>
    `<recordset rowCount='${count}' fieldNames='a'${attributes}><field name='a'>${NULL.repeat(count)}</field></recordset>`;

  test.each([
    [/no dates/, NULL, date("Z"), {}],
    [/offset/, date("+00:00"), date("-05:00"), {}],
    [/no binaries/, "<string>a</string>", "<binary>YQ==</binary>", {}],
    [/no recordsets/, array(), rows(1), {}],
    [/column names/, rows(1), rows(0), {}],
    [/column names/, "<recordset rowCount='0' fieldNames=''/>", rows(0), {}],
    ...[
      "<null type='T'/>",
      "<boolean value='true' type='T'/>",
      "<number type='T'>1</number>",
      "<string type='T'/>",
      "<binary type='T'/>",
      date("Z").replace(">", " type='T'>"),
      "<array length='0' type='T'/>",
      struct({}, " type='T'"),
      rows(1, " type='T'"),
    ].map((typed) => [/type attributes/, struct({}), typed, {}]),
    [/a number is written as text/, NULL, number(1), { to: "sofu" }],
    [/a boolean is written as text/, NULL, "<boolean value='true'/>", { to: "sofu" }],
    [/nanoseconds/, date(".100001000Z"), date(".0000001Z"), php],
    [/is an array/, struct({ 1: NULL }), struct({ 0: NULL, 1: NULL }), php],
    [/is an array/, struct({ a: NULL, 1: NULL }), struct({}), php],
    [
      /so a number is rounded/,
      number("0.5"),
      number("0.12345678901234567"),
      { ...phpDialect, precision: 14 },
    ],
    [/more digits/, number("001.2500E2"), number("0.10000000000000000001"), { to: "js" }],
    [/finer fraction/, date(".1230Z"), date(".1234Z"), { to: "js" }],
  ])("%s: not for %s, but for %s", async (pattern, harmless, lossy, options) => {
    const input = packet(struct({ a: harmless, b: lossy, c: lossy }));
    expect(await pathsOf(pattern, input, options)).toEqual([["b"]]);
  });

  test.each([
    [/enum/, 'E:3:"A:B";'],
    [/C: object/, 'C:1:"A":1:{x}'],
    [/protected/, 'O:1:"A":2:{s:1:"a";N;s:4:"\0*\0b";N;}'],
    [/not valid text/, 's:1:"\xff";'],
    [/as copies/, "r:2;"],
    [/map that is empty/, "a:0:{}", { to: "wddx" }, []],
  ])("%s for %j of serialize()", async (pattern, text, options = {}, paths = [[1]]) => {
    const input = latin1(`a:2:{i:0;O:1:"A":1:{s:1:"a";N;}i:1;${text}}`);
    expect(await pathsOf(pattern, input, options)).toEqual(paths);
    expect((await converted(input, php)).warnings).toEqual([]);
  });

  test("a usual stand-in changes the type, and any other loss changes the value", async () => {
    const { warnings } = await converted(stringify(new Date(0), { comment: "c" }));
    expect(warnings.map(({ code }) => code)).toEqual(["TYPE_CHANGED", "VALUE_CHANGED"]);
  });

  test.each(["json", "ndjson"])("the path starts at the top of the input: %s", async (to) => {
    const input = packet(
      struct({
        x: "<null aside='1'/>",
        a: array(NULL, struct({ d: date("Z"), e: "<null odd='1'/>" })),
      }),
    );
    expect(await pathsOf(/dates|"(odd|aside)".*left out/, input, { to, path: "a" })).toEqual([
      ["a", 1, "e"],
      ["a", 1, "d"],
    ]);
  });

  test.each(["json", "ndjson"])(
    "the header's comment is lost only with the whole: %s",
    async (to) => {
      const input = stringify([[1]], { comment: "c" });
      expect(await pathsOf(/comment/, input, { to })).toEqual([[]]);
      expect(await pathsOf(/comment/, input, { to, path: [0] })).toEqual([]);
    },
  );

  test.each(["json", "ndjson"])("a packet in a string has losses of its own: %s", async (to) => {
    const inner = packet(array(date("Z"), "<null odd='1'/>"));
    const input = stringify([1, inner, stringify(1, { comment: "c" })]);
    const paths = await pathsOf(/dates|"odd".*left out|comment/, input, { to, nested: true });
    expect(paths.sort()).toEqual([[1, 0], [1, 1], [2]]);
  });

  test("Sofu keeps its comments only in a whole Sofu file", async () => {
    const input = 'a = { b = "1" # note\n}';
    const options = { from: "sofu", to: "sofu" };
    expect(await pathsOf(/comments/, input, options)).toEqual([]);
    for (const other of [{ to: "json" }, { path: "a" }, { nested: true }])
      expect(await pathsOf(/comments/, input, { ...options, ...other })).toHaveLength(1);
  });
});

test("the comment of a packet is kept, unless another is given", async () => {
  const input = stringify(1, { comment: "old" });
  expect((await converted(input, { to: "wddx" })).text).toContain("<comment>old<");
  expect((await converted(input, { to: "wddx", comment: "new" })).text).toContain("<comment>new<");
});

describe("references that would expand past maxBytes are refused", () => {
  const shared = (first) =>
    `a:11:{i:0;${first}${Array.from({ length: 10 }, (_, at) => `i:${at + 1};R:2;`).join("")}}`;
  const long = `s:100:"${"x".repeat(100)}";`;

  test.each([
    ["a string", long, 1100],
    ["an array", "a:2:{i:0;N;i:1;b:1;}", 720],
    ["a key", `a:1:{${long}N;}`, 1480],
  ])("%s", async (_, first, maxBytes) => {
    expect(await asJson(shared(first), { maxBytes })).toHaveLength(11);
    await expect(convert(shared(first), { maxBytes: maxBytes - 1 })).rejects.toMatchObject({
      code: "LIMIT_EXCEEDED",
    });
    await convert(shared(first), { maxBytes: 400, to: "php-serialize" });
  });
});

describe("input in chunks", () => {
  const linesOf = async (chunks, options?) =>
    Buffer.concat(
      await collect(convertSource(chunks, resolveConvertOptions({ to: "ndjson", ...options }))),
    ).toString();

  test.each([
    [stringify([1, "é"]), '1\n"é"\n'],
    [stringify({ a: 1 }), '{"a":1}\n'],
    [stringify(new WddxRecordset(["a"], undefined, [[1], [2]])), '{"a":1}\n{"a":2}\n'],
    ["[1,2]", "1\n2\n"],
  ])("%s gives the same lines as text and as bytes", async (input, lines) => {
    expect(await linesOf(chunked(input, 3))).toBe(lines);
    expect(await linesOf(chunked(utf8(input), 3))).toBe(lines);
  });

  test("an item is written before the next is read, and leaving releases the source", async () => {
    let [given, isReleased] = [0, false];
    function* endless() {
      try {
        yield "<wddxPacket version='1.0'><header/><data><array length='999'>";
        for (;;) yield number(++given);
      } finally {
        isReleased = true;
      }
    }
    for await (const bytes of convertSource(endless(), resolveConvertOptions({ to: "ndjson" })))
      if (bytes.length > 0) break;
    expect([given, isReleased]).toEqual([1, true]);
  });

  test("a source may fill the same buffer again", async () => {
    function* refilled(text) {
      const buffer = new Uint8Array(1);
      for (buffer[0] of utf8(text)) yield buffer;
    }
    expect(await linesOf(refilled(stringify({ a: 1 })))).toBe('{"a":1}\n');
  });

  test("a warning comes once, even if the input is read twice", async () => {
    const input = packet("<struct><var name='k'><null/></var><var name='k'><null/></var></struct>");
    expect(await pathsOf(/"k"/, input, { to: "ndjson" })).toHaveLength(1);
  });

  test("maxBytes is the most that is collected", async () => {
    expect(await linesOf(["[1", ",2]"], { maxBytes: 5 })).toBe("1\n2\n");
    await expect(linesOf(["[1", ",2]"], { maxBytes: 4 })).rejects.toMatchObject({
      code: "LIMIT_EXCEEDED",
    });
  });

  test("a surrogate pair may be split between chunks, but not be half", async () => {
    expect(await valuesIn(stringify("😀").split(""))).toEqual(["😀"]);
    for (const chunks of [["a\ud83d"], ["\ud83d", "a"], ["\ude00"]])
      await expect(valuesIn(chunks)).rejects.toMatchObject({ code: "INVALID_ENCODING" });
  });

  test("only both bytes of its signature make a file gzip", async () => {
    const text = Buffer.from(` ${stringify(1)}`);
    for (const start of ["\x1f", "\x1f\x1f", "\x1e\x8b"])
      expect(await valuesIn([...chunked(latin1(start), 1), text])).toEqual([1]);
    expect(await valuesIn([latin1("\x1f")])).toEqual([]);
    expect(await valuesIn([])).toEqual([]);
    await expect(valuesIn(gzipSync(text).subarray(0, 20))).rejects.toThrow(/stops before.*gzip/);
  });
});

test.each([
  ["\xfd7zXZ\0", /xz -d/],
  ["\x5d\0\0\x80\0\xff\xff\xff\xff\xff\xff\xff\xff", /lzma/],
  ["BZh91AY&SY", /bzip2 -d/],
  ["BZh1\x17rE8P", /bzip2 -d/],
  ["\x28\xb5\x2f\xfd", /zstd -d/],
  ["P\x2a\x4d\x18", /zstd -d/],
  ["\x04\x22\x4d\x18", /lz4 -d/],
  ["\x02\x21\x4c\x18", /lz4 -d/],
  ["LZIP\x01", /lzip -d/],
  ["\x1f\x9d", /gzip -d/],
  ["7z\xbc\xaf", /7z x/],
  ["Rar!\x1a", /unrar x/],
  [`${"toc.dat".padEnd(257, "\0")}ustar\0`, /pg_restore -f/],
  [`${"a".padEnd(257, "\0")}ustar `, /tar -xf/],
  ["PGCOPY\n\xff", /FORMAT text/],
  ["\xfebin", /mysqldump/],
  ["TAPE\0", /SQL Server/],
  ["\0\x01\0\0Standard Jet", /Access/],
  ["\0\x01\0\0Standard ACE", /Access/],
  ["PAR1\x15", /Parquet/],
  ["%PDF-", /PDF doc/],
])("%#: a binary file is known by a signature at its very start: %j", async (signature, advice) => {
  await expect(convert(latin1(signature))).rejects.toMatchObject({
    code: "NOT_WDDX",
    message: expect.stringMatching(advice),
  });
  const later = await convert(latin1(`---${signature}`)).catch((error) => error);
  expect(String(later.message)).not.toMatch(advice);
});

describe("detect", () => {
  const utf32 = (text) => Buffer.from([...text].map((each) => `${each}\0\0\0`).join(""), "latin1");

  test.each([
    [Buffer.from('\ufeff{"a":1}', "utf16le"), {}, "json"],
    [Buffer.from('{"a":1}', "utf16le").swap16(), {}, "json"],
    [Buffer.concat([latin1("\xff\xfe\0\0"), utf32('{"a":1}')]), {}, "json"],
    [Buffer.concat([latin1("\0\0\xfe\xff"), utf32('{"a":1}').swap32()]), {}, "json"],
    [latin1(`\xff ${stringify(1)}`), { encoding: "utf-8" }, "wddx"],
    ['{"a":1}', { encoding: "utf-16le" }, "json"],
    ["1\n2\n", { fileName: "a.csv.GZ" }, "csv"],
    ["1\n2\n", { fileName: "a.csv.gz.sofu" }, "sofu"],
    [` \n${encodeURIComponent(stringify(1))}`, { fileName: "a.csv" }, undefined],
  ])("%#: with %j", (input, options, format) => {
    expect(detect(input, options)).toBe(format);
  });
});

test.each([
  ...["from", "to", "nested", "path", "asRecordset", "all", "style", "recordset"].map((name) => [
    name,
    { [name]: 1.5 },
  ]),
  ...["in", "skipBad", "only", "except", "from"].map((name) => [name, { all: true, [name]: 1.5 }]),
  ["from", { all: true, from: "json" }],
  ["only", { all: true, only: ["a", ""] }],
  ["except", { all: true, except: [1] }],
  ["in needs all", { in: "csv" }],
  ["skipBad needs all", { skipBad: true }],
  ["only needs all", { only: ["a"] }],
  ["except needs all", { except: ["a"] }],
  ["indent", { indent: -1 }],
  ["name", { to: "js", name: "1 a" }],
  ["asRecordset", { asrecordset: true }],
])("the error names %s for the options %j", async (name, options) => {
  await expect(convert("not read", options)).rejects.toMatchObject({
    code: "INVALID_ARGUMENT",
    message: expect.stringMatching(RegExp(`\\b${name}\\b`)),
  });
});

test.each([
  [{ indent: "tab" }, '[\n\t{\n\t\t"a": 1\n\t}\n]\n'],
  [{ indent: 0, recordset: "rows" }, '[{"a":1}]\n'],
  [{ indent: 0, recordset: "columns" }, '{"a":[1]}\n'],
])("the options %j reach the writer", async (options, text) => {
  const input = stringify(WddxRecordset.fromRows([{ a: 1 }]));
  expect((await converted(input, options)).text).toBe(text);
});

test.each([
  ["csv", 'a,b\n"\xe9",2\n'],
  ["sofu", 'a = "\xe9"'],
  ["wddx", stringify("\xe9")],
])("strict refuses a guessed encoding in %s", async (from, text) => {
  expect((await converted(latin1(text), { from })).warnings[0].code).toBe("GUESSED_ENCODING");
  await expect(convert(latin1(text), { from, strict: true })).rejects.toMatchObject({
    code: "INVALID_ENCODING",
  });
});

describe("an error that is not about the input is passed on as it is", () => {
  const failure = new Error("mine");
  const fail = () => {
    throw failure;
  };

  test.each([{}, { to: "ndjson" }, { nested: true }, { all: true, nested: true }])(
    "from a listener, with %j",
    async (options) => {
      const odd = packet(array("<long>1</long>"));
      let calls = 0;
      const onWarning = () => calls++ === 0 && fail();
      const input = options.nested ? stringify([odd]) : odd;
      await expect(convert(input, { ...options, onWarning })).rejects.toBe(failure);
    },
  );

  test("from a source of gzip", async () => {
    function* broken() {
      yield gzipSync(stringify(1)).subarray(0, 20);
      fail();
    }
    await expect(valuesIn(broken())).rejects.toBe(failure);
  });
});
