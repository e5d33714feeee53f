import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { diffView } from "../../src/cli/diff-view.js";
import { load } from "../../src/convert/load.js";
import { resolveInputOptions } from "../../src/convert/options.js";
import { WddxRecordset } from "../../src/index.js";
import { packet } from "../support/helpers.js";

const PIPE = { hasColour: false, clips: false };
const TERMINAL = { hasColour: false, clips: true };
const diff = (before, after, style = PIPE) => [
  ...diffView({ value: before }, { value: after }, [], style),
];
const read = (text) => load(text, resolveInputOptions());
const diffTexts = async (before, after) => [
  ...diffView(await read(before), await read(after), [], PIPE),
];
const times = (length, make) => Array.from({ length }, (_, index) => make(index));

describe("the changed items of a list", () => {
  const session = { timeout: 20, on: true, cookie: "id" };
  test.each([
    [
      "are paired by likeness",
      [{}, { a: 1, b: 2, c: true }],
      [{ a: 1, b: 2, c: false }],
      ["- [0] = {}", "~ [0].c (was [1]) = true -> false"],
    ],
    [
      "have the path of the first file for a removal",
      [{ a: 1, b: 2 }],
      [0, { a: 1 }],
      ["+ [0] = 0", "- [0].b (now [1]) = 2"],
    ],
    [
      "need no value that is theirs alone",
      [{}, { a: 1, b: 1 }, { a: 1, b: 1 }],
      times(2, () => ({ a: 1, b: 2 })),
      ["- [0] = {}", "~ [0].b (was [1]) = 1 -> 2", "~ [1].b (was [2]) = 1 -> 2"],
    ],
    [
      "are found behind an unchanged item",
      [{}, { session }],
      [{ session: { ...session, on: false } }, {}],
      ["~ [0]: moved from [1]", "~ [0].session.on (was [1]) = true -> false"],
    ],
    [
      "can be arrays",
      [[9], [1, 2, 3]],
      [[1, 2, 4]],
      ["- [0] = [9]", "~ [0][2] (was [1]) = 3 -> 4"],
    ],
    [
      "can be sentences",
      ["Hello", "the red fox"],
      ["the red box"],
      ['- [0] = "Hello"', '~ [0] (was [1]) = "the red fox" -> "the red box"'],
    ],
    ["keep to their type", ["x", 5], [6], ['- [0] = "x"', "~ [0] (was [1]) = 5 -> 6"]],
    [
      "follow an id more than other values",
      [
        { state: "open", level: 1, userId: 7 },
        { state: "shut", level: 2, userId: 8 },
      ],
      [{ state: "shut", level: 2, userId: 7 }],
      [
        '~ [0].state = "open" -> "shut"',
        "~ [0].level = 1 -> 2",
        '- [1] = {"state": "shut", "level": 2, "userId": 8}',
      ],
    ],
    [
      "are not one row because of values that every row has",
      [1, 2].map((n) => ({ n, a: 0, b: 0 })),
      [2, 3].map((n) => ({ n, a: 0, b: 0 })),
      ['- [0] = {"n": 1, "a": 0, "b": 0}', '+ [1] = {"n": 3, "a": 0, "b": 0}'],
    ],
  ])("%s", (_, before, after, lines) => expect(diff(before, after)).toEqual(lines));

  test("keep their ids when there are too many to compare each with each", () => {
    const rows = (version) =>
      times(1200, (id) => ({ id, ...times(5, (at) => `${version} ${id} ${at}`) }));
    const lines = diff(rows("old"), rows("new").slice(1));
    expect(lines.filter((line) => !line.startsWith("~"))).toHaveLength(1);
    expect(lines.at(-1)).toBe('~ [1198]["4"] (was [1199]) = "old 1199 4" -> "new 1199 4"');
  });

  test("give lines from which the second list can be built", () => {
    const row = fc.record({ id: fc.nat(5), n: fc.nat(2) }, { noNullPrototype: true });
    const rows = fc.array(row, { maxLength: 7 });
    const check = (before, after) => {
      const [built, used] = [[], new Set()];
      const take = (to, from) => (built[to] ??= used.add(Number(from)) && { ...before[from] });
      const changes = [];
      for (const line of diff(before, after)) {
        const [, sign, index, key, was, rest] =
          /^(.) \[(\d)\](?:\.(\w+))?(?: \(was \[(\d)\]\))?(.*)/.exec(line);
        if (sign === "-") used.add(Number(index));
        else if (sign === "+") built[index] = JSON.parse(rest.slice(3));
        else if (key === undefined) take(index, rest.at(-2));
        else changes.push([take(index, was ?? index), key, Number(rest.at(-1))]);
      }
      for (const [changed, key, value] of changes) changed[key] = value;
      const kept = before.filter((_, index) => !used.has(index));
      expect(times(after.length, (index) => built[index] ?? kept.shift())).toEqual(after);
      expect(kept).toEqual([]);
    };
    fc.assert(fc.property(rows, rows, check));
  });
});

describe("a recordset against an array of rows", () => {
  const table = WddxRecordset.fromRows([
    { due: new Date(0), zip: 7, ok: true, file: Uint8Array.of(97) },
    { due: new Date(1000), zip: 8, ok: false, file: null },
  ]);

  test("has one line for each column that became text, and then the cells that differ", () => {
    const rows = [
      { due: "1970-01-01T01:00:00+01:00", zip: "007", ok: "true", file: "YQ==" },
      { due: "soon", zip: "8.0", ok: "true", file: null },
    ];
    expect(diff(table, rows)).toEqual([
      "~ .: recordset -> array",
      "~ due: datetime -> string",
      "~ zip: number -> string",
      "~ ok: boolean -> string",
      "~ file: binary -> string",
      '~ [0].zip = 7 -> "007"',
      '~ [1].due = datetime 1970-01-01T00:00:01+00:00 -> "soon"',
      '~ [1].ok = false -> "true"',
    ]);
  });

  test("reports each cell of a column with several types", () => {
    expect(diff([{ a: "1" }, { a: 2 }], WddxRecordset.fromRows([{ a: 1 }, { a: 2 }]))).toEqual([
      "~ .: array -> recordset",
      '~ [0].a = "1" -> 1',
    ]);
  });

  test("names the type of the rows once", async () => {
    const row = (n) => `<struct type='Row'><var name='a'><string>${n}</string></var></struct>`;
    const rows = await read(packet(`<array length='2'>${row(1)}${row(3)}</array>`));
    expect(diff(WddxRecordset.fromRows([{ a: "1" }, { a: "2" }]), rows.value)).toEqual([
      "~ .: recordset -> array of struct <Row>",
      '~ [1].a = "2" -> "3"',
    ]);
  });
});

test("the visibility of a PHP property is compared, if both files are PHP's", async () => {
  const list = (key) => `a:1:{i:0;O:1:"A":1:{s:${key.length}:"${key}";i:1;}}`;
  const [hidden, inherited, guarded, open] = ["\0A\0p", "\0B\0p", "\0*\0p", "p"].map(list);
  expect(await diffTexts(hidden, open)).toEqual(["~ [0].p: private -> public"]);
  expect(await diffTexts(guarded, inherited)).toEqual(["~ [0].p: protected -> private to B"]);
  expect(await diffTexts(hidden, hidden)).toEqual([]);
  expect(await diffTexts(hidden, '[{"php_class_name":"A","p":1}]')).toEqual([]);
});

describe("on a terminal", () => {
  const page = times(400, (n) => `word${n}`).join(" ");

  test("a long string shows each changed part, and a pipe gets all of it", () => {
    const changed = page.replace("word0", "Word0").replace("word200 ", "word200\n\x1b");
    expect(diff(page, changed, TERMINAL)).toEqual([
      '~ . = "word0 word1 word2 word3 w"… -> "Word0 word1 word2 word3 w"…',
      '~ . = …"d198 word199 word200 word201 word202 word"… -> …"d198 word199 word200\\n\\u001bword201 word202 word"…',
    ]);
    expect(diff(page, changed)).toEqual([`~ . = "${page}" -> ${JSON.stringify(changed)}`]);
  });

  test("no character is cut in half", () => {
    const text = (middle) => `${"😀".repeat(50)}-${middle}-${"😀".repeat(50)}`;
    for (const other of ["😁", "\u{1fa00}"])
      expect(diff(text("😀"), text(other), TERMINAL)).toEqual([
        `~ . = …"${"😀".repeat(10)}-😀-${"😀".repeat(9)}"… -> …"${"😀".repeat(10)}-${other}-${"😀".repeat(9)}"…`,
      ]);
  });

  test("what is left out is counted", () => {
    const lines = diff(page, page.replaceAll("9 ", "9, "), TERMINAL);
    expect(lines.slice(10)).toEqual(["~ .: 29 more changes (see --full)"]);
    expect(diff([], [page], TERMINAL)[0]).toMatch(/^.{200,300}… \(3091 characters, see --full\)$/);
    expect(diff(page, "", TERMINAL)[0]).toMatch(/^~ \. = "word0 .{54}"…".{60}" -> ""$/);
  });

  test("lines have colour, and a changed part stands out", () => {
    const style = { hasColour: true, clips: true };
    expect(diff({ a: 1, s: `${page}a` }, { s: `${page}b`, b: 2 }, style)).toEqual([
      "\x1b[31m- a = 1\x1b[0m",
      expect.stringMatching(/^\x1b\[33m~ s .*399\x1b\[7ma\x1b\[27m" -> .*399\x1b\[7mb\x1b\[27m"/),
      "\x1b[32m+ b = 2\x1b[0m",
    ]);
  });
});
