import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { stringify, WddxNumber, WddxRecordset } from "../../src/index.js";
import { alignEqual } from "../../src/inspect/align.js";
import { diffLines } from "../../src/inspect/diff.js";
import { BIN, folderWith, ROOT } from "../support/cli.js";

const lines = (before, after) => [...diffLines({ value: before }, { value: after }, [])];
const diff = (a, b, ...flags) => folderWith({ a, b }).run("diff", "a", "b", ...flags);
const table = (rows) => WddxRecordset.fromRows(rows);
const number = (digits) => new WddxNumber(digits);

test("layout, format, compression, key order and spelling are no difference", () => {
  const packet = stringify({ a: number("8.0"), b: ["x", number("1.50e2")] }, { indent: 2 });
  expect(diff(packet, gzipSync('{"b":["x",150],"a":8}'))).toMatchObject({
    status: 0,
    out: "",
    err: "",
  });
  const date = (text) =>
    stringify(0).replace(/<number>.*<\/number>/, `<dateTime>${text}</dateTime>`);
  expect(diff(date("2024-01-01T12:00:00.5000+01:00"), date("2024-01-01T11:00:00.5Z")).status).toBe(
    0,
  );
  expect(diff(date("2024-01-01T12:00:00.0001Z"), date("2024-01-01T12:00:00Z")).status).toBe(1);
  expect(lines(table([{ a: 1, b: 2 }]), table([{ b: 2, a: 1 }]))).toEqual([]);
});

test("prints what was removed, added and changed", () => {
  const before = stringify({
    on: true,
    gone: { a: [1] },
    far: number("0.10000000000000000001"),
    s: {},
  });
  const after = stringify({ on: "true", far: 0.1, s: {}, new: null }).replace(
    "<struct></struct>",
    "<struct type='T'/>",
  );
  expect(diff(before, after)).toMatchObject({
    status: 1,
    out: `~ on = true -> "true"
- gone = {"a": [1]}
~ far = 0.10000000000000000001 -> 0.1
~ s: struct -> struct <T>
+ new = null
`,
  });
});

test("trouble has the status 2", () => {
  const folder = folderWith({ a: stringify(1), bad: "<wddxPacket>" });
  for (const files of [
    ["a", "bad"],
    ["missing", "a"],
    ["a"],
    ["-", "-"],
    ["a", "a", "--path", "x"],
  ])
    expect(folder.run("diff", ...files)).toMatchObject({ status: 2, out: "" });
});

test("--path and --nested", () => {
  const [a, b] = [1, 2].map((n) => stringify({ other: n, config: stringify({ n }) }));
  expect(diff(a, b, "--nested", "--path", "config").out).toBe("~ config.n = 1 -> 2\n");
});

test("one item, row or column is one line", () => {
  const rows = Array.from({ length: 50 }, (_, id) => ({ kind: "k", id }));
  expect(lines([1, 2, 3], [0, 1, 2, 3])).toEqual(["+ [0] = 0"]);
  expect(lines(table(rows), table(rows.slice(1)))).toEqual(['- [0] = {"kind": "k", "id": 0}']);
  expect(
    lines(
      table([{ a: 1 }, { a: 2 }]),
      table([
        { a: 1, b: 5 },
        { a: 2, b: 6 },
      ]),
    ),
  ).toEqual(["+ b = [5, 6]"]);
  expect(lines(table(rows), rows)).toEqual(["~ .: recordset -> array"]);
});

test("changed rows are paired by their key", () => {
  const before = [1, 2].map((id) => ({ at: "old", id }));
  const after = [0, 1, 2].map((id) => ({ at: "new", id }));
  expect(lines(table(before), table(after))).toEqual([
    '+ [0] = {"at": "new", "id": 0}',
    '~ [1].at = "old" -> "new"',
    '~ [2].at = "old" -> "new"',
  ]);
});

test("references that form a cycle end", () => {
  const cycle = (n) => `O:1:"A":2:{s:2:"me";r:1;s:1:"n";i:${n};}`;
  expect(diff(cycle(1), cycle(1)).status).toBe(0);
  expect(diff(cycle(1), cycle(2)).out).toBe("~ n = 1 -> 2\n");
});

test("there is a line exactly if the values differ", () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(1, "1", "", ",", null),
      fc.array(tie("value"), { maxLength: 3 }),
      fc.dictionary(fc.constantFrom("a", "b"), tie("value"), { noNullPrototype: true }),
    ),
  }));
  const sorted = (given) => JSON.stringify(given, ["a", "b"]);
  fc.assert(
    fc.property(value, value, (a, b) => (lines(a, b).length === 0) === (sorted(a) === sorted(b))),
  );
});

test("lists that differ in too many places for the library are still aligned well", () => {
  const unique = Array.from({ length: 20_000 }, (_, index) => index);
  expect(alignEqual(unique, [...unique.slice(8000), ...unique.slice(0, 8000)])).toHaveLength(
    12_000,
  );
  const repeated = fc.sample(fc.nat(9), { numRuns: 40_000, seed: 1, unbiased: true });
  const fewer = repeated.filter((_, index) => index % 4 > 0);
  const pairs = alignEqual(repeated, fewer);
  expect(
    pairs.every(
      ([x, y], at) =>
        repeated[x] === fewer[y] && (at === 0 || (x > pairs[at - 1][0] && y > pairs[at - 1][1])),
    ),
  ).toBe(true);
  expect(pairs.length).toBeGreaterThan(29_000);
});

test("the two lines in the manual make git diff readable", () => {
  const [, recipe] = /```sh\n(echo .*\.gitattributes\ngit config .*)\n```/.exec(
    readFileSync(join(ROOT, "docs/cli.md"), "utf8"),
  );
  const folder = folderWith({ "neo-mail.xml": stringify({ server: "a", port: 25 }) });
  writeFileSync(
    join(folder.path, "wddx"),
    `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`,
    { mode: 0o755 },
  );
  const env = { PATH: `${folder.path}:${process.env.PATH}`, HOME: folder.path };
  const script = `git init -q\n${recipe}\ngit add neo-mail.xml\nwddx set neo-mail.xml port 587\ngit diff`;
  const output = execFileSync("sh", ["-ec", script], { cwd: folder.path, env, encoding: "utf8" });
  expect(output).toContain('-port = 25\n+port = 587\n server = "a"\n');
});

test("references that repeat a long string beyond the size limit are refused", () => {
  const references = Array.from({ length: 50 }, (_, index) => `i:${index + 1};R:2;`).join("");
  const folder = folderWith({
    a: `a:51:{i:0;s:1000:"${"x".repeat(1000)}";${references}}`,
    b: "[]",
  });
  const { status, err } = folder.run("diff", "a", "b", "--max-bytes", "10K");
  expect([status, err]).toEqual([2, expect.stringContaining("references written out")]);
});
