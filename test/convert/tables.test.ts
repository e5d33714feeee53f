import { describe, expect, test } from "vitest";
import { parse } from "wddx";
import { convert } from "wddx/convert";
import { asJson, converted } from "../support/convert.js";
import { packet } from "../support/helpers.js";

describe("CSV", () => {
  const csv = { fileName: "a.csv" };
  const clean = 'id,name,note\n007,Zoë,"a, ""b""; c"\n2,"",\n';
  const rows = [
    { id: "007", name: "Zoë", note: 'a, "b"; c' },
    { id: "2", name: "", note: null },
  ];
  const separated = (mark) =>
    clean.replace(/"[^"]*"|,/g, (found) => (found === "," ? mark : found));

  test("becomes a recordset of text, and goes back as it came", async () => {
    expect(parse(await convert(clean, { to: "wddx" })).toRows()).toEqual(rows);
    expect((await converted(clean, { to: "csv" })).text).toBe(clean);
  });

  test.each(
    Object.entries({
      semicolons: separated(";"),
      tabs: separated("\t"),
      "a sep= line": `sep=|\r\n${separated("|")}`,
      "a byte order mark": Buffer.from(`\ufeff${clean}`),
      "UTF-16": Buffer.from(`\ufeff${separated("\t")}`, "utf16le"),
      "Windows-1252": Buffer.from(clean, "latin1"),
      CRLF: clean.replaceAll("\n", "\r\n"),
      "mixed line ends": clean.replace("\n", "\r"),
      "empty rows": `\n${clean.replace("\n", "\n\n,,\n  \n")},,\n\n`,
      "an empty last column": clean.replaceAll("\n", ",\n"),
    }),
  )("with %s gives the same", async (_, input) => {
    expect(await asJson(input, csv)).toEqual(rows);
    expect(await asJson(input)).toEqual(rows);
  });

  test.each([
    ["a\n\nx\n", [{ a: null }, { a: "x" }]],
    ["a;b\n1,5;2,5\n", [{ a: "1,5", b: "2,5" }]],
    ['a,b\n3" nail, x \n', [{ a: '3" nail', b: " x " }]],
    ['a,b\n"",""\n', [{ a: "", b: "" }]],
    [",a\n0,x\n", [{ "": "0", a: "x" }]],
    ["a,b\n", []],
    ['a , b\n1, "2, 3"\n', [{ a: "1", b: "2, 3" }]],
  ])("%j", async (input, expected) => {
    expect(await asJson(input, csv)).toEqual(expected);
  });

  test.each([
    ["Report\na,b\n1,2\n", 2, /title/],
    ["Report,,\r\n,,\r\na,b,c\r\n1,2,3\r\n", 3, /title/],
    ["Sales, 2024\na;b;c\n1;2;3\n", 2, /title/],
    ['a,b,c\n"1\n",2,3\n4,5\n', 4, /2 cells.*3 columns/],
    ["a,b,c\n1,2,3,4\n", 2, /4 cells/],
    ["a,,c\n1,2,3\n", 1, /Column 2 has no name/],
    ["a,a\n1,2\n", 1, /Two columns/],
    ['a,b\n1,2\n3,"4\n', 3, /never closed/],
  ])("%j is refused at line %i", async (input, line, reason) => {
    await expect(convert(input, csv)).rejects.toMatchObject({
      line,
      reason: expect.stringMatching(reason),
    });
  });
});

describe("NDJSON", () => {
  test("is an array, with every digit", async () => {
    const { text } = await converted('{"a":12345678901234567890}\r\n\n"x"\n[1]', { indent: 0 });
    expect(text).toBe('[{"a":12345678901234567890},"x",[1]]\n');
  });

  test("a bad line is refused with its place", async () => {
    await expect(convert('{"a":1}\n\n{"a":x}\n')).rejects.toMatchObject({
      line: 3,
      column: 6,
      path: [1, "a"],
    });
  });
});

describe("each kind of cell keeps its text", () => {
  const CELLS = [
    ["<number>7.0</number>", "7", "7"],
    ["<number>-0.0</number>", "-0", "-0"],
    ["<number>0.125</number>", "0.125", "0.125"],
    ["<number>1.0E21</number>", "1e+21", "1e+21"],
    ["<number>0.12345678901234567890</number>", "0.12345678901234567890", "0.12345678901234567890"],
    ["<boolean value='false'/>", "false", "false"],
    ["<null type='java.lang.Void'/>", "", "null"],
    [
      "<dateTime>2003-4-5T6:7:8+1:0</dateTime>",
      "2003-04-05T05:07:08.000Z",
      '"2003-04-05T05:07:08.000Z"',
    ],
    [
      "<dateTime>0000-1-1T0:0:0+1:0</dateTime>",
      "'-000001-12-31T23:00:00.000Z",
      '"-000001-12-31T23:00:00.000Z"',
    ],
  ];

  test.each(CELLS)("%s", async (element, csv, json) => {
    const input = packet(`<recordset><field name='a'>${element}</field></recordset>`);
    const written = async (to) => new TextDecoder().decode(await convert(input, { to }));
    expect([await written("csv"), await written("ndjson")]).toEqual([
      `a\n${csv}\n`,
      `{"a":${json}}\n`,
    ]);
  });
});
