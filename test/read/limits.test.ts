import { expect, test } from "vitest";
import { deserialize, edit, parse, stringify, toJavascript, toNode } from "wddx";
import { errorOf, nested, packet, utf8 } from "../support/helpers.js";

test("maxDepth counts containers, both ways", () => {
  const deepest = stringify(nested(1000));
  expect(stringify(parse(deepest))).toBe(deepest);
  expect(errorOf(() => parse(deepest, { maxDepth: 999 }))).toMatchObject({
    code: "LIMIT_EXCEEDED",
    line: 1,
  });
  for (const write of [stringify, toNode, (value) => toJavascript(value, "v")]) {
    expect(errorOf(() => write(nested(1001))).code).toBe("LIMIT_EXCEEDED");
  }
});

test("with the limit lifted, no depth overflows the stack", () => {
  const options = { maxDepth: Infinity };
  const text = stringify(nested(100_000), options);
  expect(stringify(parse(text, { ...options, reviver: (_, value) => value }), options)).toBe(text);
  expect(stringify(deserialize(text, options).toValue(), options)).toBe(text);
  expect(edit(text, [0], 1, options)).toBe(stringify([1]));
});

test("maxBytes measures text as UTF-8", () => {
  const text = packet("<string>日本😀</string>");
  const size = utf8(text).length;
  expect(parse(text, { maxBytes: size })).toBe("日本😀");
  for (const input of [text, utf8(text)]) {
    expect(errorOf(() => parse(input, { maxBytes: size - 1 })).message).toMatch(/Raise maxBytes/);
  }
});

test("no entity is expanded or loaded", () => {
  const doctype = `<!DOCTYPE wddxPacket [<!-- it's --><!ENTITY a "&b;&b;"><!ENTITY f SYSTEM "secret.txt">]>`;
  expect(parse(doctype + packet("<string>x</string>"))).toBe("x");
  expect(errorOf(() => parse(doctype + packet("<string>&f;</string>"))).message).toMatch(
    /"&f;".*expanded/,
  );
  expect(parse(doctype + packet("<string>&a;&literal;</string>"), { recover: true })).toBe(
    "&a;&literal;",
  );
});

test.each([{}, { recordset: "rows" }, { recordset: "columns" }, { reviver: (_, value) => value }])(
  "no prototype changes under %j",
  (options) => {
    const hostile = "<struct><var name='polluted'><boolean value='true'/></var></struct>";
    const text = packet(
      `<struct><var name='__proto__'>${hostile}</var><var name='t'><recordset rowCount='1' fieldNames='__proto__'><field name='__proto__'>${hostile}</field></recordset></var></struct>`,
    );
    const value = parse(text, options);
    expect(JSON.stringify(value).match(/"__proto__":\[?\{"polluted":true/g)).toHaveLength(2);
    expect([value.polluted, {}.polluted]).toEqual([undefined, undefined]);
  },
);

test("a huge key overflows no pattern's stack, and is clipped in messages", () => {
  const key = "日".repeat(9_000_000);
  expect(
    Object.keys(parse(packet(`<struct><var name='${key}'><null/></var></struct>`)))[0],
  ).toHaveLength(key.length);
  expect(errorOf(() => stringify({ [key]: NaN })).message.length).toBeLessThan(300);
});

test("recover does not fill in a table far larger than the input", () => {
  const names = Array.from({ length: 2000 }, (_, index) => `c${index}`);
  const text = packet(
    `<recordset rowCount='2000' fieldNames='${names}'><field name='c0'>${"<null/>".repeat(2000)}</field></recordset>`,
  );
  expect(errorOf(() => parse(text, { recover: true })).code).toBe("LIMIT_EXCEEDED");
});
