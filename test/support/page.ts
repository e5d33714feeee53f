import { readFileSync } from "node:fs";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { launchChromium } from "./chromium.js";
import { folderWith } from "./cli.js";

/** The page that `visit` opened last. */
export let page;
/** The errors that the page has thrown or logged. A test that expects some empties this. */
export const complaints = [];
let browser;

/** Gives the tests of a file a Chromium, and fails any test whose page complains. */
export function useChromium() {
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());
  afterEach(async () => {
    await page?.context().close();
    expect(complaints.splice(0)).toEqual([]);
  });
}

/** Has the command write the page, with a file inside if there is content, and gives its URL. */
export function writePage(content, name = "input", flags = []) {
  const folder = folderWith(content === undefined ? {} : { [name]: content });
  const operands = content === undefined ? [] : [name];
  const { out, err } = folder.run("web", ...operands, ...flags, "-o", "page.html");
  expect(out, err).toMatch(/^file:/);
  return out.trim();
}

/** Writes the page and opens it. `settings` are those of a Playwright context. */
export async function visit(content, { name, flags, ...settings } = {}) {
  const permissions = ["clipboard-read", "clipboard-write"];
  const viewport = { width: 1180, height: 660 };
  await page?.context().close();
  page = await (await browser.newContext({ permissions, viewport, ...settings })).newPage();
  page.setDefaultTimeout(15_000);
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  await page.goto(writePage(content, name, flags));
  await page.locator("#path, .failure").waitFor();
}

/** Gives the open page a file as it is. The command would unpack a compressed one first. */
export async function openFile(name, buffer) {
  await page.locator("input[type=file]").setInputFiles({ name, mimeType: "", buffer });
  await eventually(() => texts(".file strong")).toEqual([name]);
  await page.locator("#path, .failure").waitFor();
}

export const eventually = (get) => expect.poll(get, { timeout: 15_000 });
export const texts = (selector) => page.locator(selector).allTextContents();
export const line = (key) => page.locator(".line", { has: page.locator(`.key:text-is("${key}")`) });
export const click = (name) => page.getByRole("button", { name, exact: true }).click();
export const choose = (label, value) => page.getByLabel(label, { exact: true }).selectOption(value);
export const search = (text) => page.getByRole("searchbox").fill(text);
export const pathIs = (path) => eventually(() => texts("#path")).toEqual([path]);
export const valueIs = (text) => eventually(() => texts(".content pre")).toEqual([text]);
export const keysAre = (...keys) => eventually(() => texts(".tree .key")).toEqual(keys);
export const clipboard = () => page.evaluate("navigator.clipboard.readText()");
export const column = (index) => texts(`[role=gridcell][aria-colindex="${index + 2}"]`);

export async function press(...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

/** Replaces the selected value through the keyboard. */
export async function edit(text) {
  await press("F2");
  await eventually(() => page.locator("#new-value").inputValue()).not.toBe("");
  await page.locator("#new-value").fill(text);
  await press("Enter");
}

export async function download(button = "Download") {
  const [file] = await Promise.all([page.waitForEvent("download"), click(button)]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}
