import { describe, expect, test } from "vitest";
import { parse, stringify, WddxRecordset } from "wddx";
import { convert } from "wddx/convert";
import { setInFile, unsetInFile } from "../../src/edit/edit-file.js";
import { errorOf, inner, packet, utf8 } from "../support/helpers.js";

async function set(element, path, text, options = {}) {
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  const result = await setInFile(utf8(packet(element)), path, text, { ...options, onWarning });
  return { ...result, element: inner(Buffer.concat(result.blocks).toString()), warnings };
}

const elementOf = (value) => inner(stringify(value));
const table = (...cells) => WddxRecordset.fromRows(cells.map((a) => ({ a })));

describe("the type of a new value", () => {
  test.each([
    [1, undefined, "2.5", 2.5],
    ["a", undefined, "2.5", "2.5"],
    [false, undefined, "TRUE", true],
    [true, undefined, "False", false],
    [new Date(0), undefined, "1970-01-01T00:00:01Z", new Date(1000)],
    [new Uint8Array(), undefined, "YQ==", Uint8Array.of(97)],
    [null, undefined, "null", null],
    [null, undefined, "1", "1"],
    [[], undefined, "[1]", [1]],
    [{}, undefined, '{"a":1}', { a: 1 }],
    [table(1), undefined, '[{"a":2}]', table(2)],
    [1, "null", "", null],
    [1, "json", '"a"', "a"],
    [1, "string", "null", "null"],
  ])("%j with the type %s takes %j", async (old, type, text, value) => {
    expect(parse(packet((await set(elementOf([old]), [0], text, { type })).element))).toEqual([
      value,
    ]);
  });

  test("a null in an array does not take the type of its neighbours", async () => {
    expect((await set(elementOf([1, null]), [1], "2")).element).toBe(elementOf([1, "2"]));
  });

  test("a null in a recordset takes the type of its column", async () => {
    expect((await set(elementOf(table(null, 1)), [0, "a"], "2")).element).toBe(
      elementOf(table(2, 1)),
    );
  });

  test.each([
    [true, undefined, "untrue", "INVALID_BOOLEAN"],
    [true, undefined, "falsely", "INVALID_BOOLEAN"],
    [1, "boolean", "1", "INVALID_BOOLEAN"],
    [1, "null", "none", "INVALID_ARGUMENT"],
    [1, "binary", "YWJjZ", "INVALID_BINARY"],
    [[], undefined, "{}", "INVALID_ARGUMENT"],
    [{}, undefined, "[]", "INVALID_ARGUMENT"],
  ])("%j with the type %s refuses %j", async (old, type, text, code) => {
    const error = await set(elementOf({ a: old }), ["a"], text, { type }).catch((error) => error);
    expect([error.code, error.path]).toEqual([code, ["a"]]);
    expect(error.reason.includes("another type")).toBe(type === undefined);
  });
});

test.each([
  [["b"], ' {"a":1}', undefined, true, true],
  [["b"], "[1", undefined, true, false],
  [["b"], "null", undefined, true, false],
  [["b"], "[1]", "json", true, false],
  [["n"], "[1]", undefined, false, true],
  [["l"], "[1]", undefined, false, false],
  [["l", 0], "x", undefined, false, false],
])("setting %j to %j says what it did", async (path, text, type, isAdded, isJsonAsString) => {
  const result = await set(elementOf({ n: null, l: [""] }), path, text, { type });
  expect(result).toMatchObject({ isAdded, isJsonAsString });
});

test("existing refuses only a new member", async () => {
  const element = elementOf({ a: { b: 1 } });
  expect((await set(element, ["a", "b"], "2", { existing: true })).element).toContain(">2<");
  await expect(set(element, ["a", "c"], "2", { existing: true })).rejects.toMatchObject({
    code: "INVALID_ARGUMENT",
    path: ["a"],
  });
});

describe("JSON in the place of more than JSON", () => {
  const member = (name, value) => `<var scope='this' name='${name}'>${elementOf(value)}</var>`;
  const component = (...members) => `<component name='C'>${members.join("")}</component>`;
  const old = component(member("n", 1), member("d", new Date(0)));

  test("is a loss, unless the type was asked for", async () => {
    const element = elementOf({ a: [new Date(0)], b: [1] });
    expect((await set(element, ["a"], "[]")).warnings).toMatchObject([
      { code: "VALUE_CHANGED", path: ["a"] },
    ]);
    expect((await set(element, ["a"], "[]", { type: "json" })).warnings).toEqual([]);
    expect((await set(element, ["b"], "[]")).warnings).toEqual([]);
  });

  test.each([
    [{ n: 2, d: new Date(0), e: 3 }, { n: 2, d: new Date(0), e: 3 }, 0],
    [{ n: 1 }, { n: 1 }, 0],
    [{ n: 1, e: null }, { n: 1, e: null }, 0],
    [{ d: "x", n: 2 }, { n: 2, d: "x" }, 1],
  ])(
    "a component takes %j, and keeps the members that are the same",
    async (given, value, losses) => {
      const { element, warnings } = await set(old, [], JSON.stringify(given));
      const lost = warnings.filter(({ code }) => code === "VALUE_CHANGED");
      expect([...element.matchAll(/<var [^>]*name='(.)'/g)].map(([, name]) => name)).toEqual(
        Object.keys(value),
      );
      expect(element).toMatch(/^<component name='C'/);
      expect([{ ...parse(packet(element)) }, lost.length]).toEqual([
        expect.objectContaining(value),
        losses,
      ]);
    },
  );

  test("a component can be replaced by a scalar", async () => {
    expect((await set(old, [], "1", { type: "number" })).element).toBe(elementOf(1));
  });
});

describe("inside a packet in a string", () => {
  const nested = true;
  const cdata = (text) => `<![CDATA[${text.replaceAll("]]>", "]]]]><![CDATA[>")}]]>`;
  const holding = (content) => `<string>${content}</string>`;
  const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

  test.each([
    ["aXa", "aa"],
    ["aa", "aaa"],
    ["aaa", "a"],
    ["😀", "😁"],
    ["a", "]]"],
    ["]]", "]]a"],
  ])("%j becomes %j", async (before, after) => {
    for (const spell of [cdata, escaped]) {
      const { element } = await set(holding(spell(stringify([before]))), [0], after, { nested });
      expect(element).toBe(holding(spell(stringify([after]))));
    }
  });

  test.each([
    "<?pi <a> ?>",
    "<!-- <a> -->",
    "<char code='20'></char>",
    "&#xD83D;&#56832;",
    "\r\n\r",
    "<![CDATA[\r\n]x]]>",
  ])("%j before the edit stays as it is", async (markup) => {
    const file = (number) => holding(escaped(stringify(["@", number])).replace("@", markup));
    expect((await set(file(1), [1], "2", { nested })).element).toBe(file(2));
  });

  test("a new member's line break leaves CDATA, at each level", async () => {
    const withBreaks = (text) => cdata(text).replaceAll("\r", "]]>&#13;<![CDATA[");
    const member = (name) => `\r\n<var name='${name}'><string>x</string></var>`;
    const struct = (...names) => packet(`<struct>${names.map(member).join("")}</struct>`);
    const file = holding(withBreaks(packet(holding(withBreaks(struct("a"))))));
    const { element } = await set(file, ["b"], "x", { nested });
    expect(parse(parse(packet(element)))).toBe(struct("a", "b"));
  });

  test("a warning has the whole path, and no position", async () => {
    const element = elementOf({ a: packet("<array length='1'><long>1</long></array>") });
    const { warnings } = await set(element, ["a", 0], "2", { nested });
    expect(warnings).toMatchObject([{ path: ["a", 0], line: undefined }]);
  });

  test("a string that is no good packet is replaced whole, and has no parts", async () => {
    for (const text of ["plain", packet("<x>")]) {
      expect((await set(elementOf([text]), [0], "b", { nested })).element).toBe(elementOf(["b"]));
      await expect(set(elementOf([text]), [0, 0], "b", { nested })).rejects.toThrow("at [0]");
    }
  });

  test("each packet counts towards maxDepth", async () => {
    const element = elementOf(stringify(stringify(1)));
    expect((await set(element, [], "2", { nested, maxDepth: 2 })).element).toContain(";2&");
    await expect(set(element, [], "2", { nested, maxDepth: 1 })).rejects.toMatchObject({
      code: "LIMIT_EXCEEDED",
    });
  });

  test.each([
    [{ a: { b: stringify({ c: { d: 1 } }) } }, ["a", "b", "c", "d"], 4],
    [[stringify([stringify([1])])], [0, 0, 0], 4],
    [table(stringify([[1]])), [0, "a", 0, 0], 3],
    [[stringify([1])], [0], 2],
  ])("%#: editing needs the same maxDepth as reading", async (value, path, enough) => {
    const bytes = utf8(stringify(value));
    const codesAt = (maxDepth) =>
      Promise.all(
        [
          convert(bytes, { nested, maxDepth }),
          setInFile(bytes, path, "[]", { nested, maxDepth, type: "json" }),
        ].map((done) => done.then(() => "none").catch(({ code }) => code)),
      );
    expect(await codesAt(enough)).toEqual(["none", "none"]);
    expect(await codesAt(enough - 1)).toEqual(["LIMIT_EXCEEDED", "LIMIT_EXCEEDED"]);
  });

  test("unset enters it only on request", () => {
    const error = errorOf(() => unsetInFile(utf8(stringify([stringify([1])])), [[0, 0]], {}));
    expect([error.code, error.path]).toEqual(["INVALID_ARGUMENT", [0]]);
  });
});

test("several removals give each warning once", () => {
  const codes = [];
  const input = packet("<array length='3'><null/><null/><long>1</long></array>");
  const blocks = unsetInFile(utf8(input), [[0], [1]], {
    onWarning: ({ code }) => codes.push(code),
  });
  expect([parse(Buffer.concat(blocks)), codes.length]).toEqual([[1], 1]);
});

test("removing a row keeps the bytes of the column names", () => {
  const file = (count, cells) => {
    const recordset = `<recordset fieldNames='\x83]' rowCount='${count}'><field name='\x83]'>${cells}</field></recordset>`;
    return Buffer.from(packet(recordset), "latin1");
  };
  const blocks = unsetInFile(file(1, "<null/>"), [[0]], { encoding: "shift_jis" });
  expect(Buffer.concat(blocks)).toEqual(file(0, ""));
});
