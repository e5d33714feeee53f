import { describe, expect, test } from "vitest";
import { stringify, WddxRecordset } from "wddx";
import { packet } from "../support/helpers.js";
import {
  choose,
  click,
  column,
  download,
  edit,
  eventually,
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

const FRUIT = stringify(
  WddxRecordset.fromRows([
    { name: "pear", count: 3 },
    { name: "fig", count: 2 },
    { name: "=peach", count: 1 },
  ]),
);

describe("export", () => {
  test("gives a table as it is shown, or says that it does not", async () => {
    await visit(FRUIT);
    await page.getByRole("columnheader", { name: "count" }).click();
    await search("pea");
    await page.getByLabel("Only matches").check();
    await eventually(() => column(0)).toEqual(["=peach", "pear"]);
    await click("Export…");
    await choose("As", "csv");
    expect((await download()).bytes.toString()).toMatch(
      /^name,count\r?\n'=peach,1\r?\npear,3\r?\n$/,
    );
    expect(await texts(".extent")).toEqual(["2 of 3 rows, sorted by count."]);
    expect(await texts(".losses .place")).toContain("[2].name");
    await choose("Part", "whole");
    expect((await download()).bytes.toString()).toMatch(/pear,3\s+fig,2\s+'=peach,1/);
    expect((await texts(".extent"))[0]).toContain("ignores the sorting and hiding");
  });

  test("has a worker of its own, which Stop and Close end", async () => {
    await visit(FRUIT);
    // An export that never gets its job stands for one that takes long.
    await page.evaluate(`{
      const post = Worker.prototype.postMessage;
      Worker.prototype.postMessage = function (request) {
        if (request.method !== "export" || window.mayExport) post.call(this, request);
      };
    }`);
    const workers = () => eventually(() => page.workers().length);
    await click("Export…");
    await workers().toBe(2);
    await click("Stop");
    await workers().toBe(1);
    await click("Start again");
    await workers().toBe(2);
    await click("Close");
    await workers().toBe(1);
    await page.getByRole("grid").press("End");
    await valueIs("=peach");
    await page.evaluate("window.mayExport = true");
    await click("Export…");
    await page.locator(".preview").waitFor();
    await click("Close");
    await workers().toBe(1);
  });

  test("lists what parsing dropped for every format", async () => {
    await visit(packet("<struct><var name='a'><string colour='red'>x</string></var></struct>"));
    await click("Export…");
    for (const to of ["json", "wddx"]) {
      await choose("As", to);
      await download();
      expect((await texts(".losses li")).filter((text) => text.includes("colour"))).toHaveLength(1);
    }
  });

  test("warns of what is lost, folds the changes of type, and names the formats", async () => {
    await visit(FRUIT);
    await click("Export…");
    await choose("As", { label: "CSV" });
    await eventually(() => texts(".losses .warning")).toEqual([expect.stringContaining("formula")]);
    const change = page.getByText("a number is written as text");
    expect(await change.isVisible()).toBe(false);
    await page.getByText("1 expected change of type").click();
    await change.waitFor();
    expect((await texts("#export-to option")).filter((text) => /^[a-z]/.test(text))).toEqual([]);
  });

  test.each([
    ["a packet", (text) => text],
    ["a dump", (text) => `INSERT INTO t VALUES ('${text.replaceAll("'", "''")}');`],
  ])("of %s warns of a date on another day, and can keep its offset", async (_, wrap) => {
    await visit(wrap(packet("<dateTime>2050-12-17T00:00:00+10:00</dateTime>")));
    await click("Export…");
    await page.locator(".losses .warning", { hasText: "“Dates: original”" }).waitFor();
    await choose("Dates", "original");
    await eventually(async () => (await texts(".preview")).join()).toContain(
      "2050-12-17T00:00:00+10:00",
    );
    expect(await texts(".losses .warning")).toEqual([]);
  });

  test("of a dump suits a spreadsheet, and keeps each value's row", async () => {
    await visit(`INSERT INTO t (id, d) VALUES (7, '${stringify("=é").replaceAll("'", "''")}');`);
    await click("Export…");
    await choose("As", "csv");
    await choose("Separator", ";");
    await page.getByLabel("With table, row and line").check();
    await page.getByLabel("Byte order mark").check();
    await eventually(async () => (await texts(".preview")).join()).toContain("t;d;1;7;1;'=é");
    expect((await download()).bytes.toString()).toMatch(/^\ufefftable;field;/);
    await choose("As", "tsv");
    await eventually(async () => (await texts(".preview")).join()).toContain("t\td\t1");
  });

  test("that is refused names a control of the dialog", async () => {
    await visit(stringify("text"));
    await click("Export…");
    await choose("As", "csv");
    await page.getByText("Pick one with “Part”").waitFor();
    await page.getByLabel("Part", { exact: true }).waitFor();
  });
});

describe("editing", () => {
  test("Enter saves, and each edit can be undone", async () => {
    await visit(FRUIT);
    await page.getByRole("columnheader", { name: "count" }).click();
    await press("ArrowDown");
    await pathIs("[2].count");
    await edit("1000");
    await eventually(() => column(1)).toEqual(["2", "3", "1000"]);
    await pathIs("[2].count");
    await edit("10");
    await valueIs("10");
    await press("Control+z");
    await valueIs("1000");
    await click("Undo");
    await eventually(() => column(1)).toEqual(["1", "2", "3"]);
    await eventually(async () => (await texts(".file span"))[0]).not.toContain("edited");
    await click("Export…");
    await choose("As", "");
    expect((await download()).bytes.toString()).toBe(FRUIT);
  });

  test("Save downloads the file, and edited values are marked until they are undone", async () => {
    const text = stringify({
      a: { port: 25, host: "x" },
      t: WddxRecordset.fromRows([{ n: 1, m: 2 }]),
    });
    await visit(text, { name: "mail.xml" });
    const saveButtons = () => page.getByRole("button", { name: "Save" }).count();
    expect(await saveButtons()).toBe(0);
    await line("port").click();
    await pathIs("a.port");
    await edit("587");
    await eventually(() => texts(".line.edited .key")).toEqual(["port"]);
    await line("t").click();
    await page.getByRole("gridcell", { name: "2" }).click();
    await pathIs("t[0].m");
    await edit("3");
    await eventually(() => texts(".cell.edited")).toEqual(["3"]);
    const bytes = Buffer.from(text.replace("25", "587").replace(">2<", ">3<"));
    expect(await download("Save")).toEqual({ name: "mail.xml", bytes });
    await eventually(async () => (await texts(".file span"))[0]).toContain("saved");
    await click("Undo");
    await click("Collapse all");
    await eventually(() => texts(".line.edited .key")).toEqual(["a"]);
    await page.getByRole("searchbox").focus();
    await Promise.all([page.waitForEvent("download"), press("Control+s")]);
  });

  test("a boolean has a switch", async () => {
    await visit(stringify({ on: true, text: "yes" }));
    await line("on").click();
    await pathIs("on");
    await press("Enter");
    await eventually(() => page.getByRole("switch").isChecked()).toBe(true);
    await press("Space", "Enter");
    await valueIs("false");
    await line("text").click();
    await valueIs("yes");
    await click("Edit…");
    await choose("Type", "boolean");
    await eventually(() => page.getByRole("switch").isChecked()).toBe(true);
    await page.getByRole("switch").press("Enter");
    await valueIs("true");
  });

  test("Enter adds a line to text that has several", async () => {
    await visit(stringify("a\nb"));
    await press("Enter");
    await eventually(() => page.locator("#new-value").inputValue()).toBe("a\nb");
    await press("Control+End", "Enter", "c", "/", "Control+Enter");
    await valueIs("a\nb\nc/");
  });

  test("text of another type points to a control that changes the type", async () => {
    await visit(stringify({ port: 25 }));
    await line("port").click();
    await pathIs("port");
    await edit("abc");
    await page.getByRole("alert").getByText("use “Type”").waitFor();
    await choose("Type", "string");
    await click("Save");
    await eventually(() => texts(".about .type")).toEqual(["string · 3 characters"]);
  });

  test("a paste with an error reopens with the cursor there", async () => {
    await visit();
    await click("Paste…");
    await page.getByLabel("Text to read").fill(packet("\n<string>R & D</string>"));
    await click("Read");
    await click("Correct the text…");
    await eventually(() =>
      page.evaluate("document.activeElement.value?.[document.activeElement.selectionStart]"),
    ).toBe("&");
    await press("Delete", "+");
    await click("Read");
    await valueIs("R + D");
  });
});
