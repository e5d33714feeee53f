import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import axe from "axe-core";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { stringify, WddxRecordset } from "wddx";
import { folderWith, ROOT } from "../support/cli.js";
import { launchFirefox } from "../support/firefox.js";
import { packet } from "../support/helpers.js";
import { eventually, writePage } from "../support/page.js";

const ORDERS = readFileSync(join(ROOT, "examples/orders.wddx"), "utf8");
const complaints = [];
let browser, page, downloads;

beforeAll(async () => {
  downloads = mkdtempSync(join(tmpdir(), "wddx-"));
  browser = await launchFirefox(downloads);
});
afterAll(async () => {
  await browser?.close();
  rmSync(downloads, { recursive: true });
});
afterEach(async () => {
  await page?.close();
  expect(complaints.splice(0)).toEqual([]);
});

async function visit(content, name) {
  page = await browser.newPage();
  page.on("pageerror", (error) => complaints.push(error.message));
  await page.goto(writePage(content, name));
  await page.waitForSelector(".pane:focus, .failure");
}

const texts = (selector) => page.$$eval(selector, (all) => all.map((each) => each.textContent));
const shows = (selector, ...expected) => eventually(() => texts(selector)).toEqual(expected);
const click = (text, tag = "button") =>
  page.locator(`::-p-xpath(//${tag}[normalize-space()="${text}"])`).click();

async function press(...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

async function download(name) {
  const path = join(downloads, name);
  await click("Download");
  await eventually(() => existsSync(path) && readFileSync(path).length).toBeGreaterThan(0);
  return readFileSync(path);
}

test("the tree, a table, search and export", async () => {
  await visit(ORDERS, "orders.wddx");
  await press("-");
  await shows(".value.array", '["CTT", "DHL"]');
  await press("*", "End");
  await click("total", "div[@role='columnheader']");
  await shows('[role=gridcell][aria-colindex="4"]', "18.00", "320.70", "1299.95");
  await press("/");
  await page.keyboard.type("Boolean");
  await shows("#path", "orders[1].paid");
  await press("ArrowDown", "/");
  await page.keyboard.type("ring t");
  await shows(".content mark", "Ring t");
  await click("Only matches", "label");
  await click("Row as list");
  await shows("[role=option] .key", "id", "customer", "total", "placed", "paid", "note");
  await shows(".size", "1 of 3 rows, 6 columns");
  const found = await page.evaluate(
    `${axe.source}; axe.run().then((all) => all.violations.map(({ id }) => id))`,
  );
  expect(found).toEqual([]);
  await click("Export…");
  await page.waitForSelector("#export-to");
  await page.select("#export-to", "csv");
  await eventually(async () => (await texts(".preview")).join()).toMatch(/^id,/);
  expect((await download("orders.csv")).toString()).toMatch(
    /^id,.*\s+1041.*Harbour Books[^]*door\."\s+$/,
  );
});

test("a compressed file is edited, the edit undone, and the file saved", async () => {
  const text = stringify({ port: 25 });
  await visit();
  const picker = await page.$("input[type=file]");
  await picker.uploadFile(join(folderWith({ "a.wddx.gz": gzipSync(text) }).path, "a.wddx.gz"));
  await shows(".key", "port");
  await click("port", "span");
  for (const [old, port] of [
    ["25", "587"],
    ["587", "1"],
  ]) {
    await shows(".content pre", old);
    await press("Enter");
    await page.waitForFunction("document.activeElement.selectionEnd > 0");
    await page.keyboard.type(`${port}\n`);
    await shows("dialog");
  }
  await shows(".content pre", "1");
  await click("Undo");
  await shows(".content pre", "587");
  await click("Export…");
  expect(gunzipSync(await download("a.wddx.gz")).toString()).toBe(text.replace("25", "587"));
});

test("a dump asks for its quoting, and a packet in a string opens", async () => {
  const value = stringify({ folder: "C:\\\\tmp", inner: stringify({ deep: 1 }) });
  await visit(`INSERT INTO t (data) VALUES ('${value.replaceAll("'", "''")}');`);
  await click("Kind of file: mysql");
  await eventually(async () => (await texts(".line .origin")).join()).toMatch(
    /^t\.data, row 1.*line 1$/,
  );
  await click("inner", "span");
  await click("Open packet");
  await shows(".key", "deep");
  await press("Backspace");
  await shows("#path", "[0].inner");
});

test("a paste with an error is corrected", async () => {
  await visit();
  await click("Paste…");
  await page.locator("textarea").fill(packet("<string>R & D</string>"));
  await click("Read");
  await click("Correct the text…");
  await page.waitForFunction(
    "document.activeElement.value?.[document.activeElement.selectionStart] === '&'",
  );
  await press("Delete", "+");
  await click("Read");
  await shows(".content pre", "R + D");
});

test("the end of a table that is taller than an element can be is reached", async () => {
  await visit(
    stringify(WddxRecordset.fromRows(Array.from({ length: 400_000 }, (_, id) => ({ id })))),
  );
  await press("End");
  await shows("#selected-cell", "399999");
  expect(await (await page.$("#selected-cell")).isIntersectingViewport()).toBe(true);
});
