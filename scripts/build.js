// Compiles the package into dist/: ES modules, CommonJS, the command and the runtime's plain script.
import { spawnSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";
import { buildCommonJs } from "./build-commonjs.js";

const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");

rmSync("dist", { recursive: true, force: true });
if (spawnSync(process.execPath, [tsc], { stdio: "inherit" }).status !== 0) process.exit(1);
rmSync("dist/cli", { recursive: true });

await build({
  entryPoints: ["src/runtime-script.ts"],
  outfile: "dist/runtime-script.js",
  allowOverwrite: true,
  bundle: true,
  format: "iife",
  target: "es2020",
});
await buildCommonJs();

/** The command's copy of the library loads legacy encodings through the package's own module. */
const sharedDecoder = {
  name: "shared-decoder",
  setup(bundler) {
    bundler.onResolve({ filter: /standard-decoder/ }, () => ({
      path: "../platform/standard-decoder.cjs",
      external: true,
    }));
  },
};

// Bundled, because loading a hundred modules takes longer than most runs of the command.
await build({
  entryPoints: ["src/cli/bin.ts"],
  outdir: "dist/cli",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  packages: "external",
  plugins: [sharedDecoder],
});
chmodSync("dist/cli/bin.js", 0o755);
