import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { stringify } from "wddx";
import { wddx } from "../support/cli.js";
import { packet } from "../support/helpers.js";
import {
  choose,
  click,
  download,
  edit,
  eventually,
  keysAre,
  line,
  openFile,
  page,
  pathIs,
  press,
  search,
  texts,
  useChromium,
  valueIs,
  visit,
} from "../support/page.js";

useChromium();

const quoted = (value) => `'${stringify(value).replaceAll("'", "''")}'`;
const DUMP = `CREATE TABLE prefs (id int PRIMARY KEY, data text, old text);
INSERT INTO prefs VALUES (7, ${quoted("a")}, NULL);
INSERT INTO prefs VALUES (9, ${quoted("b")}, ${quoted("c")});
`;
const AMBIGUOUS = `INSERT INTO t VALUES (${quoted("C:\\\\tmp")});`;

describe("a dump", () => {
  test("shows where each packet is, and search finds a place", async () => {
    await visit(DUMP);
    await eventually(() => texts(".line .origin")).toEqual([
      'prefs.data, row 1, key "7", line 2',
      'prefs.data, row 2, key "9", line 3',
      'prefs.old, row 2, key "9", line 3',
    ]);
    await search("prefs.old");
    await valueIs("c");
    expect(await texts(".about .origin")).toEqual(['prefs.old, row 2, key "9", line 3']);
  });

  test("can be exported with the place of each value", async () => {
    await visit(DUMP);
    await line("[1]").click();
    await pathIs("[1]");
    await click("Export…");
    await page.getByLabel("With table, row and line").check();
    const [first] = JSON.parse((await download()).bytes.toString());
    expect(first).toEqual({ table: "prefs", field: "data", row: 1, key: "7", line: 2, value: "a" });
    await choose("Part", "selected");
    await eventually(() => texts(".preview")).toEqual(['"b"\n']);
  });

  test.each([
    ["mysql", "C:\\tmp"],
    ["sql", "C:\\\\tmp"],
  ])("that does not show its quoting offers %s", async (kind, value) => {
    await visit(AMBIGUOUS);
    await click(`Kind of file: ${kind}`);
    await line("[0]").click();
    await valueIs(value);
    await click("Export…");
    const { out } = wddx(["convert", "--all", "--in", kind], AMBIGUOUS);
    await eventually(() => texts(".preview")).toEqual([out]);
  });
});

describe("the flags of wddx web", () => {
  test("are the page's first choices, and can be changed there", async () => {
    await visit(DUMP, {
      flags: ["--all", "--in", "sql", "--only", "old", "--max-depth", "Infinity"],
    });
    await eventually(() => texts(".line .value")).toEqual(["c"]);
    await click("Options");
    expect(await page.getByLabel("Kind of file").inputValue()).toBe("sql");
    expect(await page.getByLabel("Depth limit").inputValue()).toBe("Infinity");
    await page.getByLabel("Only columns").fill("prefs.data");
    await press("Enter");
    await eventually(() => texts(".line .value")).toEqual(["a", "b"]);
  });

  test("--nested and --from", async () => {
    await visit(JSON.stringify({ a: stringify({ b: 1 }) }), {
      flags: ["--nested", "--from", "json"],
    });
    await keysAre("a", "b");
    await visit("[1]\n[2]\n", { flags: ["--from", "csv"] });
    await eventually(() => texts("[role=gridcell]")).toEqual(["[2]"]);
  });

  test("are checked before the page is written", () => {
    expect(wddx(["web", "-", "--in", "sql", "-o", "-"], DUMP)).toMatchObject({
      status: 2,
      out: "",
      err: expect.stringContaining("--in needs --all"),
    });
  });
});

describe("a packet in a string", () => {
  test("can be opened, edited, exported and left", async () => {
    const text = stringify({ a: 1, inner: stringify({ port: 25 }) });
    await visit(text);
    await line("inner").click();
    await click("Open packet");
    await line("port").click();
    await pathIs("inner.port");
    await edit("587");
    await valueIs("587");
    await click("Export…");
    expect((await download()).bytes.toString()).toBe(text.replace("25", "587"));
    await choose("As", "json");
    await choose("Part", "selected");
    await eventually(() => texts(".preview")).toEqual(["587\n"]);
    await click("Close");
    await click("Back");
    await valueIs(stringify({ port: 587 }));
  });

  test("that is bad says why", async () => {
    await visit(stringify(packet("<number>x</number>")));
    await click("Open packet");
    await eventually(async () => (await texts(".notice")).join()).toContain('"x" is not a number');
  });
});

describe("gzip", () => {
  const text = stringify({ port: 25 });

  test("is known by its bytes, and an edited file is compressed again", async () => {
    await visit();
    await openFile("dump", gzipSync(DUMP));
    await eventually(() => texts(".line .value")).toEqual(["a", "b", "c"]);
    await openFile("a.wddx.gz", gzipSync(text));
    await line("port").click();
    await pathIs("port");
    await edit("587");
    await valueIs("587");
    await click("Export…");
    const { name, bytes } = await download();
    expect([name, gunzipSync(bytes).toString()]).toEqual(["a.wddx.gz", text.replace("25", "587")]);
    await choose("As", "json");
    expect((await download()).name).toBe("a.json");
  });

  test("that the command unpacked is saved without .gz", async () => {
    await visit(gzipSync(text), { name: "a.wddx.gz" });
    await click("Export…");
    await choose("As", "");
    expect(await download()).toEqual({ name: "a.wddx", bytes: Buffer.from(text) });
  });

  test("counts its unpacked bytes against the limit, and must be complete", async () => {
    await visit(undefined, { flags: ["--max-bytes", "10K"] });
    const packed = gzipSync(DUMP + "-- padding\n".repeat(5000));
    await openFile("a.sql.gz", packed);
    expect((await texts(".failure")).join()).toContain("larger than 10240 bytes");
    await click("Size limit: none");
    await keysAre("[0]", "[1]", "[2]");
    await openFile("cut.gz", gzipSync(text).subarray(0, -12));
    expect((await texts(".failure")).join()).toContain("stops before the end of its gzip data");
    await openFile("joined.gz", Buffer.concat([gzipSync(DUMP), gzipSync(DUMP)]));
    expect((await texts(".failure")).join()).toContain("open it with wddx web FILE");
  });
});
