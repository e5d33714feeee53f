// Flags of Node that change what the command may do, or where it finds its own files.
import { spawnSync } from "node:child_process";
import { chmodSync, mkdirSync, readdirSync, realpathSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { parse, stringify } from "wddx";
import { BIN, folderWith, ROOT, wddx } from "../support/cli.js";

/** Large enough for a worker thread, where one is allowed. */
const TEXT = "x".repeat(9e6);
const LARGE = stringify({ port: 25, text: TEXT });

function run(start, cwd, line, input) {
  const args = ["--no-warnings", ...start, ...line.split(" ")];
  const options = { cwd, input, encoding: "utf8", maxBuffer: Infinity };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
  expect([status, stderr]).toEqual([0, ""]);
  return stdout;
}

describe.each([
  ["that allows only files", []],
  ["that allows workers too", ["--allow-worker"]],
])("under a permission model %s", (_, more) => {
  const flag = ["--permission", "--experimental-permission"].find((name) =>
    process.allowedNodeEnvironmentFlags.has(name),
  );

  function restricted(files) {
    const folder = folderWith(files);
    const path = realpathSync(folder.path);
    const allowed = [ROOT, path].map((name) => `--allow-fs-read=${join(name, "*")}`);
    const start = [flag, ...allowed, `--allow-fs-write=${join(path, "*")}`, ...more, BIN];
    return { ...folder, run: (line, input) => run(start, path, line, input) };
  }

  test("it reads a large file, a pipe and gzip", () => {
    const folder = restricted({ large: LARGE, "large.gz": gzipSync(LARGE) });
    expect(folder.run("get large port")).toBe("25\n");
    expect(folder.run("get - port", LARGE)).toBe("25\n");
    expect(folder.run("diff large large.gz")).toBe("");
    expect(folder.run("migrate --in text -q", stringify([1]))).toBe("[1]");
  });

  test("it writes a new file", () => {
    const folder = restricted({ large: LARGE });
    folder.run("convert large -o out.json.gz");
    const json = gunzipSync(folder.read("out.json.gz", null));
    expect(JSON.parse(String(json))).toEqual({ port: 25, text: TEXT });
  });

  test("it changes a file in place, and keeps its mode", () => {
    const folder = restricted({ large: LARGE });
    chmodSync(join(folder.path, "large"), 0o640);
    folder.run("format --write large");
    expect(folder.read("large")).toContain("\n  <data>");
    folder.run("set large text short");
    expect(parse(folder.read("large"))).toEqual({ port: 25, text: "short" });
    expect(statSync(join(folder.path, "large")).mode & 0o777).toBe(0o640);
    expect(readdirSync(folder.path)).toEqual(["large"]);
  });
});

test.each(["node_modules/.bin/wddx", "link"])("--preserve-symlinks-main, through %s", (link) => {
  const { path } = folderWith({ large: LARGE });
  mkdirSync(join(path, "node_modules/.bin"), { recursive: true });
  symlinkSync(BIN, join(path, link));
  const start = ["--preserve-symlinks-main", link];
  expect(run(start, path, "--version")).toBe(wddx(["--version"]).out);
  expect(run(start, path, "view large --path port")).toContain("25");
  expect(run(start, path, "web -o -")).toContain("<title>wddx</title>");
});
