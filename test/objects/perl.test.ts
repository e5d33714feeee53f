import { describe, expect, test } from "vitest";
import {
  array2wddx,
  hash2wddx,
  parse,
  scalar2wddx,
  stringify,
  Wddx,
  wddx2js,
  WddxRecordset,
} from "wddx";
import { errorOf, fromBase64, inner, packet, vectors } from "../support/helpers.js";

const wddx = new Wddx({ dialect: "perl" });

function build([factory, first, ...rest]) {
  if (factory === "binary") return wddx.binary(fromBase64(first));
  if (factory === "array") return wddx.array(first.map(build));
  if (factory !== "struct") return wddx[factory](first, ...rest);
  return wddx.struct(
    Object.fromEntries(Object.entries(first).map(([key, call]) => [key, build(call)])),
  );
}

test.each(vectors("perl-wddx"))("WDDX.pm's bytes: $name", (line) => {
  if (line.header) return expect(wddx.header()).toBe(line.header);
  const node = build(line.call);
  expect(wddx.serialize(node)).toBe(line.packet);
  expect(node.asPacket({ dialect: "perl" })).toBe(line.packet);
  if (line.indented) expect(wddx.serialize(node, { indent: "   " })).toBe(line.indented);
  // In what WDDX.pm writes, wddx.js cannot find a column with a capital letter.
  const javascript = line.javascript?.replace(
    /WddxRecordset\(\)(?=;v\.[A-Z])/,
    "WddxRecordset(true)",
  );
  if (javascript) expect(node.asJavascript("v")).toBe(javascript);
});

describe("where WDDX.pm is wrong", () => {
  test("array2wddx writes values, not indexes", () => {
    expect(array2wddx([62, "75"], () => "number").asArrayref()).toEqual([62, 75]);
  });

  test("an offset is subtracted", () => {
    expect(
      wddx.deserialize(packet("<dateTime>2020-01-01T12:00:00+02:00</dateTime>")).toValue(),
    ).toEqual(new Date("2020-01-01T10:00Z"));
  });

  test("a long fraction stays the number", () => {
    const text = "0.000123456789012345678";
    expect(wddx.deserialize(packet(`<number>${text}</number>`)).asScalar()).toBe(Number(text));
    expect(inner(wddx.serialize(Number(text)))).toBe("<number>0.000123456789012</number>");
  });

  test("a comment and Z are read, and the perl dialect writes neither", () => {
    const text =
      "<wddxPacket version='1.0'><header><comment>c</comment></header><data><dateTime>2003-04-05T06:07:08.5Z</dateTime></data></wddxPacket>";
    expect(wddx.serialize(wddx.deserialize(text), { comment: "c" })).toBe(
      packet("<dateTime>2003-04-05T06:07:08+00:00</dateTime>"),
    );
  });

  test("keys and </script> are escaped", () => {
    const node = wddx.struct({ "'\"<": wddx.string("</script>") });
    expect(wddx.serialize(node)).toContain("name='&apos;&quot;&lt;'");
    expect(node.asJavascript("v")).toBe('v=new Object;v["\'\\"\\u003c"]="\\u003c/script>";');
  });

  test("JavaScript has the instant, the bytes, the column and the null", () => {
    expect(wddx.datetime(86400).asJavascript("v")).toBe("v=new Date(86400000);");
    expect(wddx.binary("abc".repeat(30)).asJavascript("v")).toBe(
      `v=new WddxBinary("${"YWJj".repeat(30)}");`,
    );
    expect(wddx.recordset(["b.c"], ["number"], [[null]]).asJavascript("v")).toBe(
      'v=new WddxRecordset();v["b.c"]=new Array();v["b.c"][0]=null;',
    );
  });

  test("indenting changes no value", () => {
    expect(parse(wddx.serialize(["", "\r\n"], { indent: "  " }))).toEqual(["", "\r\n"]);
  });

  test("a column that ends in null keeps its cells", () => {
    const text = wddx.serialize(wddx.recordset(["a"], ["number"], [[1], [null]]));
    expect(wddx.serialize(wddx.deserialize(text))).toBe(text);
    expect(wddx.deserialize(text).types).toEqual(["number"]);
  });

  test("a struct's type is struct", () => {
    expect(wddx.hash({}).type).toBe("struct");
  });
});

test.each([
  [1.79e308],
  [new Date("1899-12-31")],
  [WddxRecordset.fromRows([{ "a b": 1 }])],
  [WddxRecordset.fromRows([{ a: {} }])],
  [new WddxRecordset()],
])("the perl dialect refuses what WDDX.pm cannot read (%#)", (value) => {
  expect(errorOf(() => wddx.serialize([value])).path[0]).toBe(0);
});

test("scalars", () => {
  expect(
    [0, "0", "", null, "false", 1, "no"].map((given) => wddx.boolean(given).asScalar()),
  ).toEqual([false, false, false, false, false, true, true]);
  expect([wddx.string(5).asScalar(), wddx.number("1.50").spelling, wddx.null().asScalar()]).toEqual(
    ["5", "1.50", null],
  );
  expect(errorOf(() => wddx.number("abc")).code).toBe("INVALID_NUMBER");
  expect(errorOf(() => wddx.string(undefined)).code).toBe("INVALID_ARGUMENT");
});

test("useTimezoneInfo", () => {
  const date = wddx.datetime(new Date(86_400_000));
  expect([date.useTimezoneInfo, date.asScalar()]).toEqual([true, 86_400]);
  date.useTimezoneInfo = false;
  const text = date.asPacket({ timeZone: "+01:00" });
  expect(inner(text)).toBe("<dateTime>1970-01-02T01:00:00</dateTime>");
  expect(wddx.deserialize(text).useTimezoneInfo).toBe(false);
});

test("arrays", () => {
  const array = wddx.array([wddx.number(1), 2]);
  expect([array.push(3, 4), array.unshift(0), array.pop().value, array.shift().value]).toEqual([
    4, 5, 4, 0,
  ]);
  expect(array.splice(1, 1, "a", "b").map(wddx2js)).toEqual([2]);
  array.set(5, true).set(-1, false);
  expect(array.asArrayref()).toEqual([1, "a", "b", 3, null, false]);
  expect([array.length, array.get(1).type, array.getElement(-1).type, array.get(9)]).toEqual([
    6,
    "string",
    "boolean",
    undefined,
  ]);
  expect([array.splice(1, -3).length, array.splice(2).length, array.length]).toEqual([2, 2, 2]);
  expect(errorOf(() => array.push(1, Symbol())).path).toEqual([3]);
  expect(array.length).toBe(2);
});

test("structs", () => {
  const table = wddx.recordset(["a"]);
  const struct = wddx.struct({ b: 1 }).set("2", [table]).set("b", "x").set("gone", null);
  expect([
    struct.delete("gone").type,
    struct.delete("gone"),
    struct.has("gone"),
    struct.size,
  ]).toEqual(["null", undefined, false, 2]);
  expect([struct.keys(), struct.values().map(({ type }) => type)]).toEqual([
    ["b", "2"],
    ["string", "array"],
  ]);
  expect(struct.getElement("b")).toBe(struct.get("b"));
  expect(struct.asHashref()[2][0]).toBe(table);
  expect(errorOf(() => stringify(struct.set("self", struct))).code).toBe("CIRCULAR_REFERENCE");
});

test("set takes several pairs", () => {
  expect([
    wddx.hash().set("a", 1, "b", 2).toValue(),
    wddx.array().set(1, "x", 0, "y").toValue(),
  ]).toEqual([{ a: 1, b: 2 }, ["y", "x"]]);
  expect(errorOf(() => wddx.hash().set("a", 1, "b")).code).toBe("INVALID_ARGUMENT");
});

describe("converters", () => {
  test("scalars become strings unless typeOf says otherwise, for them or for a container above", () => {
    const calls = [];
    const when = new Date(0);
    const source = {
      temp: "72",
      none: undefined,
      temps: [62, { low: "5" }],
      sky: [1, true],
      when,
      kept: wddx.number(1),
    };
    const node = hash2wddx(
      source,
      (key, _, mode) => (
        calls.push(`${mode} ${JSON.stringify(key)}`),
        /temp/.test(key) && "number"
      ),
    );
    expect(node.asHashref()).toEqual({
      temp: 72,
      none: null,
      temps: [62, { low: 5 }],
      sky: ["1", "true"],
      when,
      kept: 1,
    });
    expect(calls).toEqual([
      'HASH "temp"',
      'HASH "none"',
      'HASH "temps"',
      'HASH "sky"',
      "ARRAY 0",
      "ARRAY 1",
      'HASH "when"',
    ]);
    expect(node.get("kept")).toBe(source.kept);
  });

  test("a conversion that makes no sense, or an unknown type, is an error with its path", () => {
    expect(errorOf(() => hash2wddx({ a: ["1", "abc"] }, () => "number"))).toMatchObject({
      code: "INVALID_NUMBER",
      path: ["a", 1],
    });
    expect(errorOf(() => array2wddx([1], () => "integer"))).toMatchObject({
      code: "INVALID_ARGUMENT",
      path: [0],
    });
    expect(errorOf(() => hash2wddx([])).code).toBe("INVALID_ARGUMENT");
  });

  test.each([
    [5, undefined, "5"],
    ["0", "boolean", false],
    [2, "boolean", true],
    ["86400", "datetime", new Date(86_400_000)],
    ["2003-04-05T06:07:08+02:00", "datetime", new Date("2003-04-05T04:07:08Z")],
    ["é", "binary", Uint8Array.of(0xc3, 0xa9)],
    ["x", "null", null],
    [null, "number", null],
  ])("scalar2wddx(%j, %j)", (given, type, expected) => {
    expect(wddx2js(scalar2wddx(given, type))).toEqual(expected);
  });

  test.each([
    ["maybe", "boolean"],
    [true, "datetime"],
    [{}, "string"],
    [1, "binary"],
    ["", "number"],
  ])("scalar2wddx(%j, %j) is refused", (given, type) => {
    expect(errorOf(() => scalar2wddx(given, type)).message).toMatch(/convert|not a number/);
  });
});
