import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BIN = join(ROOT, "dist/cli/bin.js");

/** Runs the built command. */
export function wddx(args, input = "", cwd = ROOT) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...args], {
    input,
    cwd,
    maxBuffer: 2 ** 28,
  });
  return { status, bytes: stdout, out: stdout.toString(), err: stderr.toString() };
}

/** A folder with these files, which is removed after the test. */
export function folderWith(files) {
  const path = mkdtempSync(join(tmpdir(), "wddx-"));
  onTestFinished(() => rmSync(path, { recursive: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(path, name), content);
  return {
    path,
    run: (...args) => wddx(args, "", path),
    read: (name, encoding = "utf8") => readFileSync(join(path, name), encoding),
  };
}
