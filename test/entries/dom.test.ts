import fc from "fast-check";
import { expect, test } from "vitest";
import { parse, stringify } from "wddx";
import { appendPacket, fromElement, toDocument } from "wddx/dom";
import { create } from "xmlbuilder2";
import { value } from "../support/arbitraries.js";
import { errorOf, packet } from "../support/helpers.js";

test("values are exact in the nodes, in their text, and parsed again", () => {
  fc.assert(
    fc.property(value, (original) => {
      const document = toDocument(original);
      expect(fromElement(document)).toEqual(original);
      expect(parse(document.end())).toEqual(original);
      expect(fromElement(create({ skipWhitespaceOnlyText: false }, stringify(original)))).toEqual(
        original,
      );
    }),
  );
});

test("blank strings and references survive xmlbuilder2's own writer and parser", () => {
  const original = { "&amp;": [" ", "\n \n", "&lt;&#10;&nbsp;"] };
  expect(fromElement(create(toDocument(original).end()))).toEqual(original);
});

test("a packet goes into a larger document, as a builder or as a node", () => {
  const body = create().ele("urn:soap", "Envelope").ele("Body");
  expect(fromElement(appendPacket(body, [1], { comment: "c" }))).toEqual([1]);
  expect(fromElement(create(body.end()))).toEqual([1]);
  expect(appendPacket(body.node, 2).nodeName).toBe("wddxPacket");
  expect(errorOf(() => fromElement(body)).message).toMatch(/2 packets/);
});

test("errors have a path, and leave the parent alone", () => {
  const parent = create().ele("a");
  expect(errorOf(() => appendPacket(parent, [1, NaN])).path).toEqual([1]);
  expect(errorOf(() => fromElement(parent)).code).toBe("NOT_WDDX");
  expect(
    errorOf(() => fromElement(create(packet("<array length='1'><number>x</number></array>")))),
  ).toMatchObject({ code: "INVALID_NUMBER", path: [0] });
  expect(errorOf(() => fromElement("<a/>")).code).toBe("INVALID_ARGUMENT");
});
