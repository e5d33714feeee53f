import { describe, expect, test } from "vitest";
import { parse, parseSession, stringify, stringifySession } from "wddx/php-serialize";
import { asJson } from "../support/convert.js";
import { errorOf } from "../support/helpers.js";

const textOf = (bytes) => Buffer.from(bytes).toString();

describe("recover", () => {
  test.each([
    ['a:1:{s:3:"url";s:13:"https://b.example";}', { url: "https://b.example" }],
    ['a:2:{i:0;s:1:"é";i:1;s:99:"x";}', ["é", "x"]],
    ['a:1:{i:0;s:2:"a{content:"";}";}', ['a{content:"";}']],
    ['a:2:{i:0;s:3:"a:1:{i:0;s:1:"xy";}";i:1;N;}', ['a:1:{i:0;s:1:"xy";}', null]],
    ['a:2:{i:0;s:13:"a";i:1;s:1:"b";}', ["a", "b"]],
    ['a:2:{i:0;s:13:"ab";i:1;s:1:"b";}', ["ab", "b"]],
  ])("mends %s", (text, value) => {
    const codes = [];
    expect(parse(text, { recover: true, onWarning: ({ code }) => codes.push(code) })).toEqual(
      value,
    );
    expect(codes).toContain("RECOVERED");
    expect(errorOf(() => parse(text)).offset).toBeGreaterThan(0);
  });

  test("mends every string after a change of charset", () => {
    const words = Array.from({ length: 20_000 }, (_, index) => `é${index}`);
    const doubled = Buffer.from(stringify(words)).toString("latin1");
    expect(parse(doubled, { recover: true })).toEqual(words.map((word) => word.replace("é", "Ã©")));
  });

  test.each([
    ['a:2:{i:0;s:9:"a";i:1;s:9:"b";i:2;s:9:"c";}', /More than one reading/],
    ['a:2:{i:0;s:9:"a";i:1;s:9:"b', /length/],
  ])("refuses %s", (text, reason) => {
    expect(errorOf(() => parse(text, { recover: true })).reason).toMatch(reason);
  });
});

describe("sessions", () => {
  test.each([
    ['n|i:1;u|s:3:"a|b";', { n: 1, u: "a|b" }],
    ["", {}],
    ['a|O:1:"A":0:{}b|r:1;', { a: { php_class_name: "A" }, b: { php_class_name: "A" } }],
    ['php_class_name|s:1:"A";f|d:1;l|a:1:{i:0;N;}', { php_class_name: "A", f: 1, l: [null] }],
  ])("%j is read, and written back", (text, variables) => {
    expect(parseSession(text)).toEqual(variables);
    expect(textOf(stringifySession(parseSession(text)))).toBe(text);
  });

  test("are detected, and mended", async () => {
    expect(await asJson('n|i:1;u|s:9:"a|b";', { recover: true })).toEqual({ n: 1, u: "a|b" });
  });

  test.each([[[1]], [1], [{ "a|b": 1 }]])("cannot hold %j", (value) => {
    expect(errorOf(() => stringifySession(value)).code).toBe("UNSUPPORTED_VALUE");
  });
});
