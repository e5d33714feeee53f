import { toStandardJsonSchema } from "@valibot/to-json-schema";
import { scope, type } from "arktype";
import * as v from "valibot";
import { describe, expect, test } from "vitest";
import { classNameOf, parse, stringify, WddxRecordset } from "wddx";
import { loose } from "wddx/schema";
import { z } from "zod";
import { errorOf, packet, vectors } from "../support/helpers.js";

const REFUSED = Symbol("refused");
const DAY = new Date("2024-03-08");

function read(schema, value) {
  const result = loose(schema)["~standard"].validate(value);
  return result.issues ? REFUSED : result.value;
}

const ZodTree = z.object({
  n: z.number(),
  get kids() {
    return z.array(ZodTree);
  },
});
const ValibotTree = v.object({ n: v.number(), kids: v.array(v.lazy(() => ValibotTree)) });
const ArkTree = scope({ tree: { n: "number", kids: "tree[]" } }).export().tree;

/** For each kind of schema: its form in the three validators, and inputs with their outputs. */
const CASES = {
  boolean: [
    [z.boolean(), v.boolean(), type("boolean")],
    ...["YES", "yes", "True", "1", 1].map((input) => [input, true]),
    ...["No", "FALSE", "0", 0, false].map((input) => [input, false]),
    ...["", "y", 2, "1.0", " yes", null].map((input) => [input, REFUSED]),
  ],
  number: [
    [z.number(), v.number(), type("number")],
    ["12.50", 12.5],
    ["-007", -7],
    ["1.0E7", 1e7],
    ["1152921504606846976", 2 ** 60],
    ...[
      "",
      " 1",
      "0x10",
      "1,5",
      "18014398509481985",
      "1152921504606847000",
      "1e999",
      "1e-999",
      "NaN",
      "0.10000000000000000001",
      true,
      2n ** 64n,
    ].map((input) => [input, REFUSED]),
  ],
  string: [
    [z.string(), v.string(), type("string")],
    [8001, "8001"],
    [-1e-7, "-0.0000001"],
    [1e21, "1000000000000000000000"],
    [2n ** 64n, "18446744073709551616"],
    ...[2 ** 60, 1234567890123.4568, NaN, true, null, DAY].map((input) => [input, REFUSED]),
  ],
  "number or null": [
    [z.number().nullable(), v.nullable(v.number()), type("number | null")],
    ["", null],
    ["0", 0],
  ],
  "text or null": [
    [
      z.string().min(1).nullable(),
      v.nullable(v.pipe(v.string(), v.minLength(1))),
      type("string > 0 | null"),
    ],
    ["", REFUSED],
    [0, "0"],
  ],
  "a literal or null": [
    [z.enum(["a", "7"]).nullable(), v.nullable(v.picklist(["a", "7"])), type("'a' | '7' | null")],
    ["", null],
    [7, "7"],
    ["A", REFUSED],
  ],
  "date or null": [
    [z.date().nullable(), v.nullable(v.date()), type("Date | null")],
    ["", null],
    [DAY, DAY],
  ],
  "anything or null": [
    [z.unknown().nullable(), v.nullable(v.any()), type("unknown | null")],
    ...["", [], {}, DAY, 1n].map((input) => [input, input]),
  ],
  "bigint, bytes or text": [
    [
      z.union([z.string(), z.bigint(), z.instanceof(Uint8Array)]),
      v.union([v.string(), v.bigint(), v.instance(Uint8Array)]),
      type("string | bigint | TypedArray.Uint8"),
    ],
    ...[2n ** 64n, Uint8Array.of(1)].map((input) => [input, input]),
    [1, "1"],
  ],
  "number or boolean": [
    [
      z.union([z.number(), z.boolean()]),
      v.union([v.number(), v.boolean()]),
      type("number | boolean"),
    ],
    [1, 1],
    ["2", 2],
    ["yes", true],
    ["1", REFUSED],
  ],
  "bounded number or patterned text": [
    [
      z.union([z.int().min(10), z.string().regex(/^(?:\d|1e2)$/i)]),
      v.union([
        v.pipe(v.number(), v.integer(), v.minValue(10)),
        v.pipe(v.string(), v.regex(/^(?:\d|1e2)$/i)),
      ]),
      type("number.integer >= 10").or(/^(?:\d|1[eE]2)$/),
    ],
    ["12", 12],
    [5, "5"],
    ["1E2", "1E2"],
  ],
  object: [
    [
      z.looseObject({ orderId: z.number(), straße: z.string().optional() }),
      v.looseObject({ orderId: v.number(), straße: v.optional(v.string()) }),
      type({ orderId: "number", "straße?": "string" }),
    ],
    [
      { ORDERID: "1", STRASSE: 2, OTHER: "3" },
      { orderId: 1, straße: "2", OTHER: "3" },
    ],
    [
      { ORDERID: 1, orderId: 2, orderid: 3 },
      { ORDERID: 1, orderId: 2, orderid: 3 },
    ],
    [{ ORDERID: 1, orderid: 1 }, REFUSED],
  ],
  record: [
    [
      z.record(z.string(), z.number()),
      v.record(v.string(), v.number()),
      type("Record<string, number>"),
    ],
    [
      { A: "1", a: "2" },
      { A: 1, a: 2 },
    ],
    [[], {}],
  ],
  tuple: [
    [
      z.tuple([z.number(), z.string()]),
      v.tuple([v.number(), v.string()]),
      type(["number", "string"]),
    ],
    [
      ["1", 2],
      [1, "2"],
    ],
  ],
  tree: [
    [ZodTree, ValibotTree, ArkTree],
    [
      { N: "1", KIDS: WddxRecordset.fromRows([{ N: "2", KIDS: {} }]) },
      { n: 1, kids: [{ n: 2, kids: [] }] },
    ],
    [{ n: 1, kids: { 0: { n: 1, kids: [] } } }, REFUSED],
  ],
  "tagged union": [
    [
      z.discriminatedUnion("kind", [
        z.object({ kind: z.literal("a"), x: z.number() }),
        z.object({ kind: z.literal("b"), x: z.boolean() }),
      ]),
      v.variant("kind", [
        v.object({ kind: v.literal("a"), x: v.number() }),
        v.object({ kind: v.literal("b"), x: v.boolean() }),
      ]),
      type({ kind: "'a'", x: "number" }).or({ kind: "'b'", x: "boolean" }),
    ],
    [
      { KIND: "a", X: "1" },
      { kind: "a", x: 1 },
    ],
    [
      { KIND: "b", X: "1" },
      { kind: "b", x: true },
    ],
  ],
  intersection: [
    [
      z.object({ a: z.number() }).and(z.record(z.string(), z.number())),
      v.intersect([v.object({ a: v.number() }), v.object({ b: v.number() })]),
      type({ a: "number" }).and({ b: "number" }),
    ],
    [
      { A: "1", b: "2" },
      { a: 1, b: 2 },
    ],
  ],
};

describe.each([
  ["zod", ([schema]) => schema],
  ["Valibot", ([, schema]) => toStandardJsonSchema(schema)],
  ["ArkType", ([, , schema]) => schema],
])("%s", (_, pick) => {
  test.each(Object.entries(CASES))("%s", (_, [schemas, ...pairs]) => {
    const schema = pick(schemas);
    expect(pairs.map(([input]) => [input, read(schema, input)])).toEqual(pairs);
  });

  test("a mismatch has the path of the real fault, and the validator's issues", () => {
    const schema = loose(pick(CASES.tree[0]));
    const input = stringify({
      N: "1",
      KIDS: [
        { N: "x", KIDS: [] },
        { N: "y", KIDS: [] },
      ],
    });
    const error = errorOf(() => parse(input, { schema }));
    expect(error).toMatchObject({ code: "SCHEMA_MISMATCH", path: ["kids", 0, "n"] });
    expect(error.issues).toHaveLength(2);
    expect(error.message).toMatch(/number.* 1 more issue\. \(at kids\[0\]\.n\)$/);
  });
});

test.each([
  [
    "lucee-5.4",
    "o-case",
    z.object({ up: z.string(), CamelCase: z.boolean() }),
    { up: "2", CamelCase: true },
  ],
  ["lucee-5.4", "r-case", z.array(z.object({ orderID: z.string() })), [{ orderID: "1" }]],
  ["lucee-5.4", "r-norows", z.array(z.object({ a: z.number() })), []],
  [
    "lucee-5.4",
    "r-mixed",
    z.array(z.object({ A: z.literal(["1", "x", null]) })),
    [{ A: "1" }, { A: "x" }, { A: null }],
  ],
  [
    "lucee-5.4",
    "b-nested-empty",
    z.object({ BLOB: z.instanceof(Uint8Array) }),
    { BLOB: new Uint8Array() },
  ],
  [undefined, "empty list", z.object({ a: z.number().optional() }), {}],
  [undefined, "object", z.object({ X: z.string(), y: z.string() }), { X: "1", y: "-2.5" }],
  [undefined, "keys differing by case", z.object({ A: z.string() }), { A: "2" }],
])("the packet that %s or PHP wrote for %s", (peer, name, schema, expected) => {
  const { packet } = vectors(peer ? "peers" : "php-wddx").find(
    (line) => line.name === name && line.peer === peer && line.direction !== "peer-reads-ours",
  );
  expect(parse(packet, { schema: loose(schema) })).toEqual(expected);
});

/** A schema that gives back whatever `loose` has made. */
const described = (jsonSchema) => ({
  "~standard": { validate: (value) => ({ value }), jsonSchema: { input: () => jsonSchema } },
});

test("what fits is the same object, and the input is never changed", () => {
  const schema = described(z.toJSONSchema(ZodTree));
  const fitting = { n: 1, kids: [{ n: 2, kids: [] }] };
  expect(read(schema, fitting)).toBe(fitting);
  const frozen = Object.freeze({ N: "1", kids: Object.freeze([fitting]) });
  expect(read(schema, frozen).kids).toBe(frozen.kids);
});

test("__proto__ stays data, and a struct keeps its class name", () => {
  const input = packet(
    "<struct type='T'><var name='__proto__'><struct/></var><var name='constructor'><string>1</string></var><var name='A'><string>1</string></var></struct>",
  );
  const schema = described({ type: "object", properties: { a: { type: "number" } } });
  const value = parse(input, { schema: loose(schema) });
  expect(Object.entries(value)).toEqual([
    ["__proto__", {}],
    ["constructor", "1"],
    ["a", 1],
  ]);
  expect(classNameOf(value)).toBe("T");
});

test("two keys for one name are an error with their place, also for an optional key", () => {
  const schema = loose(z.array(z.object({ note: z.string().optional() }).nullable()));
  const error = errorOf(() => parse(stringify([{}, { NOTE: "a", Note: "b" }]), { schema }));
  expect(error).toMatchObject({ code: "SCHEMA_MISMATCH", path: [1, "note"] });
  expect(error.message).toMatch(/"NOTE" and "Note"/);
});

test("a key that could be either of two names keeps its spelling", () => {
  const schema = described({ type: "object", properties: { id: true, ID: true } });
  expect(read(schema, { Id: 1 })).toEqual({ Id: 1 });
});

test("a part that zod describes only once is understood in each place", () => {
  const [day, key] = [z.date(), z.enum(["due", "paid"])];
  const schema = z.object({ day, key, others: z.partialRecord(key, day.nullable()) });
  const value = { day: DAY, key: "due", others: { DUE: "" } };
  expect(read(schema, value).others).toEqual({ due: null });
});

test.each([
  [z.preprocess((text) => text === "YES", z.boolean()), "YES", true],
  [z.union([z.custom((value) => typeof value === "string"), z.number()]), "007", "007"],
  [z.instanceof(Uint8Array).nullable(), "", null],
  [z.coerce.date().nullable(), "", null],
  [
    z.object({ a: z.preprocess(String, z.string()).optional(), b: z.string() }),
    { A: 1, B: 2 },
    { a: "1", b: "2" },
  ],
  [
    z.union([z.object({ iban: z.string().optional() }), z.object({ card: z.string().optional() })]),
    { IBAN: "x" },
    { iban: "x" },
  ],
  [
    z.union([
      z.object({ at: z.date(), n: z.number() }),
      z.object({ at: z.string(), n: z.boolean() }),
    ]),
    { at: "soon", n: 1 },
    { at: "soon", n: true },
  ],
])("what JSON Schema alone cannot say, case %#", (schema, input, expected) => {
  expect(read(schema, input)).toEqual(expected);
});

test("a recursive branch does not read the rest again at each level", () => {
  const holding = ($ref) => ({ type: "object", properties: { next: { $ref } } });
  const plain = holding("#/$defs/plain");
  let [reads, value] = [0, {}];
  for (let depth = 0; depth < 200; depth++) {
    const next = value;
    value = Object.defineProperty({}, "next", { enumerable: true, get: () => (reads++, next) });
  }
  read(described({ anyOf: [holding("#"), plain], $defs: { plain } }), value);
  expect(reads).toBeLessThan(2000);
});

test("readings that agree count as one", () => {
  const base = z.object({ a: z.array(z.number()) });
  const schema = z.union([base, base.extend({ b: z.string().optional() })]);
  expect(read(schema, { A: ["1"] })).toEqual({ a: [1] });
});

test("nested unions read each struct a fixed number of times, at any depth", () => {
  const branch = (tag) => ({
    type: "object",
    properties: { tag: { const: tag }, next: { $ref: "#" } },
  });
  const schema = described({ anyOf: [branch("a"), branch("b"), { type: "null" }] });
  let reads = 0;
  let value = "";
  for (let depth = 0; depth < 1000; depth++) {
    const next = value;
    value = {
      TAG: "b",
      get NEXT() {
        if (++reads > 10_000) throw new Error("Too many reads.");
        return next;
      },
    };
  }
  let result = read(schema, value);
  for (let depth = 0; depth < 1000; depth++) result = result.next;
  expect(result).toBeNull();
});

test("a schema that cannot describe itself gets advice", () => {
  expect(errorOf(() => loose(v.number())).message).toMatch(/toStandardJsonSchema/);
  expect(errorOf(() => loose({ type: "object" })).message).toMatch(/a Standard Schema/);
  const failing = described();
  failing["~standard"].jsonSchema.input = () => {
    throw new Error("No sets");
  };
  expect(errorOf(() => loose(failing)).message).toMatch(/No sets.*without loose/);
  expect(errorOf(() => read(described({ $ref: "other.json" }), 1)).message).toMatch(/other.json/);
});
