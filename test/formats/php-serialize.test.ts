import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { deserialize, WddxError, WddxRecordset } from "wddx";
import { parse, PhpEnum, PhpOpaque, stringify } from "wddx/php-serialize";
import { double, mutated, text, treeOf } from "../support/arbitraries.js";
import {
  decode,
  errorOf,
  fromBase64,
  latin1,
  nested,
  packet,
  vectors,
} from "../support/helpers.js";

const classes = { Point: class {}, Account: class {}, stdClass: class {} };
const written = (value, options) => Buffer.from(stringify(value, options)).toString("latin1");

test.each(vectors("php-serialize"))("PHP's text: $name", ({ value, base64 }) => {
  const bytes = fromBase64(base64);
  const expected = value?.$enum ? new PhpEnum(...value.$enum.split(":")) : decode(value, classes);
  expect(parse(bytes, { classes })).toStrictEqual(expected);
  expect(stringify(parse(bytes, { classes }), { classes })).toEqual(bytes);
  expect(stringify(parse(bytes))).toEqual(bytes);
});

test.each([
  ["whole floats", 'O:1:"A":2:{s:1:"x";d:1;s:1:"y";a:2:{i:0;d:-0;i:1;d:2;}}'],
  ["private twins", 'O:1:"B":3:{s:4:"\0A\0x";i:1;s:4:"\0B\0x";i:2;s:14:"php_class_name";s:1:"C";}'],
  ["integer keys of __serialize", 'O:11:"ArrayObject":3:{s:1:"z";N;i:0;i:0;s:1:"1";N;}'],
  ["an array that names a class", 'a:1:{s:14:"php_class_name";s:4:"Evil";}'],
  ["a key that is not UTF-8", 'a:1:{s:1:"\xe9";s:1:"\xe9";}'],
  ["a bound scalar", 'a:4:{i:0;s:1:"x";i:1;R:2;i:2;O:1:"A":0:{}i:3;r:3;}'],
  ["a bound object", 'a:3:{i:0;O:1:"A":0:{}i:1;R:2;i:2;r:2;}'],
  ["an object in itself", 'O:1:"A":1:{s:4:"self";r:1;}'],
  ["an array in itself", "a:1:{i:0;a:1:{i:0;R:2;}}"],
  ["an enum twice", 'a:2:{i:0;E:3:"S:H";i:1;r:2;}'],
  ["an opaque payload", 'a:3:{i:0;C:1:"K":3:{\xff}"}i:1;O:1:"A":0:{}i:2;r:3;}'],
  [
    "a payload with values",
    'a:3:{i:0;C:11:"ArrayObject":21:{x:i:0;a:0:{};m:a:0:{}}i:1;O:1:"A":0:{}i:2;r:6;}',
  ],
  ["64-bit keys", "a:1:{i:-9223372036854775808;d:1.0E+25;}"],
])("%s: written back unharmed", (_, source) => {
  expect(written(parse(latin1(source)))).toBe(source);
});

test("objects show plain names, and references are shared", () => {
  const value = parse(
    'a:3:{i:0;O:1:"B":2:{s:4:"\0A\0x";i:1;s:4:"\0B\0x";i:2;}i:1;r:2;i:2;C:1:"K":1:{a}}',
  );
  expect(value).toEqual([
    { php_class_name: "B", x: 1, "B::x": 2 },
    value[0],
    new PhpOpaque("K", Uint8Array.of(97)),
  ]);
  expect(value[1]).toBe(value[0]);
});

test("classes are revived through fromWddx, or in cycles without it", () => {
  class Made {
    static fromWddx = (fields) => ({ made: fields });
  }
  const loop = 'O:1:"A":1:{s:4:"self";r:1;}';
  const instance = parse(loop, { classes: { a: classes.Point } });
  expect(instance.self).toBe(instance);
  expect(parse('O:1:"A":1:{s:4:"\0*\0x";i:1;}', { classes: { A: Made } })).toEqual({
    made: { x: 1 },
  });
  expect(errorOf(() => parse(loop, { classes: { A: Made } })).code).toBe("CIRCULAR_REFERENCE");
});

test("WDDX's own types have a PHP form", () => {
  const date =
    'O:8:"DateTime":3:{s:4:"date";s:26:"1970-01-01 00:00:00.005000";s:13:"timezone_type";i:1;s:8:"timezone";s:6:"+00:00";}';
  const shared = { php_class_name: "A" };
  expect(written([new Date(5), shared, shared])).toBe(`a:3:{i:0;${date}i:1;O:1:"A":0:{}i:2;r:6;}`);
  expect(written(WddxRecordset.fromRows([{ 7: true }]))).toBe("a:1:{i:0;a:1:{i:7;b:1;}}");
  expect(written(deserialize(packet("<number>7.0</number>")))).toBe("d:7;");
});

test("the encoding option, S: strings and a final line end", () => {
  expect(parse(latin1('s:2:"\x80\xe9";\r\n'), { encoding: "windows-1252" })).toBe("€é");
  expect(parse('S:2:"a\\62";')).toBe("ab");
});

describe("bad input", () => {
  test.each([
    ['a:1:{s:1:"k";s:2:"abc";}', "INVALID_SYNTAX", 15],
    ['s:1:"é";', "INVALID_SYNTAX", 2],
    ['s:999999999999:"a";', "TRUNCATED", 2],
    ["a:999999999999:{i:0;N;}", "INVALID_SYNTAX", 23],
    ["a:0:{i:0;N;}", "INVALID_SYNTAX", 5],
    ["a:1:{i:0;r:9;}", "INVALID_STRUCTURE", 11],
    ['a:3:{i:0;C:1:"K":6:{ab i:1;}i:1;N;i:2;R:3;}', "INVALID_SYNTAX", 17],
    ['a:3:{i:0;C:1:"K":7:{ab i:1;}i:1;N;i:2;R:3;}', "INVALID_STRUCTURE", 40],
    ["b:2;", "INVALID_SYNTAX", 2],
    ["N;N;", "INVALID_SYNTAX", 2],
    ["", "INVALID_SYNTAX", 0],
  ])("%j is %s at %i", (source, code, offset) => {
    expect(errorOf(() => parse(source))).toMatchObject({ code, offset });
  });

  test("limits hold, and depth cannot overflow the stack", () => {
    const deep = stringify(nested(50_000), { maxDepth: Infinity });
    expect(errorOf(() => parse(deep)).code).toBe("LIMIT_EXCEEDED");
    expect(errorOf(() => parse("N;", { maxBytes: 1 })).code).toBe("LIMIT_EXCEEDED");
    expect(parse(deep, { maxDepth: Infinity })).toHaveLength(1);
  });

  test.each([[2n ** 63n], ["\ud800"], [{ php_class_name: 'a"b' }], [() => 1]])(
    "%o cannot be written",
    (value) => {
      expect(errorOf(() => stringify([value]))).toMatchObject({
        code: "UNSUPPORTED_VALUE",
        path: expect.arrayContaining([0]),
      });
    },
  );
});

describe("properties", () => {
  const value = treeOf(
    fc.oneof(
      fc.constantFrom(null, true, NaN, -Infinity, 2n ** 62n, Uint8Array.of(255)),
      double,
      text,
    ),
  );
  /** PHP has one kind of array, so `{}`, `{ 0: x }` and a `Map` differ only in JavaScript. */
  const asPhp = (given) => {
    if (typeof given !== "object" || given === null || given instanceof Uint8Array) return given;
    return [...(given instanceof Map ? given : Object.entries(given))].map(([key, member]) => [
      String(key),
      asPhp(member),
    ]);
  };

  test("values come back", () => {
    fc.assert(
      fc.property(
        value,
        (original) => void expect(asPhp(parse(stringify(original)))).toEqual(asPhp(original)),
      ),
    );
  });

  test("every proper prefix is refused", () => {
    fc.assert(
      fc.property(value, (original) => {
        const bytes = stringify(original);
        for (let length = 1; length < bytes.length; length++)
          expect(errorOf(() => parse(bytes.subarray(0, length))).code).toBe("TRUNCATED");
      }),
      { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 7) },
    );
  });

  test("damaged text gives a value or a WddxError", () => {
    const scraps = [
      "r:1;",
      "R:1;",
      "R:2;",
      "i:0;",
      "}",
      "{",
      '"',
      ";",
      ":",
      "9",
      "-",
      'O:1:"A":1:{',
      'C:1:"A":2:{N;}',
      'E:3:"a:b";',
      "\0",
    ];
    fc.assert(
      fc.property(
        mutated(
          value.map((original) => written(original)),
          scraps,
        ),
        (source) => {
          try {
            stringify(parse(latin1(source)));
          } catch (error) {
            expect(error).toBeInstanceOf(WddxError);
          }
        },
      ),
      { numRuns: fc.readConfigureGlobal().numRuns * 10 },
    );
  });
});
