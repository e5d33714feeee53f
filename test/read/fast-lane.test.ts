import { expect, test } from "vitest";
import { parse } from "wddx";
import { errorOf, packet, utf8 } from "../support/helpers.js";

test("a parse that a listener starts does not change the bytes of the outer one", () => {
  // Both packets have the same tags in the same places, so only the number shows a mix-up.
  const [outer, inner] = [111, 999].map((number) =>
    packet(`<array length='2'><array length='1'/><number>${number}</number></array>`),
  );
  for (const input of [outer, utf8(outer)]) {
    const values = [];
    const value = parse(input, { onWarning: () => values.push(parse(inner)) });
    expect([value, values]).toEqual([[[], 111], [[[], 999]]]);
  }
});

test.each([
  "<boolean value='true' value='false'/>",
  "<struct><var name='a' name='b'><null/></var></struct>",
  "<array length='0' type='a' length='0'></array>",
])("a repeated attribute is an error: %s", (element) => {
  expect(errorOf(() => parse(packet(element))).code).toBe("MALFORMED_XML");
});
