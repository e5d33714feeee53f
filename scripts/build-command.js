// Makes dist/cli/bin.js. It is one file, because loading many takes longer than most runs do.
import { chmodSync } from "node:fs";
import { build } from "esbuild";

const OUTPUT = "dist/cli/bin.js";
/** Dependencies that come only as ES modules, and so cannot be required by every Node. */
const ES_MODULES = ["entities/decode", "string-width"];
/** Modules that most packets never need, and so wait even until this name of theirs is asked for. */
const LATE = { saxes: "SaxesParser", "../platform/standard-decoder.cjs": "loadStandardDecoder" };
/** What to require in the place of a name. */
const OTHERWISE = {
  "#csv-parse": "csv-parse/sync",
  "./standard-decoder.cjs": "../platform/standard-decoder.cjs",
};

/**
 * Loads each dependency when the module that needs it first runs, where an `import` would load all
 * at the start. `require` also spares Node a scan of the source for its names.
 */
const onDemand = {
  name: "on-demand",
  setup(bundler) {
    bundler.onResolve({ filter: /^[^.]|standard-decoder/ }, ({ path, namespace }) => {
      if (namespace === "on-demand") return { path, external: true };
      if (path === "#platform") return undefined;
      return { path: OTHERWISE[path] ?? path, namespace: "on-demand" };
    });
    bundler.onLoad({ filter: /./, namespace: "on-demand" }, async ({ path }) => {
      if (path in LATE) {
        const getter = `get ${LATE[path]}() { return require("${path}").${LATE[path]}; }`;
        return { contents: `module.exports = { ${getter} };` };
      }
      if (!ES_MODULES.includes(path)) return { contents: `module.exports = require("${path}");` };
      const names = Object.keys(await import(path));
      const exports = names.map(
        (name) => `const _${name} = loaded.${name}; export { _${name} as ${name} };`,
      );
      return { contents: `const loaded = await import("${path}"); ${exports.join(" ")}` };
    });
  },
};

export async function buildCommand() {
  await build({
    entryPoints: ["./src/cli/bin.ts"],
    outfile: OUTPUT,
    bundle: true,
    minify: true,
    format: "esm",
    platform: "node",
    plugins: [onDemand],
    banner: {
      js: 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);',
    },
  });
  chmodSync(OUTPUT, 0o755);
}
