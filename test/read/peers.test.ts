import { describe, expect, test } from "vitest";
import { parse, parseStream, readItems, stringify } from "wddx";
import { convert } from "wddx/convert";
import { wddx_deserialize } from "wddx/php";
import { wddx } from "../support/cli.js";
import {
  chunked,
  collect,
  decode,
  errorOf,
  latin1,
  outcome,
  packet,
  readWithWarnings,
  vectors,
} from "../support/helpers.js";

/** The fixtures only describe these, which were made in Java. */
const JAVA_VALUES = {
  "java type short": 3,
  "java type float": 1.5,
  "java type bigint": 12345678901234567890n,
  "java type nanos": new Date("2021-07-14T03:04:05.123Z"),
};

test.each(vectors("peers"))("$peer wrote $name", (line) => {
  expect(parse(line.packet)).toEqual(JAVA_VALUES[line.name] ?? decode(line.value));
});

test.each([
  ["<number>∞</number>", Infinity],
  ["<number>-∞</number>", -Infinity],
  ["<character>c</character>", "c"],
  ["<uUID>00000000-0000-0001-0000-000000000002</uUID>", "00000000-0000-0001-0000-000000000002"],
  ["<time>03:04:05</time>", "03:04:05"],
  ["<timestamp>2021-07-14 03:04:05.0</timestamp>", new Date("2021-07-14T03:04:05Z")],
  ["<date>2021-07-14</date>", new Date("2021-07-14")],
  [
    "<zonedDateTime>2021-07-14T05:04:05.120+02:00[Europe/Paris]</zonedDateTime>",
    new Date("2021-07-14T03:04:05.120Z"),
  ],
  ["<dateTime>1899-12-30T18:51:10+05:21:10</dateTime>", new Date("1899-12-30T13:30:00Z")],
  ["<dateTime>1880-01-01T00:00:00-00:25:21</dateTime>", new Date("1880-01-01T00:25:21Z")],
  ['<unmodifiableStruct><var name="a"><integer>1</integer></var></unmodifiableStruct>', { a: 1 }],
  [
    '<variablesScope><var name="a"><atomicBoolean>true</atomicBoolean></var></variablesScope>',
    { a: true },
  ],
  ['<unmodifiableArray length="1"><integer>1</integer></unmodifiableArray>', [1]],
])("%s is read, but not under strict", (element, value) => {
  expect(parse(packet(element))).toEqual(value);
  expect(errorOf(() => parse(packet(element), { strict: true })).reason).toMatch(/Without strict/);
});

test.each([
  ["<byte[]>[B@340f438e</byte[]>", /BoxLang/],
  ["<hashMap>{a=1}</hashMap>", /not a WDDX element/],
  ["<date>Wed Jul 14 03:04:05 CST 2021</date>", /not a date/],
])("%s has no certain meaning", (element, reason) => {
  expect(errorOf(() => parse(packet(element), { recover: true })).reason).toMatch(reason);
});

test("an empty number is 0 in PHP, and elsewhere a guess", () => {
  const empty = packet("<number></number>");
  expect(wddx_deserialize(empty)).toBe(0);
  expect(readWithWarnings(empty, { recover: true })).toEqual({ value: 0, codes: ["RECOVERED"] });
  expect(errorOf(() => parse(empty)).reason).toMatch(/With recover/);
});

describe("encodings", () => {
  test.each([
    ["euc-kr", "\x8c\x63", "똠"],
    ["MS949", "\x8c\x63", "똠"],
    ["big5-hkscs", "\x88\x62\x87\x45", "Ê̄𧉧"],
    ["Cp932", "\x87\x40\x95\x5c", "①表"],
    ["gbk", "\xa2\xe3\x81\x30\x81\x30", "€\x80"],
    ["iso-8859-16", "\xaa", "Ș"],
    ["koi8-u", "\xae", "ў"],
    ["windows-1255", "\xca", "\u05ba"],
  ])("%s decodes as the WHATWG standard says", async (encoding, bytes, text) => {
    const input = latin1(
      `<?xml version="1.0" encoding="${encoding}"?>${packet(`<string>${bytes}</string>`)}`,
    );
    expect([parse(input), await parseStream(chunked(input, 1))]).toEqual([text, text]);
  });

  test.each([
    [
      ["CAFÉ®", "café"],
      ["CAFÉ®", "café"],
    ],
    [
      ["AMANHÃ\x85", "não"],
      ["AMANHÃ…", "não"],
    ],
    [
      ["CAFÃ\x89", "x"],
      ["CAFÉ", "x"],
    ],
    [["Ã©", "é"], undefined],
    [["É®", "x".repeat(70_000), "é"], undefined],
  ])("%#: whole and streamed input follow one rule", async (strings, expected) => {
    const input = latin1(stringify(strings));
    const whole = await outcome((onWarning) => parse(input, { onWarning }));
    expect(whole.value ?? whole.error.code).toEqual(expected ?? "INVALID_ENCODING");
    for (const size of [3, 1000, 100_000]) {
      expect(
        await outcome((onWarning) => collect(readItems(chunked(input, size), { onWarning }))),
      ).toEqual(whole);
    }
    if (expected)
      expect(Buffer.from(await convert(input, { to: "ndjson" })).toString()).toBe(
        expected.map((item) => `"${item}"\n`).join(""),
      );
  });

  test.each([
    [["convert"], '["é"]'],
    [["convert"], "a,b\né,1"],
    [["convert"], 'a = "é"'],
    [["convert"], 'a:1:{s:1:"é";N;}'],
    [["convert", "--all"], stringify("é")],
    [["convert", "--to", "ndjson"], stringify(["é"])],
    [["migrate"], stringify("é")],
    [["format"], stringify("é")],
    [["set", "-", ".", "x"], stringify("é")],
    [["view"], '["é"]'],
  ])("%j --strict refuses a guess (%#)", (args, text) => {
    expect(wddx([...args, "--strict"], latin1(text))).toMatchObject({
      status: 1,
      out: expect.not.stringContaining("é"),
      err: expect.stringContaining("INVALID_ENCODING"),
    });
  });
});

test.each([
  ["1-1-1T0:0:0+0:0", "0001-01-01"],
  ["9-1-1T0:0:0+0:0", "0009-01-01"],
  ["99-1-1T0:0:0", "1999-01-01"],
  ["199-1-1T0:0:0+0:0", "2099-01-01"],
  ["200-1-1T0:0:0+0:0", "0200-01-01"],
  ["999-6-15T0:0:0+0:0", "0999-06-15"],
])("with recover, the short year of %s is that of %s", (text, day) => {
  const given = packet(`<dateTime>${text}</dateTime>`);
  expect(parse(given, { recover: true })).toEqual(new Date(day));
  expect(errorOf(() => parse(given)).code).toBe("INVALID_DATETIME");
});
