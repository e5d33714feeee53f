import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { WddxError } from "wddx";
import * as sofu from "wddx/sofu";
import { mutated, text, treeOf } from "../support/arbitraries.js";
import { errorOf, fromBase64, latin1, nested, utf8, vectors } from "../support/helpers.js";

const FORMATS = ["text", "binary", "ml"];
const asText = (value, options) =>
  new TextDecoder().decode(sofu.stringify(value, { encoding: "utf-8", ...options }));
const byPath = (comments = []) =>
  Object.fromEntries(comments.map(({ path, lines }) => [JSON.stringify(path), lines]));

/** The fixtures' notation: a container that was met before is `{ $ref: path }`. */
function withRefs(value, path = [], seen = new Map()) {
  if (value === null || typeof value === "string") return value;
  if (seen.has(value)) return { $ref: seen.get(value) };
  seen.set(value, path);
  if (Array.isArray(value))
    return value.map((item, index) => withRefs(item, [...path, index], seen));
  return Object.fromEntries(
    Object.entries(value).map(([key, member]) => [key, withRefs(member, [...path, key], seen)]),
  );
}

describe.each(vectors("sofu"))("$name", ({ base64, format, value, comments, options, origin }) => {
  const bytes = fromBase64(base64);

  test("is read, and survives being written", () => {
    const document = sofu.parseDocument(bytes);
    expect(sofu.detectFormat(bytes)).toBe(format);
    expect(withRefs(sofu.parse(bytes))).toEqual(value);
    expect(byPath(sofu.commentsOf(document))).toEqual(byPath(comments));
    const again = sofu.parseDocument(
      sofu.stringify(document, { format, layout: options.api ? "pack" : "write" }),
    );
    expect(withRefs(sofu.toData(again))).toEqual(value);
    expect(sofu.commentsOf(again)).toEqual(sofu.commentsOf(document));
  });

  // Data::Sofu spells references in SofuML in hexadecimal, places marks at random, takes its line
  // ends from the stream, and leaves out the first line when it wraps a root.
  const differs =
    format === "ml" || options.mark === 0.5 || options.newline || value.Value === "solo";
  if (differs || !origin.startsWith("written")) return;

  test("is written byte for byte", () => {
    const { encoding, bom, layout, indent, mark, byteOrder } = options;
    const chosen = {
      format,
      encoding,
      bom,
      layout,
      indent,
      mark: mark ?? undefined,
      byteOrder: byteOrder?.replace("NOFORCE", ""),
    };
    expect(Buffer.from(sofu.stringify(sofu.parseDocument(bytes), chosen)).toString("latin1")).toBe(
      Buffer.from(bytes).toString("latin1"),
    );
  });
});

test("SofuML is laid out as Data::Sofu does it", () => {
  const { base64 } = vectors("sofu").find(({ name }) => name === "ml-default-header");
  expect(asText(sofu.parse(fromBase64(base64)), { format: "ml" })).toBe(
    Buffer.from(base64, "base64").toString(),
  );
});

describe("where Data::Sofu is wrong", () => {
  test.each([
    ['0 = "a" 01 = b <> = c', { 0: "a", "01": "b", "": "c" }],
    ["0 = (x) r = @-><>", { 0: ["x"], r: { $ref: ["0"] } }],
    ["# only a comment", {}],
    ["UNDEF", null],
    ['a = "1" { k = v } ("2")', { a: ["1", { k: "v" }, ["2"]] }],
    [
      '<61> = "" b = @c c = @a d = @e e = @d f = @b->0',
      { a: "", b: "", c: "", d: null, e: null, f: null },
    ],
    ["a<>b = 1", { "a<>b": "1" }],
    [
      '<sofu><Element key="a"><Value>x[]y &#38;lt; <![CDATA[&amp;]]></Value></Element></sofu>',
      { a: "x[]y &lt; &amp;" },
    ],
  ])("%j is read", (source, expected) => {
    expect(withRefs(sofu.parse(source))).toEqual(expected);
  });

  test.each(FORMATS)("%s keeps odd keys, comments and wrapped references", (format) => {
    const shared = [];
    const comments = [
      { path: [], lines: ["é", " two"] },
      { path: [0, "#ключ 0"], lines: ["list"] },
      { path: [1], lines: ["ref"] },
    ];
    const document = sofu.parseDocument(
      sofu.stringify([{ "#ключ 0": shared }, shared], { format, comments }),
    );
    expect(withRefs(sofu.toData(document))).toEqual({
      Value: [{ "#ключ 0": [] }, { $ref: ["Value", 0, "#ключ 0"] }],
    });
    expect(sofu.commentsOf(document.list("Value"))).toEqual(comments);
  });

  test("a line feed or -- in a comment stays a comment", () => {
    const comments = [{ path: ["a"], lines: ["x\nb = 2 --->"] }];
    for (const format of FORMATS)
      expect(sofu.parse(sofu.stringify({ a: "1" }, { format, comments }))).toEqual({ a: "1" });
  });

  test("what it would misread is written another way", () => {
    expect([asText({}), asText({ a: "\0" })]).toEqual(["{\n}\n", '\na = "\\u0000"\n']);
    expect(asText({ a: "x[]" }, { format: "ml" })).toContain(">x[&#93;<");
  });

  test("SofuML honours its declaration", () => {
    expect(
      sofu.parse(latin1('<?xml version="1.0" encoding="ISO-8859-15"?><Value>\xa4</Value>')),
    ).toBe("€");
  });
});

describe("bad input", () => {
  test.each([
    ["= 1", "INVALID_SYNTAX"],
    ['a "b"', "INVALID_SYNTAX"],
    ["x=1 a (1 2)", "INVALID_SYNTAX"],
    ["a = (b = 1)", "INVALID_SYNTAX"],
    ["a = (})", "INVALID_SYNTAX"],
    ["a = 1 )", "INVALID_SYNTAX"],
    ['a = "b" = 1', "INVALID_SYNTAX"],
    ["{ a = 1 } b", "INVALID_SYNTAX"],
    ["a = 1 } b = 2", "INVALID_SYNTAX"],
    ['a = b"c"', "INVALID_SYNTAX"],
    ['a = "\\t"', "INVALID_SYNTAX"],
    ['a = "\\u12"', "INVALID_SYNTAX"],
    ["a = (1", "TRUNCATED"],
    ['a = ("x', "TRUNCATED"],
    ["<Sofu><Element>", "TRUNCATED"],
    ["<Sofu></List>", "MALFORMED_XML"],
    ["<Sofu><Thing/></Sofu>", "INVALID_STRUCTURE"],
    ["<Sofu><Element/></Sofu>", "INVALID_STRUCTURE"],
  ])("%j is %s", (source, code) => {
    expect(errorOf(() => sofu.parse(source))).toMatchObject({ code, line: 1 });
  });

  test.each(["a = { b = 1", 'a = "open', "a b = 1", "a =", "a = 1 a = 2", "a = @b", "a = 1 }"])(
    "the repair of %j is warned of, and refused by strict",
    (source) => {
      const codes = [];
      sofu.parse(source, { onWarning: ({ code }) => codes.push(code) });
      expect(codes).toEqual(["RECOVERED"]);
      expect(errorOf(() => sofu.parse(source, { strict: true })).message).toMatch(/Without strict/);
    },
  );

  test("binary is refused when cut short anywhere in an entry, or when it lies about a length", () => {
    const bytes = sofu.stringify({ a: ["x", { b: null }] }, { format: "binary" });
    for (let length = 16; length < bytes.length; length++)
      expect(errorOf(() => sofu.parse(bytes.subarray(0, length))).code).toBe("TRUNCATED");
    expect(errorOf(() => sofu.parse(bytes.with(28, 255))).code).toBe("TRUNCATED");
    expect(errorOf(() => sofu.parse(bytes.with(19, 255)))).toMatchObject({
      code: "INVALID_ENCODING",
      offset: 15,
    });
    expect(errorOf(() => sofu.parse(bytes.with(10, 8))).code).toBe("INVALID_ENCODING");
  });

  test.each(FORMATS)("limits hold in %s, and depth cannot overflow the stack", (format) => {
    const deep = sofu.stringify({ a: nested(20_000) }, { format, indent: 0, maxDepth: Infinity });
    expect(errorOf(() => sofu.parse(deep)).code).toBe("LIMIT_EXCEEDED");
    expect(errorOf(() => sofu.parse(deep, { maxBytes: 10 })).code).toBe("LIMIT_EXCEEDED");
    expect(sofu.parse(deep, { maxDepth: Infinity }).a).toHaveLength(1);
  });

  test.each([
    ["€", { format: "binary", encoding: "latin1" }],
    ["\x81", { format: "binary", encoding: 11 }],
    ["\x01", { format: "ml" }],
    ["\ud800", { format: "binary" }],
  ])("%j cannot be written with %j", (value, options) => {
    expect(errorOf(() => sofu.stringify({ a: value }, options))).toMatchObject({
      code: "UNSUPPORTED_VALUE",
      path: ["a"],
    });
  });
});

describe("the tree", () => {
  const load = () => sofu.parseDocument("n = 12.9abc list = (a UNDEF {}) ref = @list gone = @x");

  test("tests and casts answer for the target of a reference", () => {
    const root = load();
    expect([
      root.get("ref").isList,
      root.list("ref").length,
      root.get("ref").asReference().isValid,
    ]).toEqual([true, 3, true]);
    expect([root.get("gone").isDefined, root.get("gone").isValid, root.get("gone").path]).toEqual([
      false,
      false,
      "x",
    ]);
    expect([
      root.list("list").has(1),
      root.list("list").get(-2).isDefined,
      root.list("list").map(-1).size,
    ]).toEqual([true, false, 0]);
    expect([
      root.value("n").toFloat(),
      root.value("n").toInt(),
      String(root.value("n")),
      root.list("list").value(0).toInt(),
    ]).toEqual([12.9, 12, "12.9abc", 0]);
    for (const misuse of [() => root.node("x"), () => root.map("n"), () => root.value("gone")])
      expect(errorOf(misuse).code).toBe("INVALID_ARGUMENT");
  });

  test("lists and maps can be changed, with plain data or nodes", () => {
    const root = load();
    const list = root.list("list");
    list.splice(1, 2, "b", ["c"]);
    list.push(list.shift());
    list.unshift(list.pop(), 1);
    list.set(-1, "d").update((node, index) => `${index}${node}`);
    root.delete("n");
    root.set("n", { k: null }).get("gone").target = list.get(0);
    expect([root.keys(), list.indexOf(list.get(2))]).toEqual([["list", "ref", "gone", "n"], 2]);
    expect(asText(root, { layout: "pack" }).replaceAll("\n", " ")).toBe(
      '{ list = ( "0a" "11" "2b" "3d" ) ref = @->list gone = @->list->0 n = { k = UNDEF } } ',
    );
  });

  test("a node used twice becomes a reference, and a removed target is written in its place", () => {
    const value = new sofu.SofuValue("x");
    const root = new sofu.SofuMap([
      ["a", value],
      ["b", value],
      ["c", new sofu.SofuReference(new sofu.SofuList())],
    ]);
    expect(asText(root)).toBe('\na = "x"\nb = @->a\nc = (\n)\n');
  });

  test("helpers", () => {
    expect([
      sofu.escapeKey("a b#"),
      sofu.unescapeKey("<3c>41<3E>"),
      sofu.escapeValue('"\n'),
    ]).toEqual(["a<20>b<23>", "<41>", '\\"\\n']);
    expect(sofu.parse('"x"', { wrap: true })).toEqual({ Value: "x" });
    const document = sofu.toDocument(
      { a: ["x"] },
      { comments: [{ path: ["a", 0], lines: ["c"] }] },
    );
    expect(document.list("a").get(0).comment).toEqual(["c"]);
    expect(errorOf(() => sofu.importComments(document, [{ path: ["b"], lines: [] }])).path).toEqual(
      ["b"],
    );
  });
});

test("other scalars become strings, with a warning, and plain keys are sorted", () => {
  const paths = [];
  const bytes = sofu.stringify(
    { n: 1.5, b: true, d: new Date(0) },
    { onWarning: ({ path }) => paths.push(...path) },
  );
  expect(Object.entries(sofu.parse(bytes))).toEqual([
    ["b", "true"],
    ["d", "1970-01-01T00:00:00.000Z"],
    ["n", "1.5"],
  ]);
  expect([paths, [...bytes.subarray(0, 2)]]).toEqual([
    ["b", "d", "n"],
    [0xfe, 0xff],
  ]);
});

describe("properties", () => {
  const options = fc.oneof(
    fc.record({
      format: fc.constant("text"),
      layout: fc.constantFrom("write", "pack"),
      encoding: fc.constantFrom("utf-8", "utf-16", "utf-16le", "utf-32be"),
    }),
    fc.record({
      format: fc.constant("binary"),
      byteOrder: fc.constantFrom("LE", "BE", "7Bit"),
      encoding: fc.nat(7),
      mark: fc.constantFrom(undefined, 0, 0.3, 1),
    }),
    fc.record({ format: fc.constant("ml"), layout: fc.constantFrom("write", "pack") }),
  );
  const data = treeOf(fc.option(text)).map((tree) => ({ tree }));
  const isXml = (value) => !/\\u00(?:0|1)|\\[bf]/.test(JSON.stringify(value));

  test("data comes back", () => {
    fc.assert(
      fc.property(data, options, (original, chosen) => {
        fc.pre(chosen.format !== "ml" || isXml(original));
        expect(sofu.parse(sofu.stringify(original, chosen), { strict: true })).toEqual(original);
      }),
    );
  });

  test("damaged input gives data or a WddxError", () => {
    const file = fc
      .tuple(data.filter(isXml), fc.constantFrom(...FORMATS))
      .map(([original, format]) =>
        Buffer.from(sofu.stringify(original, { format, encoding: "utf-8" })).toString("latin1"),
      );
    const scraps = [
      ...'(){}="#@\\<>&\n\0\x01\x02\x04\xff',
      "@->",
      "UNDEF",
      "Sofu",
      "<List>",
      "</Map>",
      "<!--c-->",
      '<Reference idref="1"/>',
    ];
    fc.assert(
      fc.property(mutated(file, scraps), (source) => {
        try {
          const document = sofu.parseDocument(latin1(source));
          expect(withRefs(sofu.parse(sofu.stringify(document, { layout: "pack" })))).toEqual(
            withRefs(sofu.toData(document)),
          );
        } catch (error) {
          if (!(error instanceof WddxError)) throw error;
        }
      }),
      { numRuns: fc.readConfigureGlobal().numRuns * 10 },
    );
  });

  test("a huge word or gap overflows no pattern's stack", () => {
    expect(sofu.parse(`a =${" ".repeat(12_000_000)}${"日".repeat(9_000_000)}`).a).toHaveLength(
      9_000_000,
    );
  });

  test("text input may be bytes or a string", () => {
    expect(sofu.parse(utf8("\ufeffa = é"))).toEqual(sofu.parse("a = é"));
  });
});
