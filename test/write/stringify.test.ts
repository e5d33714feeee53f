import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import {
  addVars,
  deserialize,
  packetEnd,
  packetStart,
  parse,
  parsePacket,
  stringify,
  WddxRecordset,
  WddxString,
} from "wddx";
import { errorOf, inner, packet } from "../support/helpers.js";

test.each([
  [undefined, "<null/>"],
  [[undefined], "<array length='1'><null/></array>"],
  [{ a: undefined }, "<struct></struct>"],
  [-0, "<number>-0</number>"],
  [2 ** 53, "<number>9.007199254740992e+15</number>"],
  [2n ** 64n, "<number>18446744073709551616</number>"],
  [new Date("0050-04-05T06:07:08.900Z"), "<dateTime>0050-04-05T06:07:08+00:00</dateTime>"],
  [Buffer.from("xaby").subarray(1, 3), "<binary length='2'>YWI=</binary>"],
  [new ArrayBuffer(1), "<binary length='1'>AA==</binary>"],
  [new Set([1]), "<array length='1'><number>1</number></array>"],
  [Float64Array.of(1.5), "<array length='1'><number>1.5</number></array>"],
  [new Map([[0, "a"]]), "<struct><var name='0'><string>a</string></var></struct>"],
  [Object("boxed"), "<string>boxed</string>"],
  [Object.create(null), "<struct></struct>"],
  [
    { "a\t'": new WddxString("\n") },
    "<struct><var name='a&#9;&apos;'><string><char code='0A'/></string></var></struct>",
  ],
])("%o is written as %s", (value, element) => {
  expect(stringify(value)).toBe(packet(element));
});

test("values from another realm keep their types", () => {
  const foreign = runInNewContext("({ a: [new Date(0), new Uint8Array(1), new Map([['k', 1]])] })");
  expect(parse(stringify(foreign))).toEqual({ a: [new Date(0), new Uint8Array(1), { k: 1 }] });
});

test("an Error keeps its message", () => {
  expect(parse(stringify(new TypeError("bad")))).toEqual({ name: "TypeError", message: "bad" });
});

test.each([
  [() => 1],
  [Symbol("s")],
  [Promise.resolve()],
  [NaN],
  [-Infinity],
  [new Date(NaN)],
  [new Date("+010000-01-01")],
  [new Date("-000001-01-01")],
  ["\0"],
  ["\ud800a"],
  ["\udc00"],
  ["\ufffe"],
  ["\uffff"],
  [/x/],
  [new WeakMap()],
  [[].values()],
  [new Map([[{}, 1]])],
  [
    new Map([
      [1, 1],
      ["1", 2],
    ]),
  ],
])("%o is refused with its path", (value) => {
  const error = errorOf(() => stringify({ orders: [1, { "the price": value }] }));
  expect(error).toMatchObject({ code: "UNSUPPORTED_VALUE", path: ["orders", 1, "the price"] });
  expect(error.message).toContain('orders[1]["the price"]');
});

test("a control character in a name is refused", () => {
  expect(errorOf(() => stringify({ "a\x01": 1 }))).toMatchObject({
    code: "UNSUPPORTED_VALUE",
    path: ["a\x01"],
  });
});

test.each([1, 50])("a cycle is refused %i levels down, but a shared value is not", (depth) => {
  const loop = { shared: [] };
  loop.twice = loop.shared;
  const wrapped = Array.from({ length: depth }).reduce((value) => [value], loop);
  expect(stringify(wrapped).match(/length='0'/g)).toHaveLength(2);
  loop.self = loop;
  expect(errorOf(() => stringify(wrapped))).toMatchObject({
    code: "CIRCULAR_REFERENCE",
    path: [...Array(depth).fill(0), "self"],
  });
});

test("options shape the envelope and the dates", () => {
  const options = {
    comment: "a<b",
    indent: 1,
    header: true,
    timeZone: "Asia/Kolkata",
    milliseconds: true,
  };
  expect(stringify(new Date(7), options)).toBe(`<?xml version='1.0'?>
<!DOCTYPE wddxPacket SYSTEM 'wddx_0100.dtd'>
<wddxPacket version='1.0'>
 <header>
  <comment>a&lt;b</comment>
 </header>
 <data>
  <dateTime>1970-01-01T05:30:00.007+05:30</dateTime>
 </data>
</wddxPacket>`);
});

test.each([
  { indent: "x" },
  { dialect: "ruby" },
  { precision: 14 },
  { comment: 1 },
  () => 1,
  { replacer: ["a"] },
])("%j is a bad option", (options) => {
  expect(errorOf(() => stringify(1, options)).code).toBe("INVALID_ARGUMENT");
});

test.each([
  [{ k: 1, K: 2 }, "UNSUPPORTED_VALUE"],
  [WddxRecordset.fromRows([{ "count(*)": 1 }]), "INVALID_RECORDSET"],
  [WddxRecordset.fromRows([{ a: [1] }]), "INVALID_RECORDSET"],
])("strict refuses what the DTD forbids (%#)", (value, code) => {
  expect(parse(stringify(value))).toEqual(value);
  expect(errorOf(() => stringify(value, { strict: true })).code).toBe(code);
});

describe("data objects keep", () => {
  test.each([
    "<struct type='coldfusion.server.ConfigMap'><var name='b'><null type='t'/></var><var name='1'><number>7.0</number></var></struct>",
    "<array length='2' type='v'><boolean value='true' type='t'/><string type='t'>x</string></array>",
    "<dateTime>2003-04-05T06:07:08.123456-03:30</dateTime>",
    "<dateTime>2003-04-05T06:07:08</dateTime>",
    "<recordset rowCount='1' fieldNames='a,b' type='q'><field name='a'><number>320.70</number></field><field name='b'><dateTime>2003-04-05T06:07:08+10:00</dateTime></field></recordset>",
    "",
  ])("%s", (element) => {
    expect(inner(parsePacket(packet(element), { timeZone: "Europe/Paris" }).asPacket())).toBe(
      element,
    );
  });

  test("the comment", () => {
    const text = stringify(1, { comment: "a\r\nb" });
    expect(parsePacket(text).comment).toBe("a\r\nb");
    expect(parsePacket(text).asPacket()).toBe(text);
  });

  test("everything in toJSON", () => {
    const text = packet(
      "<array length='5'><number>9007199254740993</number><number>NaN</number><dateTime>2003-4-5T6:7:8-5:0</dateTime><binary>YQ==</binary><recordset rowCount='1' fieldNames='a'><field name='a'><null/></field></recordset></array>",
    );
    expect(JSON.stringify(deserialize(text))).toBe(
      '["9007199254740993","NaN","2003-04-05T11:07:08.000Z","YQ==",[{"a":null}]]',
    );
  });
});

describe("the incremental builder", () => {
  test.each([{}, { indent: 2 }, { dialect: "php" }])(
    "writes what stringify would under %j",
    (options) => {
      const builder = packetStart("c", options);
      addVars(builder, { a: "$&", unused: 1 }, "a", "toString");
      addVars(builder, {});
      addVars(builder, new Map([["b", [{ c: 1 }]]]));
      expect(packetEnd(builder)).toBe(
        stringify({ a: "$&", b: [{ c: 1 }] }, { ...options, comment: "c" }),
      );
      expect(packetStart(undefined, options).end()).toBe(stringify({}, options));
    },
  );

  test("shows a replacer each variable, held by its scope", () => {
    const scope = { a: 1 };
    const calls = [];
    const replacer = function (key, value) {
      calls.push([this === scope, key]);
      return value + 1;
    };
    expect(parse(packetStart(undefined, { replacer }).addVars(scope).end())).toEqual({ a: 2 });
    expect(calls).toEqual([[true, "a"]]);
  });

  test("captures values when they are added", () => {
    const list = [1];
    const builder = packetStart().addVars({ list });
    list.push(2);
    expect(parse(builder.end())).toEqual({ list: [1] });
  });

  test("is unharmed by a call that fails, and refuses use after its end", () => {
    const builder = packetStart().addVars({ a: 1 });
    expect(errorOf(() => builder.addVars({ b: 2, c: [NaN] })).path).toEqual(["c", 0]);
    expect(parse(builder.addVars({ d: 3 }).end())).toEqual({ a: 1, d: 3 });
    expect(errorOf(() => builder.addVars({ e: 4 })).message).toMatch(/already ended/);
    expect(errorOf(() => builder.end()).message).toMatch(/already ended/);
  });

  test("under strict, refuses a name that was added before", () => {
    const builder = packetStart(undefined, { strict: true }).addVars({ a: 1 });
    expect(errorOf(() => builder.addVars({ A: 2 })).code).toBe("UNSUPPORTED_VALUE");
  });
});
