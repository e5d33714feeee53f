import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse, stringify, WddxRecordset } from "wddx";
import * as sofu from "wddx/sofu";
import { BIN, folderWith, wddx } from "../support/cli.js";
import { inner, latin1, packet } from "../support/helpers.js";

const convert = (input, ...args) => wddx(["convert", ...args], input);
const table = stringify({
  rows: WddxRecordset.fromRows([
    { id: 1, at: new Date(0) },
    { id: -2, at: null },
  ]),
});

describe("to and from JSON", () => {
  test("dates are ISO text, binary is base64, and recordsets are rows or columns", () => {
    expect(JSON.parse(convert(stringify([Uint8Array.of(255), parse(table)])).out)).toEqual([
      "/w==",
      {
        rows: [
          { id: 1, at: "1970-01-01T00:00:00.000Z" },
          { id: -2, at: null },
        ],
      },
    ]);
    expect(convert(table, "--path", "rows", "--recordset", "columns", "--indent", "0").out).toBe(
      '{"id":[1,-2],"at":["1970-01-01T00:00:00.000Z",null]}\n',
    );
  });

  test("no digit and no order is lost either way", () => {
    const json =
      '{"b":123456789012345678901234567890,"1":0.12345678901234567890123,"__proto__":[-0,"\\u009b"]}';
    const { out } = convert(json, "--to", "wddx");
    expect(out).toContain("<number>123456789012345678901234567890</number>");
    expect(convert(out, "--indent", "0")).toMatchObject({ status: 0, out: `${json}\n`, err: "" });
  });

  test("long spellings that JSON forbids are mended", () => {
    const text = packet(
      "<array length='2'><number>+0012345678901234567890.</number><number>-.1234567890123456789</number></array>",
    );
    expect(convert(text, "--indent", "0").out).toBe(
      "[12345678901234567890,-0.1234567890123456789]\n",
    );
  });

  test.each([
    ["\ufeff", "utf8"],
    ["\ufeff", "utf16le"],
    ["", "utf16le"],
  ])("JSON with %j in %s is read", (mark, encoding) => {
    expect(
      inner(convert(Buffer.from(`${mark}["é"]\r\n`, encoding), "--to", "wddx").out.trim()),
    ).toBe("<array length='1'><string>é</string></array>");
  });

  test("rows can become a recordset", () => {
    expect(
      parse(convert('[{"a":1},{"b":"x"}]', "--to", "wddx", "--as-recordset").out).table,
    ).toEqual([
      [1, null],
      [null, "x"],
    ]);
    expect(convert("[{}, 1]", "--as-recordset")).toMatchObject({
      status: 1,
      err: expect.stringContaining("(at [1])"),
    });
  });

  test.each([
    ['{"a":\n[1,]}', /^<stdin>:2:4: error: The JSON is malformed/],
    ['{"a":[1', /cut short/],
    ["[1e999]", /range/],
    ["[".repeat(2000), /--max-depth/],
  ])("bad JSON is refused with its place (%#)", (json, message) => {
    expect(convert(json)).toMatchObject({
      status: 1,
      out: "",
      err: expect.stringMatching(message),
    });
  });
});

test("the library's options are flags", () => {
  const text = packet(
    "<struct><var name='A'><dateTime>2020-07-01T12:00:00</dateTime></var><var name='B'><string>R&</string></var></struct>",
  );
  const { out, err } = convert(text, "--recover", "--key-case", "lower", "--time-zone", "-05:00");
  expect(JSON.parse(out)).toEqual({ a: "2020-07-01T17:00:00.000Z", b: "R&" });
  expect(err).toMatch(/warning: A bare &/);
  expect(
    convert("0.30000000000000004", "--to", "wddx", "--dialect", "php", "--precision", "14").out,
  ).toBe(`${packet("<number>0.3</number>")}\n`);
  expect(convert("[1]", "--to", "js", "--name", "app.list", "--style", "literal").out).toBe(
    "app.list=[1];\n",
  );
  expect(convert(stringify("x".repeat(2000)), "--max-bytes", "1K").err).toMatch(
    /larger than 1024 bytes. Raise --max-bytes/,
  );
});

test("in CSV, formulas stay text and numbers stay numbers", () => {
  const rows = [
    { "=h": "=1+1", n: -5 },
    { "=h": " @SUM(A1)", n: "-2+3" },
    { "=h": 'a,"b"\n', n: [1] },
    { "=h": "", n: null },
  ];
  expect(convert(stringify(rows), "--to", "csv").out).toBe(
    `'=h,n\n'=1+1,-5\n' @SUM(A1),'-2+3\n"a,""b""\n",[1]\n"",\n`,
  );
  expect(convert("[{}, 1]", "--to", "csv").status).toBe(1);
});

describe("ndjson", () => {
  test("gives items, rows, or the one value", () => {
    expect(convert(stringify({ a: [1, { b: 2 }] }), "--to", "ndjson", "--path", "a").out).toBe(
      '1\n{"b":2}\n',
    );
    expect(convert(table, "--to", "ndjson", "--path", "rows").out).toMatch(
      /^\{"id":1,.*\n\{"id":-2,"at":null\}\n$/,
    );
    expect(convert(stringify({ a: 1 }), "--to", "ndjson").out).toBe('{"a":1}\n');
    expect(convert("[1,2]", "--to", "ndjson").out).toBe("1\n2\n");
  });

  test("prints an item before the rest has arrived, and fails if the rest never does", async () => {
    const child = spawn(process.execPath, [BIN, "convert", "--to", "ndjson"]);
    child.stdin.write(
      "<wddxPacket version='1.0'><header/><data><array length='2'><string>first</string>",
    );
    expect(String(await once(child.stdout, "data"))).toBe('"first"\n');
    child.stdin.end();
    expect(await once(child, "exit")).toEqual([1, null]);
  });
});

describe("files", () => {
  test("-o implies the format, and --out-dir goes on past a bad file", () => {
    const folder = folderWith({ "a.xml": table, "bad.xml": "<html>", "c.wddx": stringify(3) });
    expect(folder.run("convert", "a.xml", "--path", "rows.id", "-o", "ids.CSV").status).toBe(0);
    expect(folder.read("ids.CSV")).toBe("1\n-2\n");
    expect(
      folder.run("convert", "a.xml", "bad.xml", "c.wddx", "--out-dir", "out/json"),
    ).toMatchObject({ status: 1, err: expect.stringMatching(/^bad.xml:1:1: error/) });
    expect(readdirSync(`${folder.path}/out/json`)).toEqual(["a.json", "c.json"]);
    expect(folder.run("convert", "a.xml", "a.wddx", "--out-dir", "out").status).toBe(2);
  });

  test("a failure half way leaves the old file whole", () => {
    const folder = folderWith({
      "cut.xml": stringify(Array(20_000).fill("item")).slice(0, -30),
      "out.ndjson": "old",
    });
    expect(folder.run("convert", "cut.xml", "-o", "out.ndjson").status).toBe(1);
    expect([folder.read("out.ndjson"), readdirSync(folder.path).length]).toEqual(["old", 2]);
  });

  test("--all takes every packet, and reports bad ones at their place in the log", () => {
    const log = `[info] ${stringify({ a: 1 })}\n[info] ${stringify({ a: 2 })}\n`;
    expect(convert(log, "--all", "--path", "a", "--to", "ndjson")).toMatchObject({
      status: 0,
      out: "1\n2\n",
    });
    expect(convert(log).err).toMatch(/Other text comes before/);
    const damaged = convert(
      `${log}x ${packet("<number>x</number>")}\n<wddxPacket>`,
      "--all",
      "--indent",
      "0",
    );
    expect(damaged).toMatchObject({ status: 1, out: '[{"a":1},{"a":2}]\n' });
    expect(damaged.err).toMatch(/<stdin>:3:44: error.*<stdin>:4:1: error.*cut short/s);
  });
});

describe("other formats", () => {
  const data = { list: ["a", null], inner: stringify("é") };

  test.each(["php-serialize", "sofu", "sofu-binary", "sofu-ml"])(
    "%s is written, detected, viewed and checked",
    (to) => {
      const { bytes, err } = convert(stringify(data), "--to", to);
      expect([JSON.parse(convert(bytes).out), err]).toEqual([data, ""]);
      expect(wddx(["get", "-", "list[0]"], bytes).out).toBe("a\n");
      expect(wddx(["view"], bytes).out).toContain('[0]: string "a"');
      expect(wddx(["check"], bytes).out).toBe("1 file: ok\n");
    },
  );

  test.each([
    {},
    { encoding: "utf-32le" },
    { layout: "pack", encoding: "utf-8" },
    { format: "binary", mark: 0 },
  ])("Sofu written with %j is detected", (options) => {
    expect(JSON.parse(convert(sofu.stringify({ "a b": "é" }, options)).out)).toEqual({
      "a b": "é",
    });
  });

  test("Sofu keeps its comments, order and cycles as Sofu", () => {
    const text = ' #top\n2 = "b"\n1 = @-> #loop\n';
    expect(convert(convert(text, "--to", "sofu-binary").bytes, "--to", "sofu").out).toBe(text);
    expect(wddx(["view"], text).out).toContain("1: same as the top");
  });

  test.each([
    ["a = @->", "wddx", 1, /contains itself/],
    ['O:1:"A":1:{s:1:"a";r:1;}', "json", 1, /contains itself/],
    ["a = (1) b = @a", "json", 0, /written as copies/],
    ["a = 1 #note", "json", 0, /comments are left out/],
    ['{"a":1,"b":2}', "sofu", 0, /^[^\n]*a number is written as text[^\n]*\n$/],
    ['["a"]', "sofu", 0, /under the key Value/],
    ['E:3:"A:B";', "wddx", 0, /enum/],
    ['C:1:"A":1:{x}', "json", 0, /payload/],
    ['O:1:"A":1:{s:4:"\0*\0x";N;}', "wddx", 0, /protected/],
    [packet("<struct type='T'/>"), "json", 0, /type attributes/],
    [packet("<number>NaN</number>"), "json", 0, /no number NaN/],
    [stringify(new WddxRecordset(["a"])), "json", 0, /column names/],
    [stringify(1, { comment: "c" }), "json", 0, /comment/],
    [latin1(stringify("é")), "json", 0, /Windows-1252/],
    [latin1('s:1:"é";'), "json", 0, /not valid text.*--encoding/],
    ["0.12345678901234567890123", "js", 0, /rounded/],
    [stringify([1], { comment: "c" }), "ndjson", 0, /comment/],
    ["just some words", "json", 1, /no <wddxPacket>/],
  ])(
    "what the output cannot hold is never dropped in silence (%#)",
    (input, to, status, message) => {
      expect(convert(input, "--to", to)).toMatchObject({
        status,
        err: expect.stringMatching(message),
      });
    },
  );

  test("the perl dialect warns of rounding", () => {
    expect(convert("[0.5, 0.30000000000000004]", "--to", "wddx", "--dialect", "perl").err).toMatch(
      /15 digits.*\(at \[1\]\)/,
    );
  });

  test("references to a string count even where containers stay shared", () => {
    const input = `a = "${"x".repeat(1000)}" b = (${"@a ".repeat(50)})`;
    expect(convert(input, "--to", "php-serialize", "--max-bytes", "10K").status).toBe(1);
    expect(convert(input, "--to", "sofu-binary", "--max-bytes", "10K").status).toBe(0);
  });

  test("references that would expand past the limit are refused", () => {
    const bomb = `k0 = (x) ${Array.from({ length: 60 }, (_, level) => `k${level + 1} = (@k${level} @k${level})`).join(" ")}`;
    for (const args of [["convert"], ["convert", "--to", "ndjson"], ["get", "-", "k60"]]) {
      expect(wddx(args, bomb)).toMatchObject({
        status: 1,
        err: expect.stringMatching(/references written out.*--max-bytes/),
      });
    }
    for (const args of [["view"], ["convert", "--to", "php-serialize"]])
      expect(wddx(args, bomb).status).toBe(0);
  });
});

describe("a packet in a large file, which is read in pieces", () => {
  const rows = Array.from({ length: 9000 }, (_, id) => ({ id, city: "東京😀".repeat(20) }));
  const whole = stringify(rows);
  const atEnd = (text) => whole.replace("</array>", `${text}</array>`);

  test.each([
    ["plain", whole],
    ["with a late warning", atEnd("<struct><var name='a'><null/></var><var name='a'/></struct>")],
    ["with late XML that only saxes reads", atEnd("<?note?>")],
    ["cut inside a character", Buffer.from(whole).subarray(0, -80)],
    ["with a late bad byte", Buffer.concat([Buffer.from(whole), Buffer.of(0xff)])],
    ["with a byte order mark", `\ufeff${atEnd("<oops>")}`],
  ])("gives the same as from a pipe: %s", (_, input) => {
    const { bytes, status, err } = folderWith({ input }).run("convert", "input");
    const piped = wddx(["convert"], input);
    expect([status, err]).toEqual([piped.status, piped.err.replaceAll("<stdin>", "input")]);
    expect(bytes.equals(piped.bytes)).toBe(true);
  });
});
