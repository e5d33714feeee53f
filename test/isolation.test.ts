import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import {
  deserialize,
  parse,
  parseStream,
  readItems,
  stringify,
  stringifyBytes,
  stringifyStream,
  WddxRecordset,
} from "wddx";
import { convert } from "wddx/convert";
import { readWddx, wddxResponse } from "wddx/http";
import * as php from "wddx/php-serialize";
import * as sofu from "wddx/sofu";
import { ScannedTag } from "../src/read/fast/scanned-tag.js";
import { Tag } from "../src/read/tag.js";
import { chunked, collect, packet } from "./support/helpers.js";

test.each([0, 3, 100, 5000, 100_000])(
  "each result made of %i bytes owns its whole buffer",
  async (size) => {
    const binary = Buffer.from("\xff".repeat(size), "latin1");
    const value = { text: "x".repeat(size) };
    const text = stringify([binary]);
    const make = async () => [
      stringifyBytes(value),
      ...(await collect(stringifyStream(value))),
      ...(await collect(wddxResponse(value).body)),
      ...parse(Buffer.from(text)),
      ...(await parseStream(chunked(text, 999))),
      ...(await collect(readItems(chunked(text, 999)))),
      ...(await readWddx(new Response(text))),
      ...deserialize(text).toValue(),
      parse(packet(`<string unsafe='1'>%ff${value.text}</string>`)),
      new WddxRecordset(["a"], undefined, [[binary]]).toRows()[0].a,
      php.stringify(value),
      php.stringifySession(value),
      php.parse(Buffer.from(php.stringify(Buffer.concat([binary, Buffer.of(0xff)])))),
      sofu.stringify(value),
      sofu.stringify(value, { encoding: "latin1" }),
      ...(await Promise.all(
        [
          "wddx",
          "json",
          "ndjson",
          "csv",
          "js",
          "php-serialize",
          "sofu",
          "sofu-binary",
          "sofu-ml",
        ].map((to) => convert(stringify([value]), { to })),
      )),
    ];
    const results = [...(await make()), ...(await make())];
    expect(results.map(({ buffer }) => buffer.byteLength)).toEqual(
      results.map(({ length }) => length),
    );
    expect(new Set(results.map(({ buffer }) => buffer)).size).toBe(results.length);
  },
);

test("writers that nest, fail and overflow in any order keep to their own bytes", () => {
  const sizes = [0, 1, 700, 30_000, 65_000, 140_000];
  for (const outer of sizes) {
    for (const inner of sizes) {
      const [before, within] = ["é".repeat(outer), "語".repeat(inner)];
      const nested = { toWddx: () => parse(stringifyBytes([{ toWddx: () => stringify(within) }])) };
      const failing = {
        toWddx() {
          expect(() => stringify([within, NaN])).toThrow(/no number/);
          return 1;
        },
      };
      const expected = stringify([before, [stringify(within)], 1, before]);
      expect(stringify([before, nested, failing, before]) === expected).toBe(true);
    }
  }
});

test("a reader that a callback starts leaves the outer one's input alone", () => {
  // With the same markup in the same places, the outer reader could not notice a swap.
  const [outer, inner] = ["mine", "your"].map((word) =>
    packet(`<array>${`<string id='1'>é ${word}</string>`.repeat(4)}</array>`),
  );
  for (const input of [inner, Buffer.from(inner), inner + " ".repeat(100)])
    expect(parse(outer, { onWarning: () => parse(input) })).toEqual(Array(4).fill("é mine"));
});

test("a tag that leaves the cache while its element is open links to no other", () => {
  const [open, child] = ["array", "null"].map(
    (name) => new ScannedTag(new Tag(name, []), `<${name}>`),
  );
  open.firstChild.remember(child);
  expect(open.firstChild.latest).toBe(child);
  open.evict();
  open.nextSibling.remember(child);
  expect([open.firstChild.latest, open.nextSibling.latest]).toEqual([undefined, undefined]);
});

describe("what is held stays flat", () => {
  setFlagsFromString("--expose-gc");
  const collectGarbage = runInNewContext("gc");

  function megabytesHeld() {
    // The second collection waits for the first to free its buffers.
    collectGarbage();
    collectGarbage();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return (heapUsed + arrayBuffers) / 1e6;
  }

  /** Everything runs in one task, so nothing that waits for the event loop is freed. */
  function expectFlat(rounds, work) {
    for (let round = 0; round < rounds / 2; round++) work(round);
    const before = megabytesHeld();
    for (let round = rounds / 2; round < rounds * 1.5; round++) work(round);
    expect(megabytesHeld() - before).toBeLessThan(4);
  }

  function failQuietly(work) {
    try {
      work();
    } catch {
      return;
    }
    expect.unreachable("Nothing was thrown.");
  }

  test("over tags that are too long to cache", () => {
    const names = Array.from({ length: 16 }, (_, index) => `a_rather_long_name_${index}`);
    const wide = `<string type='${"t".repeat(300)}'/>`.repeat(20);
    const table = new WddxRecordset(names);
    expectFlat(200, (round) => {
      parse(stringify(Array(1 + (round % 40)).fill(table)));
      parse(packet(`<array type='r${round}'>${wide}</array>`));
    });
  });

  test("over names and types that keep changing", () => {
    expectFlat(2000, (round) => {
      const member = (_, at) =>
        `<var name='k${round}.${at % 6}'><null type='t${round}.${at}'/></var>`;
      const text = packet(`<struct>${Array.from({ length: 12 }, member).join("")}</struct>`);
      stringify(deserialize(text));
      failQuietly(() => parse(text.slice(0, 100 + (round % 400))));
    });
  });

  test("over large writes that fail and nest", () => {
    const text = "x".repeat(200_000);
    const nested = { toWddx: () => stringify(text) };
    expectFlat(100, () => {
      stringifyBytes([text, nested]);
      failQuietly(() => stringify([text, nested, NaN]));
    });
  });

  test("over small writes that fail and nest", () => {
    expectFlat(2000, (round) => {
      failQuietly(() => stringify([round, { toWddx: () => stringify([round, NaN]) }]));
    });
  });
});
