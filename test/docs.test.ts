import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, ROOT } from "./support/cli.js";

const read = (file) => readFileSync(join(ROOT, file), "utf8");
const inFolder = (folder, ending) =>
  readdirSync(join(ROOT, folder))
    .filter((name) => name.endsWith(ending))
    .map((name) => `${folder}/${name}`);
const pages = ["README.md", "CONTRIBUTING.md", ...inFolder("docs", ".md")];
const oneLine = (text) => text.replace(/\s+/g, " ");

const programs = [
  ...pages.flatMap((page) =>
    [...read(page).matchAll(/^```js\n(.*?)^```/gms)].map(([, code], index) => [
      `${page}, block ${index + 1}`,
      code,
    ]),
  ),
  ...inFolder("examples", ".js").map((file) => [file, read(file)]),
];

test.each(programs)("%s prints what it says", (_, code) => {
  const output = execFileSync(process.execPath, ["--input-type=module", "-e", code], {
    cwd: ROOT,
    encoding: "utf8",
    env: {},
  });
  const promised = [...code.matchAll(/\/\/ → (.*)/g)].map(([, line]) => line);
  expect(promised).not.toEqual([]);
  for (const line of promised) expect(oneLine(output)).toContain(line);
});

test("links lead somewhere, and the README lists every page", () => {
  const links = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, target]) =>
      join(dirname(page), target),
    ),
  );
  expect(links.filter((target) => !existsSync(join(ROOT, target)))).toEqual([]);
  expect(
    inFolder("docs", ".md").filter((page) => !read("README.md").includes(`(${page})`)),
  ).toEqual([]);
});

test.each([
  ["src/base/errors.ts", /"([A-Z_]{5,})"/g, "docs/errors.md"],
  ["src/base/warnings.ts", /\b([A-Z_]{5,})[:"]/g, "docs/errors.md"],
  ["src/read/options.ts", /^ {2}(\w+)\?:/gm, "docs/reading.md"],
  ["src/write/options.ts", /^ {2}(\w+)\?:/gm, "docs/writing.md"],
])("every code or option of %s is documented", (source, pattern, page) => {
  const names = [...read(source).matchAll(pattern)]
    .map(([, name]) => name)
    .filter((name) => name !== "NO_GUESSING");
  expect(names.length).toBeGreaterThan(5);
  expect(names.filter((name) => !read(page).includes(`\`${name}\``))).toEqual([]);
});

test("the commands in the README run", () => {
  const commands = [...read("README.md").matchAll(/npx wddx ([^#\n]+)/g)].map(([, line]) =>
    line.trim().replaceAll("'", "").split(" "),
  );
  const folder = folderWith({});
  cpSync(join(ROOT, "examples"), join(folder.path, "examples"), { recursive: true });
  expect(commands.length).toBeGreaterThan(1);
  for (const args of commands) expect(folder.run(...args)).toMatchObject({ status: 0, err: "" });
});
