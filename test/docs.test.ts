import { execFile } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { folderWith, ROOT } from "./support/cli.js";

const read = (file) => readFileSync(join(ROOT, file), "utf8");
const inFolder = (folder, ending) =>
  readdirSync(join(ROOT, folder))
    .filter((name) => name.endsWith(ending))
    .map((name) => `${folder}/${name}`);
const pages = ["README.md", "CONTRIBUTING.md", ...inFolder("docs", ".md")];
const oneLine = (text) => text.replace(/\s+/g, " ");
const withoutTypes = (code) =>
  transformSync(code, { loader: "ts" }).code + code.match(/\/\/ → .*/g).join("\n");

const programs = [
  ...pages.flatMap((page) =>
    [...read(page).matchAll(/^```(js|ts)\n(.*?)^```/gms)].map(([, language, code], index) => [
      `${page}, block ${index + 1}`,
      language === "ts" ? withoutTypes(code) : code,
    ]),
  ),
  ...inFolder("examples", ".ts").map((file) => [file, withoutTypes(read(file))]),
];

// Optimizing the WebAssembly of PGlite takes longer than all of its queries.
const NODE_FLAGS = ["--no-wasm-tier-up", "--no-wasm-dynamic-tiering", "--input-type=module"];

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

async function runNode(code) {
  const args = [...NODE_FLAGS, "-e", code];
  return (await promisify(execFile)(process.execPath, args, { cwd: ROOT, env: {} })).stdout;
}

/** Loading the package takes longer than most examples do, so those without a server share a process. */
const sharing = programs
  .map(([, code]) => code)
  .filter((code) => !/listen\(|PGlite|process\./.test(code));
let sharedOutputs;

async function runSharing() {
  const output = await runNode(`
    for (const code of ${JSON.stringify(sharing)}) {
      const resolved = code.replace(/(?<=from |import )"([^"]+)";/g, (_, name) => JSON.stringify(import.meta.resolve(name)) + ";");
      await import("data:text/javascript," + encodeURIComponent(resolved)).catch((error) => console.log("FAILED", error));
      console.log("\\0");
    }`);
  return output.split("\0");
}

async function outputOf(code) {
  if (sharing.includes(code))
    return (await (sharedOutputs ??= runSharing()))[sharing.indexOf(code)];
  // The port of an example may be taken on this machine.
  const [, port] = /listen\((\d{4})/.exec(code) ?? [];
  return runNode(port ? code.replaceAll(port, await freePort()) : code);
}

test.concurrent.each(programs)("%s prints what it says", async (_, code) => {
  const stdout = await outputOf(code);
  expect(stdout).not.toContain("FAILED");
  const promised = [...code.matchAll(/\/\/ → (.*)/g)].map(([, line]) => line);
  expect(promised).not.toEqual([]);
  for (const line of promised) expect(oneLine(stdout)).toContain(line);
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
