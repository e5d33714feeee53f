import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, lstatSync, statSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse, stringify, WddxRecordset } from "wddx";
import { mayFillHeap } from "../../src/cli/heap.js";
import { COMMANDS } from "../../src/cli/main.js";
import { BIN, folderWith, wddx } from "../support/cli.js";
import { latin1, packet } from "../support/helpers.js";

describe("conventions", () => {
  test.each(Object.keys(COMMANDS))("%s has help with examples", (name) => {
    expect(wddx([name, "--help"])).toMatchObject({
      status: 0,
      out: expect.stringContaining(`Examples:\n  wddx ${name} `),
    });
  });

  test("--version", () => {
    expect(wddx(["--version"]).out).toMatch(/^\d+\.\d+\.\d+\n$/);
  });

  test.each(
    [
      [],
      ["nope"],
      ["convert", "--nope"],
      ["convert", "--dialect", "php"],
      ["convert", "a.json", "--out-dir", "."],
      ["convert", "--to"],
      ["convert", "--to", "yaml"],
      ["convert", "a", "b"],
      ["convert", "-o", "a.yaml"],
      ["convert", "--time-zone", "?"],
      ["convert", "--name", "a b"],
      ["view", "--max-depth", "x"],
      ["get", "a"],
      ["get", "-", "a["],
      ["set", "a", "b"],
    ].map((args) => [args]),
  )("%j is bad usage", (args) => {
    expect(wddx(args)).toMatchObject({
      status: 2,
      out: "",
      err: expect.stringContaining("--help"),
    });
  });

  test("a file that cannot be read is one line, with no stack trace", () => {
    expect(wddx(["view", "missing.xml"])).toMatchObject({
      status: 1,
      err: "missing.xml: error: Cannot use the file: no such file or directory.\n",
    });
  });

  test("a closed pipe ends it quietly", async () => {
    const child = spawn(process.execPath, [BIN, "convert"]);
    let err = "";
    child.stderr.on("data", (chunk) => (err += chunk));
    child.stdout.once("data", () => child.stdout.destroy());
    child.stdin.end(stringify(Array(200_000).fill("item")));
    expect([await once(child, "close"), err]).toEqual([[0, null], ""]);
  });
});

test("view shows types, aligns tables, keeps values whole in a pipe and escapes controls", () => {
  const value = {
    "a\n": "\x1b[2J",
    long: "x".repeat(500),
    rows: WddxRecordset.fromRows([
      { n: 5, who: "日本", ok: true },
      { n: 1000000, who: "a", ok: null },
    ]),
  };
  const lines = wddx(["view"], stringify(value)).out.split("\n");
  expect(lines.toSpliced(2, 1)).toEqual([
    "struct",
    '  a\\n: string "\\u001b[2J"',
    "  rows: recordset (2 rows)",
    "          n  who     ok",
    "     number  string  boolean",
    "    ───────  ──────  ───────",
    "          5  日本    true",
    "    1000000  a       null",
    "",
  ]);
  expect(lines[2]).toBe(`  long: string "${value.long}"`);
  expect(wddx(["view", "--full"], stringify(value)).out).toContain(value.long);
});

test("check lists every finding of every file", () => {
  const folder = () =>
    folderWith({
      "ok.xml": stringify(1),
      "odd.xml": packet("\n<array length='2'/>"),
      "bad.xml": packet("<array length='2'><string>a & b</string>\n<number>x</number></array>"),
    });
  const { status, out, err } = folder().run("check", "ok.xml", "bad.xml", "odd.xml");
  expect([status, out]).toEqual([1, "3 files: 2 errors, 1 warning\n"]);
  expect(err).toMatch(
    /^bad.xml:1:70: error: A bare &.*--recover.*\n {4}.*a &\nbad.xml:2:1: error: .*\n {4}<number>x<\/number>\nodd.xml:2:1: warning: /,
  );
  expect([
    folder().run("check", "odd.xml").status,
    folder().run("check", "--strict", "odd.xml").status,
  ]).toEqual([0, 1]);
});

describe("format", () => {
  test("indents as stringify does, and compacts again", () => {
    const value = { a: [" \n", {}, Uint8Array.of(1)], t: WddxRecordset.fromRows([{ b: 1 }]) };
    const indented = wddx(["format"], stringify(value, { comment: " c " })).out;
    expect(indented).toBe(stringify(value, { comment: " c ", indent: 2 }));
    expect(wddx(["format", "--compact"], indented).out).toBe(stringify(value, { comment: " c " }));
  });

  test("keeps comments, odd spellings and the encoding", () => {
    const folder = folderWith({
      "a.xml": latin1(
        packet('<array length="9"> <!-- é > --><number>NaN</number><string>é</string></array>'),
      ),
    });
    expect(folder.run("format", "-w", "--indent", "tab", "a.xml").status).toBe(0);
    expect(folder.read("a.xml", "latin1")).toContain(
      '<array length="9">\n\t\t\t<!-- é > -->\n\t\t\t<number>NaN</number>\n\t\t\t<string>é</string>\n\t\t</array>',
    );
  });
});

test.each([
  ["a.b", "text\n"],
  ['["x.y"][0]', "1970-01-01T00:00:00.000Z\n"],
  ["t[0].N", "9007199254740993\n"],
  ["a", '{\n  "b": "text"\n}\n'],
])("get %s", (path, out) => {
  const value = {
    a: { b: "text" },
    "x.y": [new Date(0)],
    t: WddxRecordset.fromRows([{ n: 9007199254740993n }]),
  };
  expect(wddx(["get", "-", path], stringify(value))).toMatchObject({ status: 0, out });
});

test("get says what is there when a path is wrong", () => {
  expect(wddx(["get", "-", "a.c"], stringify({ a: { b: 1 } }))).toMatchObject({
    status: 1,
    err: expect.stringContaining('The keys are "b". (at a)'),
  });
});

describe("set", () => {
  const old = {
    text: "true",
    flag: true,
    n: 1,
    at: new Date(0),
    blob: Uint8Array.of(1),
    none: null,
    list: [1],
  };

  test.each([
    [["text", "false"], "false"],
    [["flag", "false"], false],
    [["n", "-2.50"], -2.5],
    [["at", "2020-01-01T02:00:00+02:00"], new Date("2020-01-01")],
    [["blob", "/w=="], Uint8Array.of(255)],
    [["none", "5"], "5"],
    [["list", '["a"]'], ["a"]],
    [["text", "true", "--type", "boolean"], true],
    [["added", "--", "--x"], "--x"],
  ])("%j keeps the type unless told otherwise", (args, expected) => {
    expect(parse(wddx(["set", "-", ...args], stringify(old)).out)).toEqual({
      ...old,
      [args[0]]: expected,
    });
  });

  test.each([
    ["flag", "maybe"],
    ["n", "1,000"],
    ["blob", "hello"],
    ["list", "{}"],
    ["missing.a", "1"],
  ])("%s cannot be %s, and the file stays", (path, value) => {
    const folder = folderWith({ "a.xml": stringify(old) });
    expect(folder.run("set", "a.xml", path, value).status).toBe(1);
    expect(folder.read("a.xml")).toBe(stringify(old));
  });

  test.each([
    ["UTF-8 with a BOM", (text) => Buffer.from(`\ufeff${text}`), "€"],
    ["UTF-16LE", (text) => Buffer.from(`\ufeff${text}`, "utf16le"), "€"],
    ["UTF-16BE", (text) => Buffer.from(text, "utf16le").swap16(), "€"],
    ["a legacy code page", (text) => Buffer.from(text, "latin1"), "&#x20ac;"],
  ])("keeps every other byte in %s", (_, encode, written) => {
    const text = `<!-- é > -->\r\n${stringify({ é: "é", b: "old" })}\r\n`;
    expect(wddx(["set", "-", "b", "€"], encode(text)).bytes).toEqual(
      encode(text.replace("old", written)),
    );
  });

  test("a null cell takes its column's type", () => {
    const table = stringify(WddxRecordset.fromRows([{ n: null }, { n: 1 }]));
    expect(parse(wddx(["set", "-", "[0].n", "5"], table).out).getColumn("n")).toEqual([5, 1]);
  });

  test("warns when JSON replaces what it cannot say", () => {
    expect(wddx(["set", "-", ".", "{}"], stringify(old))).toMatchObject({
      status: 0,
      err: expect.stringMatching(/had dates/),
    });
  });

  test("keeps the file's mode, and follows a link", () => {
    const folder = folderWith({ "real.xml": stringify({ a: 1 }) });
    chmodSync(`${folder.path}/real.xml`, 0o640);
    symlinkSync("real.xml", `${folder.path}/link.xml`);
    expect(folder.run("set", "link.xml", "a", "2")).toMatchObject({ status: 0, out: "", err: "" });
    expect([
      folder.read("real.xml"),
      statSync(`${folder.path}/real.xml`).mode & 0o777,
      lstatSync(`${folder.path}/link.xml`).isSymbolicLink(),
    ]).toEqual([stringify({ a: 2 }), 0o640, true]);
  });
});

test("--max-bytes also holds for a file that is not parsed", () => {
  const folder = folderWith({ a: stringify("a"), value: "x".repeat(2000) });
  const { err } = folder.run("set", "a", ".", "--value-file", "value", "--max-bytes", "1K");
  expect(err).toMatch(/^value: error: .*LIMIT_EXCEEDED/);
});

test("an input far smaller than the default heap needs no worker", () => {
  expect(mayFillHeap(100_000)).toBe(false);
});
