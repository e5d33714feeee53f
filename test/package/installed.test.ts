import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, expect, test } from "vitest";
import { bundle } from "../support/bundle.js";
import { ROOT } from "../support/cli.js";

const scratch = mkdtempSync(join(tmpdir(), "wddx-"));
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });
const tool = (name) => join(ROOT, "node_modules/.bin", name);
const fromTarball = join(scratch, "from-tarball");

function install(folder, source) {
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), "{}");
  run(folder, "npm", "install", "--prefer-offline", source);
}

function expectMainJob(folder) {
  const json = run(folder, "npx", "--no", "wddx", "convert", join(ROOT, "examples/orders.wddx"));
  expect(JSON.parse(json).orders[0].customer).toBe("Harbour Books");
  const program = "console.log(wddx.parse(wddx.stringify([1n << 64n]))[0])";
  expect(
    run(folder, "node", "--input-type=module", "-e", `import * as wddx from "wddx"; ${program}`),
  ).toContain("18446744073709551616n");
  expect(run(folder, "node", "-e", `const wddx = require("wddx"); ${program}`)).toContain(
    "18446744073709551616n",
  );
}

beforeAll(() => {
  run(ROOT, "npm", "pack", "--pack-destination", scratch);
  install(fromTarball, join(scratch, readdirSync(scratch)[0]));
});
afterAll(() => rmSync(scratch, { recursive: true }));

test("the packed file does the main job, and holds only what users need", () => {
  expectMainJob(fromTarball);
  expect(readdirSync(join(fromTarball, "node_modules/wddx"))).toEqual([
    "LICENSE",
    "README.md",
    "dist",
    "docs",
    "package.json",
  ]);
});

test("so does the repository, installed from its git URL", () => {
  const folder = join(scratch, "from-git");
  install(folder, `git+file://${ROOT}`);
  expectMainJob(folder);
}, 300_000);

test("publint finds nothing", () => {
  expect(run(ROOT, tool("publint"), "--strict")).toContain("All good");
});

test("a strict project compiles against it without skipLibCheck", () => {
  cpSync(join(ROOT, "test/package/consumer.mts"), join(fromTarball, "consumer.mts"));
  const types = ["--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")];
  const flags = [
    "--noEmit",
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "--lib",
    "es2022",
  ];
  const { stdout, status } = spawnSync(tool("tsc"), [...flags, ...types, "consumer.mts"], {
    cwd: fromTarball,
    encoding: "utf8",
  });
  expect([stdout, status]).toEqual(["", 0]);
});

test("importing wddx loads none of the heavy dependencies", () => {
  const loaded = run(
    fromTarball,
    "node",
    "-p",
    'require("wddx"); Object.keys(require.cache).join()',
  );
  expect(loaded).toContain("saxes");
  expect(loaded).not.toMatch(/xmlbuilder2|iconv-lite|jsonc-parser/);
});

test("parse and stringify bundle for browsers in 45 KB, minified and gzipped", () => {
  expect(
    gzipSync(bundle('export { parse, stringify } from "wddx";', { minify: true })).length,
  ).toBeLessThanOrEqual(45_000);
});
