import fc from "fast-check";
import { expect, test } from "vitest";
import { deserialize, parse, stringify, stringifyStream, toNode } from "wddx";
import { double, value } from "./support/arbitraries.js";
import { packet, utf8 } from "./support/helpers.js";

const options = fc.record({
  indent: fc.constantFrom(undefined, 2, "\t"),
  dialect: fc.constantFrom("standard", "php"),
  header: fc.boolean(),
});

test("parse gives back what stringify was given", () => {
  fc.assert(
    fc.property(value, options, (original, chosen) => {
      const text = stringify(original, chosen);
      expect(parse(text)).toEqual(original);
      expect(parse(utf8(text))).toEqual(original);
    }),
  );
});

test("data objects write what they read, and what they were made from", () => {
  fc.assert(
    fc.property(value, options, (original, chosen) => {
      const text = stringify(original, chosen);
      expect(deserialize(text).asPacket(chosen)).toBe(text);
      expect(toNode(original).asPacket(chosen)).toBe(text);
      expect(toNode(original).toValue()).toEqual(original);
    }),
  );
});

test("stringifyStream writes the same text", async () => {
  await fc.assert(
    fc.asyncProperty(value, options, async (original, chosen) => {
      expect(await new Response(stringifyStream(original, chosen)).text()).toBe(
        stringify(original, chosen),
      );
    }),
  );
});

test("decimals are read to the nearest double", () => {
  fc.assert(
    fc.property(double, fc.nat(14), (number, decimals) => {
      const text = (number % 1e12).toFixed(decimals);
      expect(parse(packet(`<number>${text}</number>`))).toBe(Number(text));
    }),
  );
});

test("dates keep their instant in any zone", () => {
  const zone = fc.constantFrom(
    "America/New_York",
    "Asia/Kathmandu",
    "Australia/Lord_Howe",
    "-03:30",
    "local",
  );
  const date = fc.date({
    min: new Date("1700-01-01"),
    max: new Date("2200-01-01"),
    noInvalidDate: true,
  });
  fc.assert(
    fc.property(date, zone, (original, timeZone) => {
      expect(parse(stringify(original, { timeZone, milliseconds: true }))).toEqual(original);
    }),
  );
});
