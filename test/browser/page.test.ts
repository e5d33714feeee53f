import { once } from "node:events";
import { readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import axe from "axe-core";
import { describe, expect, onTestFinished, test } from "vitest";
import { stringify, WddxRecordset } from "wddx";
import { ROOT, wddx } from "../support/cli.js";
import { latin1, packet } from "../support/helpers.js";
import {
  choose,
  click,
  clipboard,
  column,
  complaints,
  download,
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

const ORDERS = readFileSync(join(ROOT, "examples/orders.wddx"), "utf8");
const HOSTILE = "</script><img src=x onerror=\"document.title='broken'\"><!--$&";
const PHONE = { viewport: { width: 375, height: 667 } };

useChromium();

test("the page is at most 400 KB", () => {
  expect(statSync(join(ROOT, "dist/web.html")).size).toBeLessThanOrEqual(400_000);
});

describe("taking a file", () => {
  test("it starts with an example, and takes a paste, a drop or a chosen file", async () => {
    await visit();
    await eventually(() => texts(".key")).toContain("warehouse");
    await page.evaluate(`navigator.clipboard.writeText('{"pasted":1}')`);
    await press("Control+V");
    await eventually(() => texts(".key")).toEqual(["pasted"]);
    await page.evaluate(`{
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File(['a:1:{s:7:"dropped";i:1;}'], "a.txt"));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }`);
    await eventually(() => texts(".key")).toEqual(["dropped"]);
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), click("Open…")]);
    await chooser.setFiles({
      name: "a.csv",
      mimeType: "text/csv",
      buffer: Buffer.from("a;b\n007;x\n"),
    });
    await eventually(() => texts("[role=gridcell]")).toEqual(["007", "x"]);
    await click("Paste…");
    await page
      .getByLabel("Text to read")
      .fill(`<?xml version="1.0" encoding="windows-1252"?>${stringify("é")}`);
    await click("Read");
    await valueIs("é");
  });

  test("a dump is the list of its packets, and a bad one is a warning", async () => {
    const rows = [stringify({ a: "it's" }), packet("<number>x</number>"), stringify([2])];
    await visit(
      rows.map((row) => `INSERT INTO t VALUES ('${row.replaceAll("'", "''")}');\n`).join(""),
      { name: "dump.sql" },
    );
    await line("a").click();
    await valueIs("it's");
    expect((await texts(".place"))[0]).toMatch(/^Line 2,/);
    await line("[1]").click();
    await click("Export…");
    await choose("Part", { label: "Only [1]" });
    await eventually(() => texts(".preview")).toEqual(["[\n  2\n]\n"]);
  });

  test("a table with packets in its cells offers to find them", async () => {
    await visit(`id,data\n1,"${stringify({ a: 1 })}"\n`, { name: "table.csv" });
    await click("Find every packet");
    await eventually(() => texts(".line .type")).toEqual([
      "array · 1 item",
      "struct · 1 member",
      "number",
    ]);
  });

  test("a cycle can be opened and searched", async () => {
    await visit('O:1:"A":2:{s:4:"self";r:1;s:1:"x";s:3:"end";}');
    await press("-", "*");
    await keysAre("php_class_name", "self", "x");
    await line("self").click();
    await keysAre("php_class_name", "self", "php_class_name", "self", "x", "x");
    await page.getByRole("searchbox").fill("end");
    await valueIs("end");
  });
});

describe("looking", () => {
  test("the tree folds and shows types, all by keyboard", async () => {
    await visit(stringify({ a: { b: [true], c: null }, d: 1 }));
    await press("-", "ArrowDown", "ArrowRight");
    await eventually(() => texts(".line .type")).toEqual([
      "struct · 2 members",
      "struct · 2 members",
      "array · 1 item",
      "null",
      "number",
    ]);
    await press("ArrowDown", "Enter");
    await eventually(() => texts(".key")).toEqual(["a", "b", "[0]", "c", "d"]);
    await press("ArrowDown");
    await pathIs("a.b[0]");
    await press("ArrowLeft");
    await pathIs("a.b");
    await press("End");
    await pathIs("d");
    await press("Home", "ArrowLeft");
    await eventually(() => texts(".key")).toEqual([]);
  });

  test("a table sorts by value, and a cell keeps its own path", async () => {
    await visit(ORDERS);
    await line("orders").click();
    await page.getByRole("columnheader", { name: "total" }).click();
    await eventually(() => column(2)).toEqual(["18.00", "320.70", "1299.95"]);
    await press("Enter");
    await eventually(() => column(2)).toEqual(["1299.95", "320.70", "18.00"]);
    await press("ArrowDown", "ArrowLeft");
    await pathIs("orders[2].customer");
    await page.getByRole("searchbox").fill("AZUL");
    await pathIs("orders[1].customer");
  });

  test("search finds keys and values, and get takes each path", async () => {
    const text = stringify({
      ["needle.".repeat(30)]: "first",
      list: [[{ 0: "a Needle" }]],
      'q"\n': "needles",
    });
    await visit(text);
    await page.getByRole("searchbox").fill("needle");
    for (const [index, value] of ["first", "a Needle", "needles"].entries()) {
      await valueIs(value);
      expect(await texts(".search [role=status]")).toEqual([`${index + 1} of 3`]);
      await click("Copy path");
      await page.getByRole("button", { name: "Copied" }).waitFor();
      expect(wddx(["get", "-", await clipboard()], text).out).toBe(`${value}\n`);
      await click("Next match");
    }
  });

  test("of 200,000 rows, only those in view are drawn", async () => {
    const rows = Array.from({ length: 200_000 }, (_, id) => ({ id, name: `row ${id}.` }));
    await visit(stringify(WddxRecordset.fromRows(rows)));
    await page.getByRole("grid").focus();
    await press("End");
    await eventually(async () => (await column(0)).at(-1)).toBe("199999");
    expect((await column(0)).length).toBeLessThan(60);
    await page.getByRole("searchbox").fill("row 123456.");
    await pathIs("[123456].name");
    await eventually(() => column(0)).toContain("123456");
  });

  test("the end of more lines than an element is tall can be reached", async () => {
    await visit(JSON.stringify(Array.from({ length: 1_500_000 }, (_, index) => index)));
    await page.getByRole("tree").focus();
    await press("End");
    await line("[1499999]").waitFor();
    const [box, pane] = [
      await line("[1499999]").boundingBox(),
      await page.getByRole("tree").boundingBox(),
    ];
    expect(Math.abs(box.y + box.height - pane.y - pane.height)).toBeLessThan(8);
  });
});

describe("fixing", () => {
  test("an error points at its place, and recover fixes it", async () => {
    await visit(packet("\n<string>R & D</string>"));
    expect(await texts(".place")).toEqual(["Line 2, column 11"]);
    expect(await texts("mark")).toEqual(["&"]);
    await click("Recover");
    await valueIs("R & D");
    await page.locator(".tree:focus").waitFor();
  });

  test("a guessed encoding can be corrected", async () => {
    await visit(latin1(packet("<string>\xcf\xf0\xe8\xe2\xe5\xf2</string>")));
    await click("Encoding…");
    await page.locator("select:focus").selectOption("windows-1251");
    await valueIs("Привет");
  });

  test("a date without an offset can be given a zone", async () => {
    await visit(packet("<dateTime>2024-07-01T12:00:00</dateTime>"));
    await click("Time zone…");
    await page.locator("select:focus").selectOption("Europe/Berlin");
    await page.getByText("taken as Europe/Berlin").waitFor();
    await click("Export…");
    const { out } = wddx(
      ["convert", "--time-zone", "Europe/Berlin"],
      packet("<dateTime>2024-07-01T12:00:00</dateTime>"),
    );
    await eventually(() => texts(".preview")).toEqual([out]);
  });
});

describe("getting it out", () => {
  test("as any format, with the losses first", async () => {
    await visit(ORDERS, { name: "orders.wddx" });
    await line("orders").click();
    await pathIs("orders");
    await click("Export…");
    await page.getByLabel("As", { exact: true }).selectOption("sofu");
    await eventually(async () => (await texts(".losses li")).join()).toContain(
      "Sofu has only strings",
    );
    await choose("Part", "table");
    for (const to of [
      "wddx",
      "json",
      "ndjson",
      "js",
      "php-serialize",
      "sofu-binary",
      "sofu-ml",
      "csv",
    ]) {
      await page.getByLabel("As", { exact: true }).selectOption(to);
      expect((await download()).bytes).toEqual(
        wddx(["convert", "--to", to, "--path", "orders"], ORDERS).bytes,
      );
    }
    await click("Copy");
    await eventually(clipboard).toMatch(/^id,customer/);
  });

  test("an edit keeps the type and every other byte", async () => {
    const text = ORDERS.replace("山田商店", "Yamada").replaceAll("\n", "\r\n");
    await visit(latin1(text), { name: "orders.wddx" });
    await line("orders").click();
    await page.getByRole("gridcell", { name: "18.00" }).click();
    await pathIs("orders[1].total");
    await click("Edit…");
    await eventually(() => page.locator("#new-value").inputValue()).toBe("18.00");
    await page.locator("#new-value").fill("many");
    await click("Save");
    await page.getByRole("alert").getByText("not a number").waitFor();
    await page.locator("#new-value").fill("19.50");
    await click("Save");
    await valueIs("19.50");
    await click("Export…");
    const { name, bytes } = await download();
    expect([name, bytes.toString("latin1")]).toEqual([
      "orders.wddx",
      text.replace("18.00", "19.50"),
    ]);
  });
});

test("an edit keeps line breaks of every kind", async () => {
  await visit(stringify("a\r\nb\nc\rd"));
  await click("Edit…");
  await eventually(() => page.locator("#new-value").inputValue()).toBe("a\nb\nc\nd");
  await page.locator("#new-value").fill("a\nb");
  await page.getByRole("alert").getByText("several kinds of line break").waitFor();
  await page.locator("#new-value").fill("a\nb\nc\nd!");
  await click("Save");
  await valueIs("a\r\nb\nc\rd!");
});

describe("privacy", () => {
  test("data and its name are never markup", async () => {
    const table = WddxRecordset.fromRows([{ [HOSTILE]: HOSTILE }]);
    await visit(stringify({ [HOSTILE]: table }), { name: "<img src=x>" });
    await page.locator(".key").click();
    await eventually(() => column(0)).toEqual([HOSTILE]);
    expect([await page.title(), await page.locator("img").count()]).toEqual(["wddx", 0]);
  });

  test("the policy lets neither the page nor its worker reach a server", async () => {
    const requests = [];
    const server = createServer((request, response) =>
      response.end(String(requests.push(request.url))),
    );
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => server.close());
    await visit();
    const attempt = `fetch("http://127.0.0.1:${server.address().port}/", { mode: "no-cors" }).then(() => "sent", () => "refused")`;
    expect([await page.evaluate(attempt), await page.workers()[0].evaluate(attempt)]).toEqual([
      "refused",
      "refused",
    ]);
    expect(requests).toEqual([]);
    page.removeAllListeners("console");
    complaints.length = 0;
  });
});

test.each([
  ["light", {}],
  ["dark", { colorScheme: "dark" }],
  ["phone", PHONE],
])("axe finds nothing in any state, and nothing overflows: %s", async (look, settings) => {
  const check = async (state) => {
    const { violations } = await page.evaluate(`${axe.source}; axe.run()`);
    expect(violations.map(({ id, nodes }) => `${state}: ${id} ${nodes[0].html}`)).toEqual([]);
    const widths =
      "[document.documentElement, document.querySelector('main')].map((e) => e.scrollWidth - innerWidth)";
    expect(await page.evaluate(widths)).toEqual([0, 0]);
    if (process.env.WDDX_SCREENSHOTS)
      await page.screenshot({ path: join(process.env.WDDX_SCREENSHOTS, `${look}-${state}.png`) });
  };
  const paste = async (text) => {
    await click("Paste…");
    await page.getByLabel("Text to read").fill(text);
    await check("paste");
    await click("Read");
  };
  await visit(undefined, settings);
  await line("orders").click();
  await page.getByRole("columnheader", { name: "customer" }).click();
  await eventually(async () => (await column(1))[0]).toBe("Café Azul");
  await page.getByRole("gridcell", { name: "Café Azul" }).click();
  await pathIs("orders[1].customer");
  await check("table");
  await click("Row as list");
  await search("az");
  await page.getByLabel("Only matches").check();
  await eventually(() => texts(".size")).toEqual(["1 of 3 rows, 6 columns"]);
  await check("row");
  await click("Edit…");
  await check("edit");
  await press("Escape");
  await click("Export…");
  await page.locator(".preview").waitFor();
  await check("export");
  await click("Close");
  await paste(ORDERS.replace("&amp;", "&"));
  await page.locator(".failure").waitFor();
  await check("error");
  await click("Recover");
  await click("Options");
  await line("batch").click();
  await check("warning");
  const inner = stringify({ inner: stringify([1], { comment: "Inner" }) }, { comment: "Outer" });
  await click("Paste…");
  await page
    .getByLabel("Text to read")
    .fill(`INSERT INTO t VALUES (1, '${inner.replaceAll("'", "''")}');`);
  await click("Read");
  await click("Options");
  await line("inner").click();
  await pathIs("[0].inner");
  await check("dump");
  await click("Open packet");
  await page.locator(".comment").waitFor();
  await check("inside");
  await search("nowhere");
  await page.getByLabel("Only matches").check();
  await keysAre();
  await check("no-match");
});
