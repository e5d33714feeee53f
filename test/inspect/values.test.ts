import { describe, expect, test } from "vitest";
import { deserialize, stringify, WddxRecordset } from "wddx";
import * as php from "wddx/php-serialize";
import { longestInOrder, uniquePairs } from "../../src/inspect/align.js";
import { diffLines } from "../../src/inspect/diff.js";
import { flatLines } from "../../src/inspect/literal.js";
import { parsePath } from "../../src/inspect/parse-path.js";
import { infoOf, textOf } from "../../src/inspect/value-info.js";
import { visitAll } from "../../src/inspect/walk.js";
import { asJson, converted } from "../support/convert.js";
import { errorOf, packet } from "../support/helpers.js";
import { valuesIn } from "../support/migrate.js";

const read = (element) => deserialize(packet(element));
const table = (...rows) => WddxRecordset.fromRows(rows);
const component = (name, ...members) =>
  read(
    `<component name='${name}'>${members.map(([scope, key, digit]) => `<var scope='${scope}' name='${key}'><number>${digit}</number></var>`).join("")}</component>`,
  );
const diff = (before, after, mayShare = false) => [
  ...diffLines({ value: before, mayShare }, { value: after }, ["top"]),
];

describe("paths", () => {
  test.each([
    [".", []],
    ["", []],
    [".a", ["a"]],
    ["ab.cd[12].[3]", ["ab", "cd", 12, 3]],
    [String.raw`["a.\"b"]['c.d']['']`, ['a."b', "c.d", ""]],
    ["t.1.0", ["t", 1, "0"]],
    ["t.01", ["t", "01"]],
    ["123456789012345", [123456789012345]],
    ["1234567890123456", ["1234567890123456"]],
  ])("%j is %j", (text, path) => expect(parsePath(text)).toEqual(path));

  test.each(["a..b", "a[", "a[b]", "[0]a", "a.", String.raw`["\x"]`])("%j is refused", (text) => {
    expect(errorOf(() => parsePath(text)).code).toBe("INVALID_ARGUMENT");
  });

  test("an error lists at most twelve keys", async () => {
    const keysOf = (letters) =>
      JSON.stringify(Object.fromEntries([...letters].map((key) => [key, 1])));
    await expect(asJson(keysOf("abcdefghijkl"), { path: "z" })).rejects.toThrow('"k", "l".');
    await expect(asJson(keysOf("abcdefghijklm"), { path: "z" })).rejects.toThrow('"k", "l"…');
  });
});

test.each([
  [null, "null", "null"],
  [false, "boolean", "false"],
  [-0, "number", "-0"],
  [0, "number", "0"],
  [read("<number>1.50</number>"), "number", "1.50"],
  [read("<string>a</string>"), "string", "a"],
  [new Date(0), "datetime", "1970-01-01T00:00:00Z"],
  [Uint8Array.of(97), "binary", "YQ=="],
  [[1, 2], "array", "[1,2]"],
  [{ a: 1 }, "struct", '{"a":1}'],
  [table({ a: 1 }), "recordset", '[{"a":1}]'],
  [component("C", ["this", "a", 1]), "component", '{"a":1}'],
])("%#: %j is a %s with the text %s", (value, kind, text) => {
  expect([infoOf(value).kind, textOf(value).replace("+00:00", "Z")]).toEqual([kind, text]);
});

test("a walk enters and leaves each value in order, and passes over what it is told to", () => {
  const events = [];
  const onLeave = ({ positions }) => events.push(`/${positions.join("")}`);
  for (const visit of visitAll({ a: [1, [2]], b: [3], c: table({ d: 4 }) }, { onLeave })) {
    events.push(visit.path.join(""));
    if (visit.key === "b") visit.skipsChildren = true;
  }
  expect(events.join(" ")).toBe(" a a0 /00 a1 a10 /010 /01 /0 b /1 c c0 c0d /200 /20 /2 /");
});

test("a container without values has a line of its own", () => {
  const empty = { a: [], s: {}, r: new WddxRecordset([]), c: component("C") };
  expect([...flatLines(empty, [])]).toEqual([
    "a = []",
    "s = {}",
    "r = recordset []",
    "c = component <C> {}",
  ]);
});

describe("diff", () => {
  const DIFFERENT = [
    ...[null, "null", true, "true", 1, "1", "", new Uint8Array(), "YQ==", Uint8Array.of(97)],
    ...[
      [],
      {},
      [1, 2],
      [2, 1],
      [[1], 2],
      ["1,2"],
      { a: 1 },
      { b: 1 },
      { a: 1, b: 2 },
      { a: 2, b: 1 },
    ],
    ...[table({ a: 1 }), [{ a: 1 }], new WddxRecordset(["a"]), new WddxRecordset(["b"])],
    ...[
      "<null type='T'/>",
      "<null type=''/>",
      "<struct type='T'/>",
      "<array length='0' type='T'/>",
    ].map(read),
    ...["00Z", "01Z", "00.001Z", "00.0001Z"].map((end) =>
      read(`<dateTime>2020-01-01T00:00:${end}</dateTime>`),
    ),
    component("C", ["this", "a", 1]),
    component("D", ["this", "a", 1]),
    component("C", ["variables", "a", 1]),
  ];

  test("values that differ in any way have a line, alone or in a list", () => {
    for (const [x, before] of DIFFERENT.entries())
      for (const [y, after] of DIFFERENT.entries()) {
        const counts = [diff(before, after).length, diff([[before]], [[after]]).length];
        expect(counts.map(Boolean), `${x} and ${y}`).toEqual([x !== y, x !== y]);
      }
  });

  test.each([
    [
      { a: 1, b: 2 },
      { b: 2, a: 1 },
    ],
    [table({ a: 1, b: 2 }), table({ b: 2, a: 1 })],
    [read("<number>1.0</number>"), 1],
    [read("<dateTime>1970-01-01T01:00:00.0010+01:00</dateTime>"), new Date(1)],
  ])("%#: equal values are aligned however they are written", (before, after) => {
    expect(diff([before], [0, after])).toEqual(["+ top[0] = 0"]);
  });

  test.each([
    [
      [1, 2, 3],
      [4, 2],
      ["~ top[0] = 1 -> 4", "- top[2] = 3"],
    ],
    [[1], [2, 3], ["~ top[0] = 1 -> 2", "+ top[1] = 3"]],
    [[1, 2], [3], ["~ top[0] = 1 -> 3", "- top[1] = 2"]],
    [
      [1, 2, 3],
      [2, 3, 1],
      ["- top[0] = 1", "+ top[2] = 1"],
    ],
    [{ a: [1] }, { a: { b: 1, c: "\x1b" } }, ['~ top.a = [1] -> {"b": 1, "c": "\\u001b"}']],
    [
      table({ a: 1, b: 2 }),
      table({ c: 3, a: 4 }),
      ["- top.b = [2]", "+ top.c = [3]", "~ top[0].a = 1 -> 4"],
    ],
    [
      table({ a: 1, b: 1 }, { a: 2, b: 2 }),
      table({ b: 2 }),
      ["- top.a = [1, 2]", '- top[0] = {"a": 1, "b": 1}'],
    ],
    [
      table({ a: 1 }),
      [{ b: 1 }],
      ["~ top: recordset -> array", "- top[0].a = 1", "+ top[0].b = 1"],
    ],
    [
      [
        { id: 1, n: 0 },
        { id: 2, n: 0 },
        { id: 3, n: 0 },
      ],
      [{ id: 1, n: 1 }, { id: 3, n: 1 }, { n: 1 }],
      [
        "~ top[0].n = 0 -> 1",
        '- top[1] = {"id": 2, "n": 0}',
        "~ top[1].n = 0 -> 1",
        '+ top[2] = {"n": 1}',
      ],
    ],
    [[{ id: 1, n: 0 }], [5, { id: 1, n: 1 }], ["+ top[0] = 5", "~ top[1].n = 0 -> 1"]],
    [
      component("C", ["this", "a", 1], ["variables", "a", 2]),
      component("C", ["variables", "a", 3], ["this", "a", 4]),
      ["~ top.a = 1 -> 4", "~ top.a (scope variables) = 2 -> 3"],
    ],
    [component("C", ["this", "a", 1]), { a: 1 }, ["~ top: component <C> -> struct"]],
    [1, new WddxRecordset(["a", "b"]), ['~ top = 1 -> recordset ("a", "b") []']],
    [
      new Uint8Array(),
      read("<string type='T'>a</string>"),
      ['~ top = binary "" -> string <T> "a"'],
    ],
  ])("%#: each line has its path", (before, after, lines) => {
    expect(diff(before, after)).toEqual(lines);
  });

  test("a shared value is written once, and cycles differ by where they point", () => {
    const cycle = (target) =>
      php.parse(`a:1:{i:0;O:1:"A":1:{s:1:"a";O:1:"A":1:{s:1:"a";r:${target};}}}`);
    expect(diff(cycle(2), cycle(2), true)).toEqual([]);
    const shared = [1];
    expect(diff([shared, shared], 0, true)).toEqual(["~ top = [[1], same as top[0]] -> 0"]);
    expect(diff([shared, shared], [[1], [2]], true)).toEqual(["~ top[1][0] = 1 -> 2"]);
    expect([...flatLines([shared, shared], ["top"], true)]).toEqual([
      "top[0][0] = 1",
      "top[1] = same as top[0]",
    ]);
    expect([...flatLines([shared, shared], [])]).toEqual(["[0][0] = 1", "[1][0] = 1"]);
  });

  test("rows are paired by keys that occur once on each side, in order", () => {
    expect(uniquePairs([..."abbcde"], [..."eccbda"])).toEqual([
      [0, 5],
      [4, 4],
      [5, 0],
    ]);
    const pairs = [5, 0, 6, 1, 2, 7, 3, 4].map((position, index) => [index, position]);
    expect(longestInOrder(pairs).map(([, position]) => position)).toEqual([0, 1, 2, 3, 4]);
  });
});

describe("packets in strings", () => {
  const nested = true;
  const ONE = stringify(1);

  test.each([
    [stringify(` \n${ONE}`), 1],
    [stringify(`see ${ONE}`), `see ${ONE}`],
    [stringify([stringify(null), "<a/>"]), [null, "<a/>"]],
    [
      stringify(table({ a: 0, b: 0 }, { a: 0, b: ONE })),
      [
        { a: 0, b: 0 },
        { a: 0, b: 1 },
      ],
    ],
    [JSON.stringify({ a: ONE }), { a: 1 }],
    [`a:2:{i:5;N;i:7;s:${ONE.length}:"${ONE}";}`, { 5: null, 7: 1 }],
    [`a:2:{i:0;s:${ONE.length}:"${ONE}";i:1;R:2;}`, [1, 1]],
  ])("%#: each is replaced where it stands", async (input, value) => {
    expect(await asJson(input, { nested })).toEqual(value);
  });

  test("a warning or an error has the whole path, and no position", async () => {
    const input = (element) => stringify({ a: packet(`<array length='1'>${element}</array>`) });
    const place = { path: ["a", 0], line: undefined };
    const { warnings } = await converted(input("<long>1</long>"), { nested });
    expect(warnings).toMatchObject([place]);
    await expect(
      converted(input("<number>x</number>"), { nested, strict: true }),
    ).rejects.toMatchObject(place);
  });

  test.each([
    [[stringify([[]])], 3],
    [stringify(stringify(ONE)), 3],
    [table({ a: stringify([]) }), 2],
  ])("%#: the levels inside count towards maxDepth", async (value, maxDepth) => {
    expect(await valuesIn(stringify(value), { nested, maxDepth })).toHaveLength(1);
    await expect(
      asJson(stringify(value), { nested, maxDepth: maxDepth - 1 }),
    ).rejects.toMatchObject({
      code: "LIMIT_EXCEEDED",
    });
  });
});
