import { expect, test } from "vitest";
import { parse, parseStream } from "wddx";
import { chunked, outcome, packet } from "../support/helpers.js";

const ascii = (text) => Buffer.from(text, "latin1");

test.each([
  ["utf-8", ascii, "efbfbd", "ff"],
  ["utf-16le", (text) => Buffer.from(text, "utf16le"), "fdff", "00dc"],
  ["gb18030", ascii, "8431a437", "ff"],
])(
  "in %s, a real U+FFFD does not move the error for a bad byte",
  async (encoding, encode, real, bad) => {
    for (const gap of [3, 70_000]) {
      const [before, after] = packet("<string>|</string>").split("|");
      const bytes = Buffer.concat([
        encode(before),
        Buffer.from(real, "hex"),
        encode("x".repeat(gap)),
        Buffer.from(bad, "hex"),
        encode(after),
      ]);
      const expected = { code: "INVALID_ENCODING", line: 1, column: before.length + gap + 2 };
      expect((await outcome(() => parse(bytes, { encoding }))).error).toMatchObject(expected);
      for (const size of gap < 10 ? [1, 7, 1000] : [5000]) {
        const { error } = await outcome(() => parseStream(chunked(bytes, size), { encoding }));
        expect(error).toMatchObject(expected);
      }
    }
  },
);
