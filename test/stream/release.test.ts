import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { extract, migrate } from "../../src/convert.js";
import * as wddx from "../../src/index.js";

const BAD = { maxDepth: -1 };

test.each([
  ["parseStream", (source) => wddx.parseStream(source, BAD)],
  ["parseStream with a bad signal", (source) => wddx.parseStream(source, { signal: 1 })],
  ["deserializeStream", (source) => wddx.deserializeStream(source, BAD)],
  ["readItems", (source) => wddx.readItems(source, BAD).next()],
  ["readItems with a bad path", (source) => wddx.readItems(source, { path: 1 }).next()],
  ["stringifyStream", (source) => wddx.stringifyStream(source, { ...BAD, length: 1 })],
  ["stringifyStream with a bad length", (source) => wddx.stringifyStream(source, { length: -1 })],
  ["a streamed array", (source) => wddx.stringifyStream([wddx.streamedArray(source, 1)], BAD)],
  ["extract", (source) => extract(source, BAD)],
  ["migrate", (source) => migrate(source, BAD)],
])("%s releases its source when it fails on its options", async (_, call) => {
  const source = Readable.from(["x"]);
  await expect((async () => call(source))()).rejects.toMatchObject({ code: "INVALID_ARGUMENT" });
  expect(source.destroyed).toBe(true);
});
