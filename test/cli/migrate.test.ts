import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { stringify } from "wddx";
import { folderWith, wddx } from "../support/cli.js";
import { packet } from "../support/helpers.js";

const good = `id,data\n1,"${stringify([1], { comment: "c" })}"\n2,"${stringify([2], { comment: "d" })}"\n`;
const bad = `${good}3,"${packet("<number>x</number>")}"\n4,"${packet("<array>")}"\n`;

test("the file is rewritten, and the run ends with its counts", () => {
  const folder = folderWith({ "a.csv": good });
  const { status, err } = folder.run("migrate", "a.csv", "--write");
  expect([status, folder.read("a.csv")]).toEqual([0, 'id,data\n1,"[1]"\n2,"[2]"\n']);
  expect(err).toMatch(
    /2 packets: 2 rewritten, 0 skipped, 0 bad\n {2}in 2 packets: The comment.*\n$/,
  );
});

test("every bad packet is reported at its line, and no file is written", () => {
  const folder = folderWith({ "a.csv": bad });
  expect(folder.run("migrate", "a.csv", "-o", "b.csv", "-q")).toMatchObject({
    status: 1,
    err: expect.stringMatching(/^a.csv:4:45: error.*a.csv:5:\d+: error.*no file was written/s),
  });
  expect(readdirSync(folder.path)).toEqual(["a.csv"]);
});

test("--skip-bad leaves them, and --dry-run only counts", () => {
  expect(wddx(["migrate", "--skip-bad"], bad)).toMatchObject({
    status: 0,
    out: bad.replace(good, 'id,data\n1,"[1]"\n2,"[2]"\n'),
  });
  expect(wddx(["migrate", "--dry-run"], bad)).toMatchObject({
    status: 1,
    out: expect.stringMatching(/^4 packets: 2 can be rewritten, 0 skipped, 2 bad\n[^<]*$/),
  });
});

test("a doubt names the flag", () => {
  const input = `INSERT INTO t VALUES ('${stringify("a\\b").replaceAll("'", "''")}');`;
  expect(wddx(["convert", "--all"], input)).toMatchObject({
    status: 1,
    out: "",
    err: expect.stringContaining("--in mysql or --in sql"),
  });
});

test("a negative --max-bytes is a mistake of usage", () => {
  expect(folderWith({ a: "" }).run("migrate", "a", "--max-bytes=-1").status).toBe(2);
});
