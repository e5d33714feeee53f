import { describe, expect, test } from "vitest";
import { parse } from "wddx";
import { convert } from "wddx/convert";
import { asJson, converted } from "../support/convert.js";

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
