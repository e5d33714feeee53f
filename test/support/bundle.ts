import { buildSync } from "esbuild";
import { exports } from "../../package.json";
import { ROOT } from "./cli.js";

/** The names that the package can be imported by. */
export const ENTRY_POINTS = Object.keys(exports)
  .filter((path) => !path.endsWith(".json"))
  .map((path) => `wddx${path.slice(1)}`);

/** Bundles a module for browsers from the built package, as a user's bundler would. */
export function bundle(contents, options = {}) {
  const settings = { bundle: true, format: "esm", platform: "browser", write: false, ...options };
  return buildSync({ stdin: { contents, resolveDir: ROOT }, ...settings }).outputFiles[0].text;
}

/** A script that does the work of `every-entry.cjs` for one entry point, and sets `result`. */
export function exerciseOf(name, platform = "browser") {
  const contents = `import * as entry from "${name}";
    import entries from "./test/support/every-entry.cjs";
    globalThis.result = entries["${name}"][0](entry);`;
  // For Node, esbuild prefers `main`, and cannot follow the UMD module that jsonc-parser has there.
  const mainFields = platform === "node" ? ["module", "main"] : undefined;
  const supported = { "dynamic-import": false };
  return bundle(contents, { platform, mainFields, supported, format: "iife" });
}
