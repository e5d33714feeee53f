import fc from "fast-check";
import { expect, test } from "vitest";
import { parse, stringify } from "wddx";
import { extract, migrate } from "wddx/convert";
import { text, value } from "../support/arbitraries.js";
import { collect } from "../support/helpers.js";
import { HOSTS } from "../support/hosts.js";
import { jsonOf } from "../support/migrate.js";

const HOSTILE = [
  "'); DROP TABLE t; --",
  "\\",
  "\\.",
  "\\N",
  "$$",
  '","',
  "C:\\tmp\\new",
  "*/",
  "%41+",
];
const words = fc
  .array(fc.oneof(text, fc.constantFrom(...HOSTILE)), { maxLength: 3 })
  .map((parts) => parts.join(""));
const style = fc.record({
  indent: fc.constantFrom(0, "\t"),
  dialect: fc.constantFrom("standard", "php"),
  header: fc.boolean(),
});
const packet = fc
  .tuple(fc.oneof(value, words), style, fc.boolean())
  .map(([data, options, inDoubleQuotes]) => {
    const written = stringify(data, options);
    // Producers leave quotes in text as they are.
    return inDoubleQuotes
      ? written.replaceAll("'", '"')
      : written.replace(/(?<=>[^<]*)&quot;/g, '"');
  });
const rows = fc.array(fc.tuple(packet, words), { minLength: 1, maxLength: 3 });
/** The first 64 KiB are looked at as one, so only what follows them can be cut. */
const FILLER = [stringify("x".repeat(66_000)), "x"];

function cutAt(bytes, sizes) {
  const chunks = [];
  for (let start = 0; start < bytes.length;) {
    const size = start === 0 ? 65_536 : sizes[chunks.length % sizes.length];
    chunks.push(bytes.subarray(start, (start += size)));
  }
  return chunks;
}

test.each(Object.entries(HOSTS))(
  "%s: packets come out, and JSON goes in, wherever chunks are cut",
  async (_, host) => {
    const { head, row, tail = "", encode = Buffer.from, options } = host;
    const fileOf = (cells) =>
      encode(head + cells.map(([cell, other]) => row(cell, other)).join("") + tail);
    await fc.assert(
      fc.asyncProperty(
        rows,
        fc.boolean(),
        fc.array(fc.integer({ min: 1, max: 400 }), { minLength: 1 }),
        async (given, isLong, sizes) => {
          const cells = isLong ? [FILLER, ...given] : given;
          const chunks = cutAt(fileOf(cells), sizes);
          const found = await collect(extract(chunks, options));
          expect(found.map((each) => each.value)).toEqual(cells.map(([cell]) => parse(cell)));
          expect(found).toEqual(await collect(extract(fileOf(cells), options)));
          const expected = await Promise.all(
            cells.map(async ([cell, other]) => [await jsonOf(cell), other]),
          );
          const migrated = Buffer.concat(await collect(migrate(chunks, options)));
          expect(migrated.toString("latin1").replace(/(x\0?|78){9,}/g, "…")).toBe(
            fileOf(expected)
              .toString("latin1")
              .replace(/(x\0?|78){9,}/g, "…"),
          );
          expect(migrated.equals(fileOf(expected))).toBe(true);
        },
      ),
      { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 10) },
    );
  },
);
