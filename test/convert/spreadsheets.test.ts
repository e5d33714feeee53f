import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { stringify, WddxRecordset } from "wddx";
import { convert, detect } from "wddx/convert";
import { folderWith, wddx } from "../support/cli.js";
import { asJson, converted } from "../support/convert.js";
import { inner, packet } from "../support/helpers.js";

const TABLE = stringify(
  WddxRecordset.fromRows([
    { a: "é|1", b: "=1+1", c: -1.5 },
    { a: null, b: "x;\ty", c: 2 },
  ]),
);

describe("out", () => {
  test.each([
    [{ to: "tsv" }, `a\tb\tc\né|1\t'=1+1\t-1.5\n\t"x;\ty"\t2\n`],
    [{ to: "csv", separator: ";", bom: true }, `\ufeffa;b;c\né|1;'=1+1;-1.5\n;"x;\ty";2\n`],
    [{ to: "csv", separator: "|" }, `a|b|c\n"é|1"|'=1+1|-1.5\n|"x;\ty"|2\n`],
  ])("%j", async (options, expected) => {
    expect((await converted(TABLE, options)).text).toBe(expected);
  });

  test("-o x.tsv writes tabs, unless --to says otherwise, and the file is still read as CSV", () => {
    const folder = folderWith({ "a.wddx": TABLE });
    folder.run("convert", "a.wddx", "--bom", "-o", "a.tsv");
    folder.run("convert", "a.wddx", "--to", "csv", "-o", "b.tsv");
    expect([folder.read("a.tsv").slice(0, 3), folder.read("b.tsv").slice(0, 2)]).toEqual([
      "\ufeffa\t",
      "a,",
    ]);
    expect(detect("a\n", { fileName: "a.tsv" })).toBe("csv");
  });

  test.each([
    [{ to: "csv", separator: "=" }, /one character/],
    [{ to: "csv", separator: "." }, /one character/],
    [{ to: "csv", separator: ";;" }, /one character/],
    [{ bom: true }, /bom needs to: "csv"/],
    [{ separator: ";" }, /separator needs to: "csv"/],
    [{ to: "ndjson", types: { a: "number" } }, /only to a table that is read as CSV/],
    [{ all: true, types: { a: "number" } }, /only to a table that is read as CSV/],
    [{ types: { a: "date" } }, /"datetime"/],
    [{ withPlace: true }, /withPlace needs all/],
  ])("%j is refused", async (options, message) => {
    await expect(convert(stringify([1]), options)).rejects.toThrow(message);
  });
});

describe("back", () => {
  const typed = (cell, type, options) =>
    converted(`id,x\n1,\n2,${cell}\n`, { to: "wddx", types: { X: type }, ...options });

  test.each([
    ["TRUE", "boolean", "<boolean value='true'/>"],
    [" no ", "boolean", "<boolean value='false'/>"],
    ['""', "boolean", "<null/>"],
    ["12345678901234567.10", "number", "<number>12345678901234567.10</number>"],
    ["2024-03-08 17:30", "datetime", "<dateTime>2024-03-08T17:30:00</dateTime>"],
    ["2024/3/8", "datetime", "<dateTime>2024-03-08T00:00:00</dateTime>"],
    ["'+w==", "binary", "<binary length='1'>+w==</binary>"],
    [" 007", "string", "<string> 007</string>"],
  ])("%j as %s", async (cell, type, element) => {
    expect(inner((await typed(cell, type)).text)).toContain(`<null/>${element}</field>`);
  });

  test("a time without an offset is in the zone of timeZone", async () => {
    const { text } = await typed("2024-03-08 17:30", "datetime", {
      to: "json",
      timeZone: "+09:00",
    });
    expect(text).toContain("2024-03-08T08:30:00.000Z");
  });

  test.each([
    ["3/8/2024", "datetime", /ambiguous.*day or the month/],
    ["08.03.24 17:30", "datetime", /ambiguous.*day or the month/],
    ["45359", "datetime", /not a date/],
    ['"1,500"', "number", /ambiguous.*thousands or decimals/],
    ["NaN", "number", /not a finite number/],
    ["0x10", "number", /not a number/],
    ["2", "boolean", /not a boolean/],
    ["x", "null", /not empty/],
  ])("%j as %s is refused with its place", async (cell, type, message) => {
    await expect(typed(cell, type)).rejects.toMatchObject({
      line: 3,
      column: 3,
      path: [1, "x"],
      reason: expect.stringMatching(new RegExp(`column "x".*${message.source}`)),
    });
  });

  test("a row of separators is a row of nulls, with a warning", async () => {
    const { text, warnings } = await converted("a,b\n,\n,\n", {
      types: { a: "number" },
      to: "ndjson",
    });
    expect(text).toBe('{"a":null,"b":null}\n'.repeat(2));
    expect(warnings.filter(({ code }) => code === "RECOVERED")).toMatchObject([{ line: 2 }]);
  });

  test("an unknown column lists the real ones", () => {
    const { status, err } = wddx(["convert", "--types", "id=number,qyt=number"], "id,qty\n1,2\n");
    expect([status, err]).toEqual([
      1,
      expect.stringMatching(/"qyt".*"id", "qty"\. Did you mean "qty"/),
    ]);
    expect(wddx(["convert", "--types", "id"], "").err).toMatch(/pairs such as/);
  });

  test("one column with a bar in its name stays one column", async () => {
    const rows = [{ "a|b": "1|2" }, { "a|b": "3|4" }];
    const sheet = await convert(JSON.stringify(rows), { to: "csv" });
    expect(await asJson(sheet, { from: "csv" })).toEqual(rows);
  });

  test("a named separator is not detected, and an option shows that one column is CSV", async () => {
    expect(await asJson("a~b,c\n1~2,3\n", { separator: "~" })).toEqual([{ a: "1", "b,c": "2,3" }]);
    expect(await asJson("a,b\n1,2\n", { from: "tsv" })).toEqual([{ "a,b": "1,2" }]);
    expect(await asJson("n\n1\n", { types: { n: "number" } })).toEqual([{ n: 1 }]);
  });

  test("a recordset of scalars comes back the same, with its rows of nulls", () => {
    const types = { s: "string", n: "number", d: "datetime", b: "boolean", x: "binary" };
    const text = fc.string({ unit: fc.constantFrom(..."a é\"',;|\t\r\n") });
    const cells = [
      text.filter((cell) => !/^[\t\r]/.test(cell)),
      fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.bigInt()),
      fc.constantFrom("2024-03-10T02:30:00.123456", "2050-12-17T00:00:00+10:00"),
      fc.boolean(),
      fc.uint8Array(),
    ];
    const rows = fc.array(fc.tuple(...cells.map((cell) => fc.option(cell, { freq: 2 }))));
    const form = fc.constantFrom(
      { to: "csv" },
      { to: "tsv" },
      { to: "csv", separator: ";", bom: true },
    );
    return fc.assert(
      fc.asyncProperty(rows, form, async (table, options) => {
        const sent = stringify(new WddxRecordset(Object.keys(types), Object.values(types), table));
        const sheet = await convert(sent, { ...options, dates: "original" });
        const back = await convert(sheet, { to: "wddx", types });
        const asText = async (input) => (await converted(input, { dates: "original" })).text;
        expect(await asText(back)).toBe(await asText(sent));
      }),
    );
  });
});

describe("with its place", () => {
  const P = packet("<number>7</number>");
  const options = { all: true, withPlace: true };

  test("a dump's value has its table, field, row, key and line", async () => {
    const dump = `-- A dump\nINSERT INTO t (id, d) VALUES (5, NULL),\n(6, '${P.replaceAll("'", "''")}');\n`;
    expect(await asJson(dump, options)).toEqual([
      { table: "t", field: "d", row: 2, key: "6", line: 3, value: 7 },
    ]);
    expect((await converted(dump, { ...options, to: "csv" })).text).toBe(
      "table,field,row,key,line,value\nt,d,2,6,3,7\n",
    );
  });

  test("a log's value has only its line", async () => {
    expect(await asJson(`start\nsaw ${P}\n`, options)).toEqual([{ line: 2, value: 7 }]);
  });
});

test("two spaces before a quoted packet are read alike, whole and as an export", async () => {
  const file = `id, data\n1,  "${packet("<string>a,b</string>")}"\n`;
  expect(await asJson(file, { nested: true, fileName: "a.csv" })).toEqual([
    { id: "1", data: "a,b" },
  ]);
  expect(await asJson(file, { all: true, only: ["data"] })).toEqual(["a,b"]);
});
