// Run by Jest in its mode for ES modules, where `require` still cannot load one.
/* global test, expect */
import entries from "./every-entry.cjs";

test.each(Object.entries(entries))("%s works", async (name, [work, expected]) => {
  expect(await work(await import(name))).toStrictEqual(expected);
});
