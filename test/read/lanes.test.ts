import fc from "fast-check";
import { expect, test } from "vitest";
import { deserialize, parse, parseStream, stringify, stringifyBytes } from "wddx";
import { DATA_OBJECTS } from "../../src/read/deserialize.js";
import { decodeWhole } from "../../src/read/lanes.js";
import { PLAIN_MODELS } from "../../src/read/models.js";
import { resolveReadOptions } from "../../src/read/options.js";
import { PacketReader } from "../../src/read/packet-reader.js";
import { mutated, value, XML_SCRAPS } from "../support/arbitraries.js";
import { chunked, outcome, packet, utf8, vectors } from "../support/helpers.js";
import { readWithSaxes } from "../support/lanes.js";

const style = fc.record({
  indent: fc.constantFrom(0, 1),
  header: fc.boolean(),
  dialect: fc.constantFrom("standard", "php"),
});
const written = fc.tuple(value, style).map(([original, options]) => stringify(original, options));
const fixture = fc.constantFrom(
  ...[...vectors("reading"), ...vectors("peers")].flatMap((line) => line.packet ?? []),
);
const SCRAPS = [
  ...XML_SCRAPS,
  " ".repeat(300),
  "<char code='1f' />",
  "<char code='00'>",
  "]",
  "]]",
  "\ufffd",
  "&#10;",
  "&#x1F600;",
  ".0",
  "<a>",
  "<comment>c</comment>",
];
const anyPacket = fc.oneof(written, fixture, {
  arbitrary: mutated(fc.oneof(written, fixture), SCRAPS),
  weight: 6,
});
const mode = fc.constantFrom({}, { strict: true }, { recover: true }, { keyCase: "upper" });
const runs = fc.readConfigureGlobal().numRuns;

const judged = (input, options, model = PLAIN_MODELS.object) =>
  outcome((onWarning) => {
    const settings = resolveReadOptions({ ...options, onWarning });
    return readWithSaxes(decodeWhole(input, settings), model, settings).data ?? null;
  });

test("text and bytes, whole and in any chunks, give what saxes alone gives", async () => {
  await fc.assert(
    fc.asyncProperty(
      anyPacket,
      mode,
      fc.boolean(),
      fc.integer({ min: 1, max: 90 }),
      async (text, options, asBytes, size) => {
        const input = asBytes ? utf8(text) : text;
        const expected = await judged(input, options);
        expect(await outcome((onWarning) => parse(input, { ...options, onWarning }))).toEqual(
          expected,
        );
        expect(
          await outcome((onWarning) =>
            parseStream(chunked(input, size), { ...options, onWarning }),
          ),
        ).toEqual(expected);
      },
    ),
    { numRuns: runs * 10 },
  );
}, 0);

test("so do they where the window ends, and so do data objects", async () => {
  await fc.assert(
    fc.asyncProperty(anyPacket, fc.nat(400), fc.boolean(), async (text, shift, asBytes) => {
      const padding = `<!--${"é".repeat(50)}-->${" ".repeat((asBytes ? 65_400 : 21_780) - shift)}`;
      const padded = text.replace("<data>", `<data>${padding}`);
      const input = asBytes ? utf8(padded) : padded;
      const options = { recover: true };
      expect(await outcome((onWarning) => parse(input, { ...options, onWarning }))).toEqual(
        await judged(input, options),
      );
      const { value: held } = await judged(input, {}, DATA_OBJECTS);
      const spelled = (read) => outcome(() => stringify(read(), { milliseconds: true }));
      if (held !== undefined)
        expect(await spelled(() => deserialize(input))).toEqual(await spelled(() => held));
    }),
  );
}, 0);

test("what we write stays in the fast lane in any chunks, with names of any length", () => {
  const names = { ["k".repeat(16_384)]: 1, ["é".repeat(300)]: new Uint8Array() };
  fc.assert(
    fc.property(value, style, fc.integer({ min: 1, max: 5000 }), (original, options, size) => {
      const text = stringify(size > 4000 ? [names, original] : original, options);
      const reader = new PacketReader(PLAIN_MODELS.object, resolveReadOptions(undefined), true);
      for (const chunk of chunked(text, size > 4000 ? size : 1 + (size % 30)))
        reader.read({ text: chunk }, false);
      reader.read({ text: "" }, true);
      expect([reader.saxes !== undefined, reader.builder.data]).toEqual([false, parse(text)]);
    }),
  );
});

/** Holds text and bytes, whole and in chunks of `size`, to what saxes alone gives. */
async function expectLikeSaxes(text, size) {
  const expected = await judged(text, {});
  for (const input of [text, utf8(text)]) {
    expect(await outcome((onWarning) => parse(input, { onWarning }))).toEqual(expected);
    expect(await outcome((onWarning) => parseStream(chunked(input, size), { onWarning }))).toEqual(
      expected,
    );
  }
}

test("a long binary is decoded in parts, with the same result wherever it is odd", async () => {
  const digits = Buffer.from(Array.from({ length: 54_000 }, (_, at) => at % 251)).toString(
    "base64",
  );
  const scrap = fc.constantFrom(
    "",
    "A",
    "=",
    "AA==",
    " ",
    "\r\n",
    "-",
    "é",
    "&#65;",
    "<!---->",
    "<?a?>",
  );
  await fc.assert(
    fc.asyncProperty(
      scrap,
      fc.oneof(fc.nat(digits.length), fc.constant(digits.length)),
      fc.boolean(),
      fc.integer({ min: 2000, max: 40_000 }),
      async (odd, at, isWrapped, size) => {
        const content = digits.slice(0, at) + odd + digits.slice(at);
        const lines = isWrapped ? content.replace(/[\w+/]{76}/g, "$&\n") : content;
        const binaries = `<binary length='54000'>${lines}</binary><binary>QUJD</binary>`;
        await expectLikeSaxes(packet(`<array length='2'>${binaries}</array>`), size);
      },
    ),
    { numRuns: Math.ceil(runs / 4) },
  );
}, 0);

test("keys are right when none repeats for long, and when they then do", async () => {
  const unique = Array.from({ length: 6000 }, (_, id) => [`k${id}${"#&é'"[id % 997] ?? ""}`, id]);
  const rows = Array.from({ length: 50 }, (_, id) => ({ id, "a#b": null, k1: true }));
  await expectLikeSaxes(stringify([Object.fromEntries(unique), rows]), 7001);
});

test("short strings that differ in one character or in length stay apart", () => {
  const letters = "abcdefghijklm";
  const strings = [...letters].flatMap((_, length) =>
    Array.from({ length: length * 60 + 1 }, (_, at) => {
      const changed = [...letters.slice(0, length)];
      if (at > 0) changed[at % length] = String.fromCharCode(0x3f + Math.floor(at / length));
      return changed.join("");
    }),
  );
  expect(parse(stringifyBytes([strings, strings]))).toEqual([strings, strings]);
});
