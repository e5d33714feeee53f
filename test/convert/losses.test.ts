import fc from "fast-check";
import { expect, test } from "vitest";
import { parse, stringify, WddxError } from "wddx";
import { convert } from "wddx/convert";
import { INPUT_FORMATS, OUTPUT_FORMATS } from "../../src/formats/table.js";
import { objectOf, text, treeOf, value } from "../support/arbitraries.js";
import { converted } from "../support/convert.js";
import { packet } from "../support/helpers.js";

const column =
  "<recordset rowCount='1' fieldNames='a'><field name='a' type='VARCHAR'><null/></field></recordset>";

test.each([
  [packet(column), "wddx", /"type" of <field>/],
  [packet('<struct class="page"/>'), "wddx", /"class" of <struct>/],
  [packet('<array length="1"><string name="id"/></array>'), "ndjson", /"name" of <string>.*\[0\]/],
  ['{"a":{}}', "php-serialize", /is an array.*at a\)/],
  ['{"b":{"0":"x"}}', "php-serialize", /is an array.*at b\)/],
  [stringify(Uint8Array.of(97)), "php-serialize", /no binaries/],
  [packet("<dateTime>2020-01-01T00:00:00.123456789Z</dateTime>"), "php-serialize", /nanoseconds/],
  [packet("<array length='1' type='T'><null/></array>"), "ndjson", /type attributes/],
  [stringify([], { comment: "c" }), "ndjson", /comment/],
  [stringify([...Array(16_000).fill("item"), 1]).replace(">1<", ">NaN<"), "ndjson", /at \[16000\]/],
  ["[{},{}]", "csv", /no members/],
  ['[{"a":1},{"b":2}]', "csv", /lacks a member/],
  ['[{"a":null,"b":null}]', "csv", /only nulls/],
  ['[{"a":"=1"}]', "csv", /formula.*at \[0\].a/],
])("%#: a loss is told", async (input, to, message) => {
  expect((await converted(input, { to })).losses).toEqual([expect.stringMatching(message)]);
});

test("warnings from before an empty array are not dropped", async () => {
  const input = packet(
    "<struct><var name='k'><null/></var><var name='k'><null/></var><var name='a'><array length='0'/></var></struct>",
  );
  const { warnings } = await converted(input, { to: "ndjson", path: "a" });
  expect(warnings.map(({ code }) => code)).toEqual(["DUPLICATE_KEY"]);
});

test("what lies outside the path is no loss", async () => {
  const input = packet(
    "<struct><var name='a'><null x='1'/></var><var name='b'><null/></var></struct>",
  );
  expect((await converted(input, { path: ["b"] })).losses).toEqual([]);
});

test("rows with no keys in common are refused before they fill the memory", async () => {
  const rows = JSON.stringify(Array.from({ length: 25_000 }, (_, at) => ({ [`k${at}`]: 1 })));
  for (const options of [{ to: "csv" }, { asRecordset: true }]) {
    await expect(convert(rows, options)).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
  }
});

test("a program is advised of options, not of flags", async () => {
  await expect(convert("[[1]]", { maxDepth: 1 })).rejects.toThrow("Raise maxDepth if");
  await expect(convert("1", { dialect: "php" })).rejects.toThrow('dialect needs to: "wddx".');
});

const readerOf = (format) => (format.startsWith("sofu") ? "sofu" : format);
const sample = fc.oneof(
  value,
  objectOf(treeOf(text)),
  fc.array(objectOf(fc.option(text), fc.constantFrom("a", "b"))),
);
const pairs = INPUT_FORMATS.flatMap((from) =>
  OUTPUT_FORMATS.filter((to) => to !== "js").map((to) => [from, to]),
);

test.each(pairs)(
  "from %s to %s, a value comes back equal, or it is said why not",
  async (from, to) => {
    const valueOf = async (bytes, format) =>
      parse(await convert(bytes, { from: readerOf(format), to: "wddx" }));
    const attempt = (work) =>
      work.catch((error) => (error instanceof WddxError ? undefined : Promise.reject(error)));
    await fc.assert(
      fc.asyncProperty(sample, async (original) => {
        const input = await attempt(convert(stringify(original), { to: from }));
        const before = input && (await attempt(valueOf(input, from).then((read) => [read])));
        const output = before && (await attempt(converted(input, { from, to })));
        if (!output || output.warnings.some(({ code }) => code.endsWith("_CHANGED"))) return;
        // An empty table has no file to come back from.
        if (output.bytes.length > 0) expect([await valueOf(output.bytes, to)]).toEqual(before);
      }),
      { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 3) },
    );
  },
);
