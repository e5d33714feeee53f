import { describe, expect, test } from "vitest";
import { edit, parse, stringify, unset } from "../../src/index.js";
import { folderWith, wddx } from "../support/cli.js";

const packet = (data) => `<wddxPacket version='1.0'><header/><data>${data}</data></wddxPacket>`;
const field = (name, ...cells) =>
  `<field name='${name}'>${cells.map((cell) => `<string>${cell}</string>`).join("")}</field>`;
const table = (names, ...fields) =>
  packet(`<recordset rowCount='2' fieldNames='${names}'>${fields.join("")}</recordset>`);

describe("get, set and edit mean the same cell", () => {
  const digits = table("0,1", field("0", "a", "b"), field("1", "c", "d"));
  const reordered = table("y,x", field("x", "a", "b"), field("y", "c", "d"));
  const repeated = table("x,x", field("x", "a", "b"), field("x", "c", "d"));
  test.each([
    [digits, '["1"][0]', ["1", 0], "c"],
    [digits, "[1][0]", [1, 0], "b"],
    [digits, '[0]["1"]', [0, "1"], "c"],
    [reordered, "[1][0]", [1, 0], "d"],
    [reordered, "X[0]", ["X", 0], "a"],
    [repeated, "[0].x", [0, "x"], "c"],
    [repeated, "[1][0]", [1, 0], "d"],
  ])("case %#", (text, written, path, cell) => {
    const changed = text.replace(`>${cell}<`, ">new<");
    expect(wddx(["get", "-", written, "--recover"], text).out).toBe(`${cell}\n`);
    expect(wddx(["set", "-", written, "new", "--recover"], text).out).toBe(changed);
    expect(edit(text, path, "new", { recover: true })).toBe(changed);
  });
});

describe("set", () => {
  const component = packet(
    "<component md5='1' name='app.User'><var scope='this' name='id'><number>1</number></var>" +
      "<var scope='variables' name='id'><string>hidden</string></var>" +
      "<var scope='variables' name='at'><dateTime>2024-03-08T00:00:00+01:00</dateTime></var></component>",
  );

  test("keeps the name, the scopes and the hidden members of a component", () => {
    const json = wddx(["get", "-", "."], component).out;
    const { out, err } = wddx(["set", "-", ".", json], component);
    expect([out, err]).toEqual([component, expect.not.stringContaining("VALUE_CHANGED")]);
    expect(wddx(["set", "-", ".", json.replace(": 1,", ": 2,")], component).out).toBe(
      component.replace(">1<", ">2<"),
    );
  });

  test("warns of rounding as convert does", () => {
    const args = ["set", "-", "x", "0.12345678901234568", "--dialect", "perl"];
    expect(wddx(args, stringify({ x: 1 })).err).toMatch(
      /15 digits, so a number is rounded. \(at x\)/,
    );
  });

  test.each(["latin1", "utf16le", "utf8"])(
    "keeps the other bytes of a long file in %s",
    (encoding) => {
      const text =
        (encoding === "latin1" ? "" : "\ufeff") + stringify({ a: Array(60_000).fill("é"), z: 1 });
      const { bytes } = wddx(["set", "-", "z", "2"], Buffer.from(text, encoding));
      expect(bytes.equals(Buffer.from(text.replace(">1<", ">2<"), encoding))).toBe(true);
    },
  );
});

describe("unset", () => {
  const rows = table("x,y", field("x", "a", "b"), field("y", "c", "d"));

  test("removes a member with its line, and keeps comments", () => {
    const lines = [
      "<struct>",
      "  <!-- a -->",
      '  <var name="a"><null/></var>',
      '  <var name="b"><null/></var>',
      "</struct>",
    ];
    expect(unset(packet(lines.join("\r\n")), ["a"])).toBe(
      packet(lines.toSpliced(2, 1).join("\r\n")),
    );
  });

  test("leaves no hidden member of that name to show", () => {
    expect(unset(stringify({ a: 1, b: 2, c: 3 }).replace("'c'", "'a'"), ["a"])).toBe(
      stringify({ b: 2 }),
    );
  });

  test("keeps lengths, row counts and names right", () => {
    expect(unset(stringify({ a: [1, [2], 3] }), ["a", 1])).toBe(stringify({ a: [1, 3] }));
    const read = (text) => parse(text, { strict: true, recordset: "rows" });
    expect(read(unset(rows, [0]))).toEqual([{ x: "b", y: "d" }]);
    expect(read(unset(rows, ["X"]))).toEqual([{ y: "c" }, { y: "d" }]);
    const bare = packet("<recordset rowCount='0' fieldNames=''/>");
    expect(() => unset(bare, [0])).toThrow(/of the 0 rows here/);
  });

  test.each([
    [stringify({ a: 1 }), [], /top value/],
    [stringify({ a: 1 }), ["b"], /There is no "b"/],
    [stringify({ a: 1 }), ["A"], /Use that spelling/],
    [stringify({ a: 1 }), ["a", "b"], /no parts/],
    [stringify({ a: 1 }), ["b", "c"], /no such value/],
    [stringify([1]), [1], /not an index/],
    [rows, [2], /not an index of the 2 rows/],
    [rows, [0, "x"], /A cell cannot be removed/],
    [rows, ["z"], /no column/],
    [table("x", field("x", "a", "b")), ["x"], /last column/],
  ])("refuses case %#", (text, path, reason) => {
    expect(() => unset(text, path)).toThrow(reason);
  });

  test("changes the file, in its own encoding", () => {
    const folder = folderWith({ a: Buffer.from(stringify({ café: ["é", "è"], b: 1 }), "latin1") });
    expect(folder.run("unset", "a", "café[0]").status).toBe(0);
    expect(folder.read("a", "latin1")).toBe(stringify({ café: ["è"], b: 1 }));
    expect(folder.run("unset", "a", "c").status).toBe(1);
    expect(folder.run("unset", "a").status).toBe(2);
  });
});
