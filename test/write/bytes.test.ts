import fc from "fast-check";
import { expect, test } from "vitest";
import { parse, stringify, stringifyBytes, stringifyStream } from "wddx";
import { value } from "../support/arbitraries.js";
import { collect, errorOf, inner, packet, utf8 } from "../support/helpers.js";

test("bytes, a stream and a string are the same packet", async () => {
  await fc.assert(
    fc.asyncProperty(
      value,
      fc.constantFrom(0, 1, 1023, 70_000),
      fc.constantFrom(0, 2),
      async (original, length, indent) => {
        const long = ["x".repeat(length) + "😀\n".repeat(length % 7), original];
        const bytes = stringifyBytes(long, { indent });
        expect(Buffer.compare(bytes, utf8(stringify(long, { indent })))).toBe(0);
        expect(
          Buffer.compare(bytes, Buffer.concat(await collect(stringifyStream(long, { indent })))),
        ).toBe(0);
        expect(parse(bytes)).toEqual(long);
      },
    ),
  );
});

test("short decimals are spelled as String spells them", () => {
  fc.assert(
    fc.property(fc.integer(), fc.constantFrom(1, 10, 100, 1000), (digits, divisor) => {
      expect(inner(stringify(digits / divisor))).toBe(`<number>${digits / divisor}</number>`);
    }),
  );
});

test("a packet is not changed by the next, nor by one that is written meanwhile", () => {
  const first = stringifyBytes(["a", { toWddx: () => stringify("b").length }]);
  stringifyBytes("other");
  expect(parse(first)).toEqual(["a", stringify("b").length]);
});

test.each(["YW-j", "YW_j", "YŁJj", "Y=Jj", "YWé="])("base64 cannot be %s", (text) => {
  expect(errorOf(() => parse(packet(`<binary>${text}</binary>`))).code).toBe("INVALID_BINARY");
});
