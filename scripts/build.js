// Compiles the package into dist/: ES modules, CommonJS, the command, the page and the runtime's plain script.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";
import { buildCommand } from "./build-command.js";
import { buildCommonJs } from "./build-commonjs.js";
import { buildPage } from "./build-page.js";

const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");

rmSync("dist", { recursive: true, force: true });
if (
  spawnSync(process.execPath, [tsc, "-p", "tsconfig.build.json"], { stdio: "inherit" }).status !== 0
)
  process.exit(1);

await build({
  entryPoints: ["src/runtime-script.ts"],
  outfile: "dist/runtime-script.js",
  allowOverwrite: true,
  bundle: true,
  format: "iife",
  target: "es2020",
});
await buildCommonJs();
await buildCommand();
await buildPage();
