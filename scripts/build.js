// Compiles the package into dist/, and bundles the runtime as a plain script.
import { spawnSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { buildSync } from "esbuild";

const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");

rmSync("dist", { recursive: true, force: true });
if (spawnSync(process.execPath, [tsc], { stdio: "inherit" }).status !== 0) process.exit(1);
chmodSync("dist/cli/bin.js", 0o755);
buildSync({
  entryPoints: ["src/runtime-script.ts"],
  outfile: "dist/runtime-script.js",
  allowOverwrite: true,
  bundle: true,
  format: "iife",
  target: "es2020",
});
