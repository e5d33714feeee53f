import { createRequire } from "node:module";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { WddxRecordset } from "wddx";
import * as sofu from "wddx/sofu";
import { ENTRY_POINTS, exerciseOf } from "./support/bundle.js";
import entries from "./support/every-entry.cjs";

/** What sandboxes lend from outside, so that its results and errors are of another realm. */
const LENT = {
  ...{ TextDecoder, TextEncoder, ReadableStream, DecompressionStream, AbortController },
  ...{ atob, btoa, URL, setTimeout },
};

const cases = ENTRY_POINTS.flatMap((name) => [
  [name, "browser"],
  [name, "node"],
]);

test.each(cases)("%s, bundled for %s, works in a realm of its own", async (name, platform) => {
  const code = exerciseOf(name, platform);
  const ofNode = platform === "node" && {
    Buffer,
    process,
    require: createRequire(import.meta.url),
  };
  const context = { ...LENT, ...ofNode };
  runInNewContext(`globalThis.self = globalThis; ${code}`, context);
  expect(await context.result).toEqual(entries[name][1]);
});

test("an object literal of another realm is as plain as ours", () => {
  const options = { sortKeys: true };
  expect(sofu.stringify(runInNewContext("({ b: 1, a: 2 })"), options)).toEqual(
    sofu.stringify({ a: 2, b: 1 }, options),
  );
});

test("a recordset's getters share no array or bytes that came from another realm", () => {
  const table = WddxRecordset.fromRows([
    runInNewContext("({ list: [1], bytes: Uint8Array.of(1) })"),
  ]);
  const [row] = table;
  row.list[0] = row.bytes[0] = 2;
  expect([...table].map(({ list, bytes }) => [list[0], bytes[0]])).toEqual([[1, 1]]);
});
