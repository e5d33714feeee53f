import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  deserialize,
  edit,
  packetStart,
  parse,
  scalar2wddx,
  stringify,
  toJavascript,
  WddxNumber,
  WddxRecordset,
} from "wddx";
import { convert } from "wddx/convert";
import * as runtime from "wddx/runtime";
import { converted } from "../support/convert.js";
import { errorOf, inner, packet } from "../support/helpers.js";

const cfml = { dialect: "cfml" };
const read = (element) => deserialize(packet(element));
const at = (fraction) => read(`<dateTime>2021-07-14T03:04:05${fraction}+00:00</dateTime>`);

describe("the cfml dialect", () => {
  test.each([
    ["a\tb\r\n", "<string>a&#9;b&#13;&#10;</string>"],
    [2e-7, "<number>2.0e-7</number>"],
    [read("<number>1E-2</number>"), "<number>1.0E-2</number>"],
    [905.6256999999999, "<number>9.056256999999999e+2</number>"],
    [-0.30000000000000004, "<number>-3.0000000000000004e-1</number>"],
    [0.000123456789012345, "<number>0.000123456789012345</number>"],
    [Number.MAX_SAFE_INTEGER, "<number>9007199254740991</number>"],
    [read("<number>905.6256999999999</number>"), "<number>9.056256999999999e+2</number>"],
    [new WddxNumber("320.70000000000000000"), "<number>3.2070000000000000000e+2</number>"],
    [new WddxNumber(`0.${"0".repeat(22)}1`), "<number>1.0e-23</number>"],
    [new Uint8Array(), "<binary length='0'><![CDATA[]]></binary>"],
    [at(".5"), "<dateTime>2021-07-14T03:04:05.500+00:00</dateTime>"],
    [at(".120000"), "<dateTime>2021-07-14T03:04:05.120+00:00</dateTime>"],
    [at(".000"), "<dateTime>2021-07-14T03:04:05+00:00</dateTime>"],
    [read("<struct type='T'/>"), "<struct></struct>"],
    [
      read("<struct type='T'><var name='a'><null/></var></struct>"),
      "<struct type='T'><var name='a'><null/></var></struct>",
    ],
  ])("%#: spells a value as the engines read it", (value, element) => {
    expect(inner(stringify(value, cfml))).toBe(element);
    expect(parse(packet(element))).toEqual(parse(stringify(value)));
  });

  test.each([
    [{ id: 1, ID: 2 }, ["ID"]],
    [{ straße: 1, STRASSE: 2 }, ["STRASSE"]],
    [{ ı: 1, i: 2 }, ["i"]],
    [{ σ: 1, ς: 2 }, ["ς"]],
    [deserialize(stringify({ "\u00b5": 1, "\u03bc": 2 })), ["\u03bc"]],
    [new WddxRecordset(["straße", "STRASSE"]), []],
    ["a\x01", []],
    [2n ** 53n + 1n, []],
    [new Date("1500-06-15"), []],
    [at(".007"), []],
    [at(".123456"), []],
    [new WddxRecordset([" a"]), []],
  ])("%#: refuses what they would change", (value, path) => {
    expect(errorOf(() => stringify({ a: value }, cfml)).path).toEqual(["a", ...path]);
    expect(parse(stringify({ a: value }))).toHaveProperty("a");
  });

  test("holds in the builder, in edit and in conversion", async () => {
    expect(
      errorOf(() => packetStart(undefined, cfml).addVars({ a: 1 }).addVars({ A: 1 })).reason,
    ).toMatch(/but for case/);
    expect(edit(packet("<struct type='T'/>"), [], {}, cfml)).toBe(packet("<struct></struct>"));
    expect(
      (await converted(packet("<struct type='T'/>"), { ...cfml, to: "wddx" })).losses,
    ).toHaveLength(1);
  });

  test("writes no long decimal without an exponent", async () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 1e8 }), (cents) => {
        const price = (cents / 100) * 1.19;
        const text = inner(stringify(price, cfml)).replace(/<.*?>/g, "");
        const isLong = String(price).replace(/^[0.]+|\./g, "").length > 15;
        expect(text).toBe(isLong ? price.toExponential() : String(price));
      }),
    );
    const bytes = await convert("[905.6256999999999]", { ...cfml, to: "wddx" });
    expect(String(Buffer.from(bytes))).toContain(">9.056256999999999e+2<");
  });

  test("compares keys in upper case wherever they are added", async () => {
    const one = stringify({ straße: 1 });
    const both = { straße: 1, STRASSE: 2 };
    for (const work of [
      () => packetStart(undefined, cfml).addVars({ straße: 1 }).addVars({ STRASSE: 2 }),
      () => edit(one, ["STRASSE"], 2, cfml),
      () => stringify(both, { ...cfml, strict: true }),
    ])
      expect(errorOf(work).reason).toMatch(/but for case/);
    await expect(convert(stringify(both), { ...cfml, to: "wddx" })).rejects.toThrow(/but for case/);
    expect(edit(one, ["STRASSE"], 2)).toBe(stringify(both, { strict: true }));
  });

  test("keeps a component's member that is in two scopes", () => {
    const component =
      "<component name='A'><var scope='this' name='a'><null/></var><var scope='variables' name='a'><null/></var></component>";
    expect(inner(stringify(read(component), cfml))).toBe(component);
  });
});

test.each(["1E-2", "2e7", "-3e+21", "1.50E3"])(
  "a number parsed as %s keeps that spelling",
  (text) => {
    const written = packet(`<number>${text}</number>`);
    expect(deserialize(written).asPacket()).toBe(written);
    expect(new WddxNumber(text).spelling).toBe(text);
    const table = `<recordset rowCount='1' fieldNames='a'><field name='a'>${inner(written)}</field></recordset>`;
    expect(inner(stringify(read(table)))).toBe(table);
  },
);

test("a number from JSON or toJSON has a point before its exponent", async () => {
  const fromJson = await convert("[2e-7]", { to: "wddx" });
  expect(String(Buffer.from(fromJson))).toContain(">2.0e-7<");
  expect(stringify(scalar2wddx({ toJSON: () => "1E3" }, "number"))).toContain(">1.0E3<");
});

test("the mantissa of an exponent always has a point", () => {
  const numbers = [2e-7, 3e21, -1.5e300, new WddxNumber("1E3"), 7];
  expect(stringify(numbers).match(/(?<=<number>)[^<]*/g)).toEqual([
    "2.0e-7",
    "3.0e+21",
    "-1.5e+300",
    "1.0E3",
    "7",
  ]);
});

test.each([{ declaration: true }, { header: true, dialect: "cfml" }])(
  "%j gives no DOCTYPE",
  (options) => {
    expect(stringify(null, options)).toBe(`<?xml version='1.0'?>\n${packet("<null/>")}`);
  },
);

describe("as wddx.js has it", () => {
  const serialized = (table) => {
    let text = "";
    const write = (more) => (text += more);
    table.wddxSerialize({
      write,
      serializeValue: (cell) => Boolean(write(inner(stringify(cell)))),
    });
    return parse(packet(text), { strict: true }).toRows();
  };

  test("a recordset keeps the case of its columns when one has a capital", () => {
    expect(toJavascript(new WddxRecordset(["orderId"]), "v")).toMatch(
      /^v=new WddxRecordset\(true\);/,
    );
    expect(toJavascript(new WddxRecordset(["id"]), "v")).toMatch(/^v=new WddxRecordset\(\);/);
  });

  test("every column has a cell for every row, and private members are no columns", () => {
    const table = Object.assign(new runtime.WddxRecordset(), { _private_: [9], a: [], b: ["x"] });
    table.a[1] = 1;
    const rows = [
      { a: null, b: "x" },
      { a: 1, b: null },
    ];
    expect([serialized(table), parse(stringify(table)).toRows()]).toEqual([rows, rows]);
    expect([table.getRowCount(), table.isColumn("_private_")]).toEqual([2, false]);
  });

  test("arguments may be null or text", () => {
    expect(new runtime.WddxBinary(null, null)).toMatchObject({ data: "", encoding: "base64" });
    expect(new runtime.WddxRecordset(["<a>"], "2").getRowCount()).toBe(2);
    expect(new runtime.WddxRecordset(["<a>"]).dump(null)).toContain("&lt;a&gt;");
  });
});
