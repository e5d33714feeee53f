// Makes dist/cli/. Loading many files takes longer than most runs do, so what every command needs is
// one file, and the rest is a few that are loaded on demand.
//
// This uses Rolldown because it keeps each `const`. esbuild turns those into `var`, and V8 then no
// longer treats the buffers of the reader and the writer as constants.
import { writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { build } from "rolldown";

const ENTRY = resolve("src/cli/bin.ts");
/** What cannot be required: the maker of `require`, and dependencies that are only ES modules. */
const IMPORTED = ["node:module", "entities/decode", "string-width"];
/** Modules that most packets never need, and so wait even until this name of theirs is asked for. */
const LATE = { saxes: "SaxesParser", "../platform/standard-decoder.cjs": "loadStandardDecoder" };
/** What to require in the place of a name. */
const OTHERWISE = {
  "./standard-decoder.cjs": "../platform/standard-decoder.cjs",
};
const REQUIRED = "\0require:";
/**
 * With `--preserve-symlinks-main`, Node resolves a program's imports from the link that started it,
 * such as `node_modules/.bin/wddx`. So the program only loads the command from its real folder.
 * The usual case has a plain import, which a bundler can follow.
 */
const LAUNCHER = `#!/usr/bin/env node
const { realpathSync } = process.getBuiltinModule("node:fs");
const { pathToFileURL } = process.getBuiltinModule("node:url");
const real = pathToFileURL(realpathSync.native(new URL(import.meta.url))).href;
await (real === import.meta.url ? import("./start.js") : import(new URL("start.js", real).href));
`;

/** Loads dependencies with `require`, which spares Node a search for all of their names. */
const requireDependencies = {
  name: "require-dependencies",
  resolveId(name, importer) {
    if (importer?.startsWith(REQUIRED) || IMPORTED.includes(name))
      return { id: name, external: true };
    if (name === "#platform") return resolve("src/platform/node.ts");
    const isDependency = importer !== undefined && /^[^.]|standard-decoder/.test(name);
    return isDependency ? REQUIRED + (OTHERWISE[name] ?? name) : undefined;
  },
  load(id) {
    if (!id.startsWith(REQUIRED)) return undefined;
    const name = id.slice(REQUIRED.length);
    const late = LATE[name];
    const exports = late
      ? `{ get ${late}() { return require("${name}").${late}; } }`
      : `require("${name}")`;
    return `module.exports = ${exports};`;
  },
};

export async function buildCommand() {
  await build({
    input: { start: ENTRY },
    platform: "node",
    plugins: [requireDependencies],
    output: {
      dir: "dist/cli",
      chunkFileNames: "[name].js",
      minify: true,
      codeSplitting: { groups: [{ name: "core", tags: ["$initial"], test: (id) => id !== ENTRY }] },
    },
  });
  writeFileSync("dist/cli/bin.js", LAUNCHER, { mode: 0o755 });
}
