import { describe, expect, test } from "vitest";
import { deserialize, parse } from "wddx";
import * as php from "wddx/php";
import { decode, errorOf, inner, packet, vectors } from "../support/helpers.js";

const classes = { Point: class Point {} };

test.each(vectors("php-wddx"))("PHP's result: $call, $name", (line) => {
  const value = decode(line.value, classes);
  if (line.call === "wddx_deserialize") {
    expect(php.wddx_deserialize(line.packet)).toStrictEqual(value);
  } else if (line.call === "wddx_serialize_vars") {
    expect(php.wddx_serialize_vars(line.scope, ...line.names)).toBe(line.packet);
  } else if (line.call === "wddx_add_vars") {
    const builder = php.wddx_packet_start(line.comment);
    for (const names of line.calls)
      expect(php.wddx_add_vars(builder, line.scope, ...names)).toBe(true);
    expect(php.wddx_packet_end(builder)).toBe(line.packet);
  } else {
    expect(php.wddx_serialize_value(value, line.comment, { classes })).toBe(line.packet);
    expect(php.wddx_serialize_value(value, line.comment, { classes, precision: 14 })).toBe(
      line.packetAtPrecision14 ?? line.packet,
    );
  }
});

test.each([
  [0.125, 2, "0.12"],
  [2.5, 1, "2"],
  [3.5, 1, "4"],
  [123456.5, 3, "1.23E+5"],
  [99999999999999.9, 14, "1.0E+14"],
  [0.1, 17, "0.10000000000000001"],
  [1e16, -1, "1.0E+16"],
])("%d at precision %i is %s", (number, precision, text) => {
  expect(inner(php.wddx_serialize_value(number, null, { precision }))).toBe(
    `<number>${text}</number>`,
  );
});

test("a Map keyed 0, 1, 2 is an array", () => {
  expect(
    parse(
      php.wddx_serialize_value(
        new Map([
          [0, "a"],
          [1, "b"],
        ]),
      ),
    ),
  ).toEqual(["a", "b"]);
});

test("the class name stays before integer keys", () => {
  expect(deserialize(php.wddx_serialize_value({ php_class_name: "A", 0: 1 })).keys()).toEqual([
    "php_class_name",
    "0",
  ]);
});

test("onWarning hears why a packet is null, and a bad option still throws", () => {
  const warnings = [];
  expect(php.wddx_deserialize("", { onWarning: (warning) => warnings.push(warning) })).toBeNull();
  expect(warnings).toMatchObject([{ code: "SKIPPED", message: expect.stringMatching(/empty/) }]);
  expect(errorOf(() => php.wddx_deserialize("", { timeZone: "?" })).code).toBe("INVALID_ARGUMENT");
});

describe("where PHP is wrong", () => {
  const read = (element) => php.wddx_deserialize(packet(element));

  test("control characters and CR survive", () => {
    expect(inner(php.wddx_serialize_value("\x01\r\t\n"))).toBe(
      "<string><char code='01'/><char code='0D'/>\t\n</string>",
    );
    expect(read("<string>a\x01b</string>")).toBe("a\x01b");
  });

  test("bytes are a binary, and numbers that are not finite are refused or kept", () => {
    expect(inner(php.wddx_serialize_value(Uint8Array.of(255)))).toBe(
      "<binary length='1'>/w==</binary>",
    );
    expect(errorOf(() => php.wddx_serialize_value(NaN)).code).toBe("UNSUPPORTED_VALUE");
    expect([read("<number>NAN</number>"), read("<number>-INF</number>")]).toEqual([NaN, -Infinity]);
  });

  test("1,5 is not 1, and no column or cell is dropped", () => {
    expect(read("<number>1,5</number>")).toBeNull();
    expect(
      read(
        "<recordset rowCount='1' fieldNames='ID'><field name='id'><integer>7</integer></field></recordset>",
      ),
    ).toEqual({ id: [7] });
  });

  test("only registered classes are instantiated", () => {
    const text = packet("<struct><var name='php_class_name'><string>point</string></var></struct>");
    expect(php.wddx_deserialize(text)).toStrictEqual({ php_class_name: "point" });
    expect(php.wddx_deserialize(text, { classes })).toBeInstanceOf(classes.Point);
  });

  test("a line break in a key and the empty key survive", () => {
    const value = { "a\nb": 1, "": 2 };
    expect(php.wddx_deserialize(php.wddx_serialize_value(value))).toEqual(value);
    expect(read("<struct><var name='a\nb'><null/></var></struct>")).toEqual({ "a\nb": null });
  });
});
