import fc from "fast-check";
import { expect, test } from "vitest";
import { parse, parseStream, stringify } from "wddx";
import { PLAIN_MODELS } from "../../src/read/models.js";
import { resolveReadOptions } from "../../src/read/options.js";
import { mutated, value, XML_SCRAPS } from "../support/arbitraries.js";
import { chunked, errorOf, outcome, packet, utf8, vectors } from "../support/helpers.js";
import { readInFastLane, readWithSaxes } from "../support/lanes.js";

const style = fc.record({
  indent: fc.constantFrom(0, 1),
  header: fc.boolean(),
  dialect: fc.constantFrom("standard", "php"),
  comment: fc.constantFrom(undefined, "c"),
});
const written = fc.tuple(value, style).map(([original, options]) => stringify(original, options));
const fixture = fc.constantFrom(...vectors("reading").flatMap((line) => line.packet ?? []));
const damaged = mutated(fc.oneof(written, fixture), XML_SCRAPS);
const anyPacket = fc.oneof(written, fixture, { arbitrary: damaged, weight: 6 });
const mode = fc.constantFrom(
  {},
  { strict: true },
  { recover: true },
  { keyCase: "upper" },
  { maxDepth: 2 },
);
const runs = { numRuns: fc.readConfigureGlobal().numRuns * 10 };

const inLane = (lane, text, options) =>
  outcome((onWarning) => {
    const contents = lane(
      { text },
      PLAIN_MODELS.object,
      resolveReadOptions({ ...options, onWarning }),
    );
    return contents && { data: contents.data, comment: contents.comment };
  });

test("a damaged packet gives a value or a WddxError, the same in both lanes", async () => {
  await fc.assert(
    fc.asyncProperty(anyPacket, mode, async (text, options) => {
      const slow = await inLane(readWithSaxes, text, options);
      const fast = await inLane(readInFastLane, text, options);
      // The fast lane either agrees in everything, or steps aside without a trace.
      expect(fast).toEqual(fast.value === undefined ? { warnings: [] } : slow);
      if (slow.error) expect(slow.error.line).toBeGreaterThan(0);
    }),
    runs,
  );
}, 0);

test("values, warnings and errors do not depend on where chunks are cut", async () => {
  const encode = fc.constantFrom(
    (text) => text,
    utf8,
    (text) => Buffer.from(text, "latin1"),
    (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  );
  await fc.assert(
    fc.asyncProperty(
      anyPacket,
      mode,
      encode,
      fc.constantFrom(1, 2, 7, 50),
      async (text, options, toInput, size) => {
        const input = toInput(text);
        const whole = await outcome((onWarning) => parse(input, { ...options, onWarning }));
        const streamed = await outcome((onWarning) =>
          parseStream(chunked(input, size), { ...options, onWarning }),
        );
        expect(streamed).toEqual(whole);
      },
    ),
    {
      ...runs,
      examples: [[packet("<string>a<!<&>b</string>"), { recover: true }, (text) => text, 1]],
    },
  );
}, 0);

test("every proper prefix of a packet is refused as cut short, even under recover", () => {
  fc.assert(
    fc.property(written, fc.boolean(), (text, recover) => {
      const bytes = utf8(text);
      for (let length = 1; length < bytes.length; length++) {
        expect(errorOf(() => parse(bytes.subarray(0, length), { recover })).code).toBe("TRUNCATED");
      }
    }),
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 7) },
  );
});

test.each([
  [
    "ColdFusion",
    packet(
      "<array length='9'><struct type='coldfusion.server.ConfigMap'/><string>a<char code='0a'/>&#xe9;</string></array>",
    ),
  ],
  [
    "Lucee",
    `<?xml version="1.0" encoding="iso-8859-1"?>\r\n${packet(`<component md5="0f" name="a.B"><var scope="this" name='x'><string>a\r\nb]</string></var></component>`)}`,
  ],
  ["PHP", stringify({ "it's 😀": ["😀\t\n", 1.5e-7] }, { dialect: "php", comment: "c" })],
  [
    "indented",
    `\ufeff${stringify({ a: [new Date(0)] }, { indent: "\t", header: true })}\n<!-- end -->\n`,
  ],
])("ordinary %s output stays in the fast lane", async (_, text) => {
  expect((await inLane(readInFastLane, text, {})).value).toBeDefined();
});

test("all that we write stays in the fast lane, wherever its window ends", async () => {
  await fc.assert(
    fc.asyncProperty(value, style, fc.nat(700), async (original, options, shift) => {
      const text = stringify(["x".repeat(15_700 + shift), "😀é".repeat(shift), original], options);
      const fast = await inLane(readInFastLane, text, {});
      expect(fast).toEqual(await inLane(readWithSaxes, text, {}));
    }),
  );
});

test("no callback runs twice when the fast lane gives up late", () => {
  const calls = [];
  class Point {
    static fromWddx() {
      calls.push("fromWddx");
      return 1;
    }
  }
  const text = packet(
    "<array length='2'><array length='5'/><struct type='Point'/><string><![CDATA[x]]></string></array>",
  );
  const reviver = (key, member) => (calls.push(`[${key}]`), member);
  parse(text, { classes: { Point }, reviver, onWarning: ({ code }) => calls.push(code) });
  expect(calls).toEqual(["WRONG_LENGTH", "WRONG_LENGTH", "[0]", "fromWddx", "[1]", "[2]", "[]"]);
});
