import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, expect, test } from "vitest";
import { bundle, ENTRY_POINTS } from "../support/bundle.js";
import { ROOT } from "../support/cli.js";

const scratch = mkdtempSync(join(tmpdir(), "wddx-"));
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });
const tool = (name) => join(ROOT, "node_modules/.bin", name);
const fromTarball = join(scratch, "from-tarball");
const tools = join(scratch, "tools");
const packageTool = (name) => join(tools, "node_modules/.bin", name);
let tarball;

function install(folder, source, command = ["npm", "install"]) {
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), "{}");
  run(folder, ...command, "--prefer-offline", source);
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
  tarball = join(scratch, readdirSync(scratch)[0]);
  install(fromTarball, tarball, ["npm", "install", "--ignore-scripts"]);
  cpSync(join(ROOT, "test/package/tools"), tools, { recursive: true });
  run(tools, "npm", "ci", "--prefer-offline", "--ignore-scripts");
  cpSync(join(ROOT, "test/support/every-entry.cjs"), join(fromTarball, "every-entry.cjs"));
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

test("so does the packed file under pnpm", () => {
  const folder = join(scratch, "from-pnpm");
  install(folder, tarball, [packageTool("pnpm"), "add", "--store-dir", join(scratch, "store")]);
  expectMainJob(folder);
}, 300_000);

test("in Node, every entry point works, and require gives the same copy as import", () => {
  const program = `(async () => {
    for (const [name, [work, expected]] of Object.entries(require("./every-entry.cjs"))) {
      const imported = await import(name);
      for (const key in imported) assert.strictEqual(require(name)[key], imported[key]);
      assert.deepStrictEqual(await work(imported), expected);
      console.log(name, require.resolve(name).includes("cjs"));
    }
  })()`;
  expect(run(fromTarball, "node", "-e", program)).toBe(
    ENTRY_POINTS.map((name) => `${name} false\n`).join(""),
  );
});

test.each([
  ["node", "in-jest.cjs", ENTRY_POINTS.length + 2],
  ["jsdom", "in-jest.cjs", ENTRY_POINTS.length + 2],
  ["node", "in-jest.mjs", ENTRY_POINTS.length],
])("Jest's %s environment runs every entry point from %s", (name, file, numPassedTests) => {
  const copy = file.replace(".", ".test.");
  cpSync(join(ROOT, "test/package", file), join(fromTarball, copy));
  const environment = join(tools, "node_modules", `jest-environment-${name}`);
  const env = { ...process.env, EXAMPLE: join(ROOT, "examples/orders.wddx") };
  if (file.endsWith(".mjs")) env.NODE_OPTIONS = "--experimental-vm-modules";
  const { stdout, stderr } = spawnSync(
    packageTool("jest"),
    [copy, "--json", "--env", environment, "--cacheDirectory", join(scratch, "jest")],
    { cwd: fromTarball, encoding: "utf8", env },
  );
  expect(JSON.parse(stdout), stderr).toMatchObject({ success: true, numPassedTests });
});

test("the types are right under every kind of resolution", () => {
  const { stdout, status } = spawnSync(packageTool("attw"), [tarball], { encoding: "utf8" });
  expect(status, stdout).toBe(0);
  expect(stdout).toContain("No problems found");
});

test("publint finds nothing", () => {
  expect(run(ROOT, tool("publint"), "--strict")).toContain("All good");
});

test.each([
  ["consumer.mts", "--module nodenext"],
  ["consumer.cts", "--module node16"],
  ["consumer.ts", "--module commonjs --moduleResolution node10 --ignoreDeprecations 6.0"],
])("a strict project compiles %s with %s, without skipLibCheck", (file, resolution) => {
  cpSync(join(ROOT, "test/package/consumer.mts"), join(fromTarball, file));
  const types = ["--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")];
  const flags = `--noEmit --strict --target es2022 --lib es2022 ${resolution}`.split(" ");
  const { stdout, status } = spawnSync(tool("tsc"), [...flags, ...types, file], {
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

test("parse and stringify bundle for browsers in 57 KB, minified and gzipped", () => {
  expect(
    gzipSync(bundle('export { parse, stringify } from "wddx";', { minify: true })).length,
  ).toBeLessThanOrEqual(57_000);
});
