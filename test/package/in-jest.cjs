// Run by Jest, with its default set-up, in a project that has installed the package.
/* global test, expect */
const { readFileSync } = require("node:fs");
const { parse, stringify, WddxError, WddxRecordset } = require("wddx");
const entries = require("./every-entry.cjs");

test.each(Object.entries(entries))("%s works", async (name, [work, expected]) => {
  expect(await work(require(name))).toStrictEqual(expected);
});

test("what Node makes outside the sandbox is read and written", () => {
  const { orders } = parse(readFileSync(process.env.EXAMPLE));
  expect(orders).toBeInstanceOf(WddxRecordset);
  const outside = require("node:vm").runInNewContext("({ a: [new Date(0), Uint8Array.of(1)] })");
  expect(parse(stringify([outside, Buffer.from([2])]))).toStrictEqual([
    { a: [new Date(0), Uint8Array.of(1)] },
    Uint8Array.of(2),
  ]);
});

test("the entry points share their classes", () => {
  expect(() => require("wddx/php-serialize").parse("?")).toThrow(WddxError);
});
