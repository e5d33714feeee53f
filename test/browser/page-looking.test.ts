import { describe, expect, test } from "vitest";
import { stringify, WddxRecordset } from "wddx";
import {
  choose,
  click,
  column,
  eventually,
  keysAre,
  line,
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

const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const heightOf = async (selector) => (await page.locator(selector).boundingBox()).height;
const PEOPLE = [
  { name: "Cy", age: 30 },
  { name: "Al", age: 4, tags: ["x", "deep"] },
  { name: "Bo" },
];

describe("the first screen", () => {
  test("a small file is open, and has its comment", async () => {
    await visit(stringify({ a: { b: [1] }, c: 2 }, { comment: "Nightly <export>" }));
    await keysAre("a", "b", "[0]", "c");
    expect(await texts(".comment")).toEqual(["Comment Nightly <export>"]);
  });

  test("closed containers show their content, and all can be opened and closed", async () => {
    await visit(stringify(times(30, (n) => ({ [`setting${n}`]: { on: true, list: [n, "x"] } }))));
    await eventually(() => line("[3]").locator(".value").textContent()).toBe(
      '{setting3: {on: true, list: [3, "x"]}}',
    );
    await press("*", "End");
    await pathIs("[29].setting29.list[1]");
    await click("Collapse all");
    await pathIs("[29]");
    await eventually(() => texts(".key")).not.toContain("list");
  });

  test("expanding more than it can says so", async () => {
    await visit(JSON.stringify(times(250_000, (n) => [n])));
    await click("Expand all");
    await page.getByText("too much to expand").waitFor();
  });
});

describe("a long value", () => {
  const long = (length) => `${"lorem ipsum ".repeat(length / 12)}Needle (1+1) and the end`;

  test("gets room, and more by keyboard, by dragging or by a button", async () => {
    await visit(stringify({ short: "a", body: long(9000) }));
    await press("End");
    await valueIs(long(9000));
    const grown = await heightOf(".content");
    expect(grown).toBeGreaterThan(150);
    await press("Tab", "ArrowUp");
    await eventually(() => heightOf(".content")).toBeGreaterThan(grown + 40);
    await page.getByRole("separator").hover();
    await page.mouse.down();
    await page.mouse.move(500, 600);
    await page.mouse.up();
    await eventually(() => heightOf(".content")).toBeLessThan(60);
    await click("Enlarge");
    await eventually(() => heightOf(".content")).toBeGreaterThan(350);
  });

  test.each([9000, 600_000])(
    "of %i characters has its match marked and in view",
    async (length) => {
      await visit(stringify({ body: long(length) }));
      await press("/");
      await page.keyboard.type("needle (1+");
      await eventually(() => texts("mark")).toEqual(["Needle (1+", "Needle (1+"]);
      const pane = await page.locator(".content").boundingBox();
      const mark = await page.locator(".content mark").boundingBox();
      expect(mark.y).toBeGreaterThanOrEqual(pane.y);
      expect(mark.y + mark.height).toBeLessThanOrEqual(pane.y + pane.height);
    },
  );
});

describe("the selected container", () => {
  test("is shown in full, indented", async () => {
    const text = "x".repeat(300);
    await visit(stringify({ a: { b: { c: [text, {}] } }, t: WddxRecordset.fromRows([{ n: 1 }]) }));
    await valueIs(`{
  "a": {
    "b": {
      "c": [
        "${text}",
        {}
      ]
    }
  },
  "t": recordset [
    {
      "n": 1
    }
  ]
}`);
  });

  test("may contain itself, and says when it is too long", async () => {
    await visit('O:1:"A":1:{s:4:"self";r:1;}');
    await valueIs('{\n  "php_class_name": "A",\n  "self": same as .\n}');
    await visit(JSON.stringify(times(30_000, (n) => n)));
    await page.getByText("These are characters 1 to 100,000.").waitFor();
  });
});

test("on a phone, the header has all of the file's name", async () => {
  const viewport = { width: 320, height: 568 };
  await visit(stringify(1), { name: "coldfusion-2025-production-neo-datasource.xml", viewport });
  const isCut = await page.locator(".file").evaluate((file) => file.scrollWidth > file.clientWidth);
  expect(isCut).toBe(false);
});

describe("search", () => {
  const tally = (text) => eventually(() => texts(".search [role=status]")).toEqual([text]);
  const orders = WddxRecordset.fromRows([1, 2].map((id) => ({ id, more: { note: "x" } })));

  test("finds a path, in the tree and in tables", async () => {
    await visit(stringify({ app: { timeout: 1 }, list: [{ Session: { timeout: 2 } }], orders }));
    for (const [text, path] of [
      ["session.timeout", "list[0].Session.timeout"],
      ["app.time", "app.timeout"],
      ["list.session", "list[0].Session"],
      ["orders[1].more.note", "orders[1].more"],
      ["orders.id", "orders.id"],
      ["orders[0]", "orders[0].id"],
      ["orders[1].id", "orders[1].id"],
    ]) {
      await search(text);
      await pathIs(path);
      await tally("1 of 1");
    }
    await page.getByLabel("Only matches").check();
    await eventually(() => column(0)).toEqual(["2"]);
    await search("app.timeout");
    await eventually(() => texts(".tree mark")).toEqual(["timeout"]);
    await search("list.timeout");
    await tally("No match");
  });

  test("hides nothing inside a struct or a table that matches", async () => {
    await visit(stringify({ a: 1, shop: { shopName: "x", open: true, orders }, shops: orders }));
    await search("shop");
    await page.getByLabel("Only matches").check();
    await keysAre("shop", "shopName", "open", "orders", "shops");
    for (const key of ["orders", "shops"]) {
      await page.locator(".key", { hasText: key }).click();
      await eventually(() => texts("#path")).toEqual([expect.stringContaining(key)]);
      expect(await texts(".size")).toEqual(["2 rows, 2 columns"]);
    }
  });

  test("finds a type by its whole name, in the tree and in tables", async () => {
    await visit(stringify({ a: "x", b: false, t: WddxRecordset.fromRows([{ c: 1, d: true }]) }));
    await search("Boolean");
    await pathIs("b");
    await press("Enter");
    await pathIs("t[0].d");
    await search("oolea");
    await eventually(() => texts(".search [role=status]")).toEqual(["No match"]);
  });

  test("can hide the lines that do not match", async () => {
    await visit(stringify({ a: 1, b: { c: 2, d: "hit", e: 3 }, f: [4], hits: { g: 5 } }));
    await search("hit");
    await page.getByLabel("Only matches").check();
    await keysAre("b", "d", "hits");
    await page.getByRole("treeitem", { name: "hits" }).click();
    await line("g").click();
    await pathIs("hits.g");
    await search("");
    await keysAre("a", "b", "c", "d", "e", "f", "[0]", "hits", "g");
    await pathIs("hits.g");
  });

  test("hides the rows of a table even past its limit of matches", async () => {
    await visit(
      stringify(WddxRecordset.fromRows(times(24_000, (n) => ({ a: n % 2 ? "odd" : "x" })))),
    );
    await search("odd");
    await page.getByLabel("Only matches").check();
    await eventually(() => texts(".size")).toEqual(["12,000 of 24,000 rows, 1 column"]);
    await page.getByRole("grid").press("End");
    await pathIs("[23999].a");
  });
});

describe("tables", () => {
  test("a recordset at the top has no tree, and a row of it reads as a list", async () => {
    const row = (n) => Object.fromEntries(times(70, (at) => [`c${at}`, `${n}/${at}`]));
    await visit(stringify(WddxRecordset.fromRows(times(3, row))));
    expect(await page.getByRole("tree").count()).toBe(0);
    await click("Row as list");
    await page.getByRole("listbox").focus();
    await press("End", "ArrowRight");
    await pathIs("[1].c69");
    await eventually(() => texts("[role=option][aria-selected=true] span")).toEqual([
      "c69",
      "1/69",
    ]);
    await press("ArrowLeft", "ArrowLeft");
    await pathIs("[0].c69");
  });

  test("an array of structs can be a table, whose cells keep their paths", async () => {
    await visit(stringify({ people: PEOPLE, mixed: [{ a: 1 }, 2] }));
    await line("mixed").click();
    await pathIs("mixed");
    expect(await page.getByRole("button", { name: "As table" }).count()).toBe(0);
    await line("people").click();
    await click("As table");
    await page.getByRole("columnheader", { name: "age" }).click();
    await eventually(() => column(1)).toEqual(["4", "30", ""]);
    await search("deep");
    await pathIs("people[1].tags");
    await press("ArrowDown", "Enter");
    await keysAre("[0]", "[1]");
    await press("End");
    await pathIs("people[1].tags[1]");
    await press("Backspace");
    await click("Export…");
    await choose("As", "ndjson");
    const lines = [1, 0, 2].map((row) => `${JSON.stringify(PEOPLE[row])}\n`);
    await eventually(() => texts(".preview")).toEqual([lines.join("")]);
  });

  test("a long list of records starts as a table", async () => {
    await visit(JSON.stringify(times(12, (id) => ({ id, name: "x" }))));
    await eventually(() => column(0)).toEqual(times(12, String));
    await click("As table");
    await page.getByRole("tree").waitFor();
  });
});
