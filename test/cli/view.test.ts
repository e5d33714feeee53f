import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { TreeView } from "../../src/cli/tree-view.js";
import { deserialize, stringify, WddxRecordset } from "../../src/index.js";
import { folderWith, wddx } from "../support/cli.js";

describe("on a terminal", () => {
  const shown = (value, clips = true) => [
    ...new TreeView({ hasColour: false, width: 60, clips }).lines(deserialize(stringify(value))),
  ];
  const names = Array.from({ length: 70 }, (_, index) => `c${index}`);

  test("long values are clipped, unless they are asked for in full", () => {
    expect(shown("x".repeat(99))[0]).toMatch(/^string "x{40,50}…"$/);
    expect(shown("x".repeat(99), false)[0]).toContain("x".repeat(99));
  });

  test("a wide recordset has a block for each row", () => {
    const lines = shown(new WddxRecordset(names, undefined, [names, names]));
    expect(lines.slice(0, 3)).toEqual([
      "recordset (2 rows)",
      "  [0]: struct",
      '    c0: string "c0"',
    ]);
    expect(lines).toHaveLength(1 + 2 * 71);
    expect(shown(new WddxRecordset(names)).at(-1)).toBe("  c69");
  });
});

describe("--flat", () => {
  test("shows each scalar and each empty container, with its type", () => {
    const value = {
      a: ["true", true, 8, null, new Date(0), Uint8Array.of(1)],
      b: {},
      c: [],
      rows: WddxRecordset.fromRows([{ id: 1 }]),
      none: new WddxRecordset(["id"]),
    };
    expect(wddx(["view", "--flat"], stringify(value)).out).toBe(`a[0] = "true"
a[1] = true
a[2] = 8
a[3] = null
a[4] = datetime 1970-01-01T00:00:00+00:00
a[5] = binary AQ==
b = {}
c = []
rows[0].id = 1
none = recordset ("id") []
`);
    expect(wddx(["view", "--flat"], stringify("x")).out).toBe('. = "x"\n');
    expect(wddx(["view", "--flat", "--path", "rows[0]"], stringify(value)).out).toBe(
      "rows[0].id = 1\n",
    );
  });

  const keys = [
    "",
    "0",
    "a.b",
    "-x",
    'q"]',
    "a = b",
    "\n\u202e",
    "é",
    "__proto__",
    "k".repeat(300),
  ];
  const rows = new WddxRecordset(["1", "0"], undefined, [["old", "old"]]);
  const packet = stringify(new Map([...keys.map((key) => [key, "old"]), ["rows", rows]]));

  test("prints paths that get and set take, for any key", () => {
    const paths = wddx(["view", "--flat"], packet).out.split(' = "old"\n').slice(0, -1);
    expect(paths).toHaveLength(keys.length + 2);
    const pairs = paths.flatMap((path, index) => [path, `new${index}`]);
    const changed = wddx(["set", "-", ...pairs, "--existing"], packet).out;
    for (const [index, path] of paths.entries())
      expect(wddx(["get", "-", path], changed).out).toBe(`new${index}\n`);
  });

  test("ends at a reference", () => {
    expect(wddx(["view", "--flat"], 'O:1:"A":1:{s:2:"me";r:1;}').out).toContain("me = same as .");
  });
});

describe("--all", () => {
  const cell = (text) => `'${text.replaceAll("'", "''")}'`;
  const dump = (second) => `CREATE TABLE prefs (id int PRIMARY KEY, data text, old text);
INSERT INTO prefs VALUES (7, ${cell(stringify({ a: 1 }))}, ${cell(second)});
`;

  test("view gives each packet's place", () => {
    const folder = folderWith({ "d.sql.gz": gzipSync(dump(stringify("b"))) });
    expect(folder.run("view", "d.sql.gz", "--all", "--except", "old").out).toBe(
      '==> 2:31 prefs.data, row 1, key "7" <==\nstruct\n  a: number 1\n',
    );
    expect(folder.run("view", "d.sql.gz", "--all", "--flat", "--only", "data").out).toBe(
      '2:31 prefs.data, row 1, key "7": a = 1\n',
    );
    expect(folder.run("view", "d.sql.gz", "--only", "data").status).toBe(2);
  });

  test("check goes on after a bad packet, and fails without any packet", () => {
    const bad = stringify(1).replace(">1<", ">x<");
    const { status, out, err } = wddx(
      ["check", "--all"],
      dump(bad) + dump(stringify("a&b").replace("&amp;", "&")),
    );
    expect([status, out]).toEqual([1, "1 file, 3 packets read: 2 errors, 0 warnings\n"]);
    expect(err).toMatch(/^<stdin>:2:\d+: error: "x" is not a number.*prefs\.old, row 1/);
    expect(wddx(["check", "--all"], "nothing").status).toBe(1);
  });
});

test("an empty key is shown as two quotes", () => {
  expect(wddx(["view"], stringify({ "": 1 })).out).toContain('  "": number 1\n');
});
