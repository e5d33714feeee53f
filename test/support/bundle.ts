import { buildSync } from "esbuild";
import { ROOT } from "./cli.js";

/** Bundles a module for browsers from the built package, as a user's bundler would. */
export function bundle(contents, options = {}) {
  const settings = { bundle: true, format: "esm", platform: "browser", write: false, ...options };
  return buildSync({ stdin: { contents, resolveDir: ROOT }, ...settings }).outputFiles[0].text;
}
