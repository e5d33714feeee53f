import { describe, expect, test } from "vitest";
import { parse, stringify, WddxRecordset } from "../../src/index.js";
import { folderWith, wddx } from "../support/cli.js";

describe("set", () => {
  const packet = stringify({ a: 1, b: "x" });

  test("makes all of its changes or none", () => {
    const folder = folderWith({ f: packet });
    expect(folder.run("set", "f", "b", "y", "a", "no number").status).toBe(1);
    expect(folder.run("set", "f", "b", "y", "typo", "1", "--existing").err).toMatch(
      /no "typo".*--existing/,
    );
    expect(folder.run("set", "f", "b", "y", "a").status).toBe(2);
    expect(folder.read("f")).toBe(packet);
    expect(folder.run("set", "f", "b", "y", "a", "-2")).toMatchObject({ status: 0, err: "" });
    expect(folder.read("f")).toBe(stringify({ a: -2, b: "y" }));
  });

  test("notes an added member, and JSON that became a string", () => {
    const err = (...args) => wddx(["set", "-", ...args], packet).err;
    expect(err("c", "[x]")).toBe("Added c, which was not there.\n");
    expect(err("c", "[1]")).toContain("--type json");
    expect(err("c", "[1]", "--type", "string")).not.toContain("--type json");
    expect(err("b", "[1]") + err("c", "[1]", "-q")).toBe("");
  });

  test("--value-file keeps its text out of an error", () => {
    const folder = folderWith({ f: stringify({ port: 25 }), secret: "hunter2" });
    const { status, err } = folder.run("set", "f", "port", "--value-file", "secret");
    expect([status, err.includes("hunter2")]).toEqual([1, false]);
    expect(err).toContain("--value-file is not valid for the type number");
    expect(folder.run("get", "f", "PORT").err).toContain('Did you mean "port"?');
  });

  test("--value-file drops one final line end", () => {
    const folder = folderWith({ f: packet, secret: " é\n\r\n", latin: Buffer.of(0xe9) });
    folder.run("set", "f", "b", "--value-file", "secret");
    expect(parse(folder.read("f")).b).toBe(" é\n");
    wddx(["set", "f", "a", "--value-file", "-"], "5\n", folder.path);
    for (const file of ["latin", "missing"])
      expect(folder.run("set", "f", "b", "--value-file", file).status).toBe(1);
    expect(parse(folder.read("f"))).toEqual({ a: 5, b: " é\n" });
    expect(folder.run("set", "f", "b", "v", "--value-file", "secret").status).toBe(2);
    expect(folder.run("set", "-", "b", "--value-file", "-").status).toBe(2);
  });
});

describe("unset", () => {
  const without = (value, ...paths) =>
    parse(wddx(["unset", "-", ...paths], stringify(value)).out, {
      strict: true,
      recordset: "rows",
    });

  test("every path means a place in the file as it was", () => {
    expect(without([0, 1, [2, 3], 4], "[0]", "[1]", "[2][0]", "1")).toEqual([[3], 4]);
    expect(without({ a: { b: 1 }, c: 2 }, "a", "a.b")).toEqual({ c: 2 });
    const rows = WddxRecordset.fromRows([0, 1, 2].map((n) => ({ x: n, y: n, z: n })));
    expect(without(rows, "[0]", "x", "[1]", "X", "z")).toEqual([{ y: 2 }]);
  });

  test("removes nothing if one path leads nowhere", () => {
    const folder = folderWith({ f: stringify([1, 2]) });
    expect(folder.run("unset", "f", "[0]", "[2]").status).toBe(1);
    expect(folder.read("f")).toBe(stringify([1, 2]));
  });
});

describe("--nested", () => {
  const around = (content) =>
    `<wddxPacket version='1.0'><header/><data><struct><var name='é;'><string>é</string></var><var name='c'><string>${content}</string></var></struct></data></wddxPacket>`;
  const escape = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const SPELLINGS = {
    escaped: (text) => escape(text).replaceAll(">", "&gt;").replaceAll("'", "&apos;"),
    barely: (text) => escape(text).replaceAll("]]>", "]]&gt;"),
    numeric: (text) => text.replace(/[<>&]/g, (found) => `&#${found.charCodeAt(0)};`),
    chars: (text) => SPELLINGS.escaped(text).replaceAll("\n", "<char code='0A'/>"),
    cdata: (text) => `<![CDATA[${text.replaceAll("]]>", "]]]]><![CDATA[>")}]]>`,
  };
  const inner = (n, items) =>
    `<wddxPacket version='1.0'><header/><data><struct>\n<var name='s'><string>éé &amp; é</string></var>\n<var name='n'><number>${n}</number></var>` +
    `<var name='l'><array length='${items.length}'>${items.map((item) => `<string>${item}</string>`).join("")}</array></var></struct></data></wddxPacket>`;
  const { escaped, cdata, chars } = SPELLINGS;
  const cases = [
    ...Object.entries(SPELLINGS).map(([name, spell]) => [name, "c", (text) => around(spell(text))]),
    ["cdata in cdata", "c.c", (text) => around(cdata(around(cdata(text))))],
    ["cdata in escaped", "c.c", (text) => around(escaped(around(cdata(text))))],
    ["chars in cdata", "c.c", (text) => around(cdata(around(chars(text))))],
  ];

  test.each(cases)("keeps every other byte: %s", (name, base, wrap) => {
    const encoding = ["utf8", "latin1", "utf16le"][name.length % 3];
    const bytes = (text) =>
      Buffer.from((encoding === "utf16le" ? "\ufeff" : "") + wrap(text), encoding);
    const run = (command, input, ...args) => wddx([command, "-", ...args, "--nested"], input).bytes;
    const file = bytes(inner(1, ["é", "b"]));
    expect(run("set", file, `${base}.n`, "25")).toEqual(bytes(inner(25, ["é", "b"])));
    expect(run("unset", file, `${base}.l[0]`)).toEqual(bytes(inner(1, ["b"])));
    const odd = "<&]]>'\"\r\n\x01日本😀";
    const changed = run("set", file, `${base}.s`, odd, `${base}.new`, odd);
    expect(JSON.parse(run("get", changed, base))).toEqual({
      s: odd,
      n: 1,
      l: ["é", "b"],
      new: odd,
    });
  });

  test("a value may start in CDATA and end outside it", () => {
    const [start, end] = inner(1, ["ab"]).split("b</string>");
    const file = around(`${cdata(start)}<!-- x -->${escaped(`b</string>${end}`)}`);
    const { out } = wddx(["set", "-", "c.l[0]", "z", "--nested"], file);
    expect(parse(out).c).toBe(inner(1, ["z"]));
  });

  test("keeps the bytes of Shift_JIS", () => {
    const file = (n) =>
      Buffer.from(
        `<?xml version="1.0" encoding="Shift_JIS"?>${around(escaped(inner(n, [])))}`.replaceAll(
          "é",
          "\x83\x5c",
        ),
        "latin1",
      );
    expect(wddx(["set", "-", "c.n", "2", "--nested"], file(1)).bytes).toEqual(file(2));
  });

  test("a path that ends at a packet means its value for set, and its string for unset", () => {
    const file = stringify({ c: stringify(1) });
    expect(wddx(["set", "-", "c", "2", "--nested"], file).out).toBe(stringify({ c: stringify(2) }));
    expect(wddx(["set", "-", "c", "2"], file).out).toBe(stringify({ c: "2" }));
    expect(wddx(["unset", "-", "c", "--nested"], file).out).toBe(stringify({}));
  });

  test("errors have the whole path, and name the flag", () => {
    const file = around(escaped(inner(1, [])));
    expect(wddx(["set", "-", "c.n", "2"], file).err).toMatch(/pass --nested\. \(at c\)/);
    expect(wddx(["unset", "-", "c.l[0]", "--nested"], file).err).toContain("(at c.l)");
    const bad = around(escaped(inner("x", [])));
    expect(wddx(["set", "-", "c.s", "2", "--nested"], bad).err).toMatch(
      /^<stdin>: error: The packet in this string is bad.*\(at c\.n\)/,
    );
  });
});
