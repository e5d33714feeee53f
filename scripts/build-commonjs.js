// Makes dist/cjs/ from the ES modules, for Jest and for TypeScript in CommonJS projects. Node itself
// takes the ES modules even for `require`, so that a process has one copy of each class.
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { build } from "esbuild";

const FOLDER = "dist/cjs";
/** Dependencies that come only as ES modules, with the packages that they are from. */
const INLINED = {
  "@exodus/bytes/encoding.js": "@exodus/bytes",
  "@exodus/bytes/single-byte.js": "@exodus/bytes",
  "entities/decode": "entities",
};
const SETTINGS = { format: "cjs", platform: "node", supported: { "dynamic-import": false } };
// jsdom hides these globals.
const TEXT_CODECS = Object.fromEntries(
  ["TextDecoder", "TextEncoder"].flatMap((name) => [
    [name, `nodeUtil.${name}`],
    [`globalThis.${name}`, `nodeUtil.${name}`],
  ]),
);
const READABLE_STREAM = '(globalThis.ReadableStream ?? require("node:stream/web").ReadableStream)';

const copyOf = (name) =>
  join(FOLDER, "vendor", `${name.replace(/^@|\.js$/g, "").replaceAll("/", "-")}.js`);

export async function buildCommonJs() {
  const files = readdirSync("dist", { recursive: true });
  const modules = files.filter((file) => file.endsWith(".js")).map((file) => join("dist", file));
  await build({ ...SETTINGS, entryPoints: modules, outdir: FOLDER });
  for (const file of files.filter((name) => /\.(?:d\.c?ts|cjs)$/.test(name)))
    cpSync(join("dist", file), join(FOLDER, file));
  writeFileSync(join(FOLDER, "package.json"), '{ "type": "commonjs" }\n');

  for (const [name, from] of Object.entries(INLINED)) {
    const licence = readFileSync(join("node_modules", from, "LICENSE"), "utf8");
    const stdin = { contents: `export * from "${name}";`, resolveDir: "." };
    await build({
      ...SETTINGS,
      stdin,
      outfile: copyOf(name),
      bundle: true,
      minify: true,
      define: TEXT_CODECS,
      banner: { js: `/*\n${licence}*/\n"use strict";\nconst nodeUtil = require("node:util");` },
    });
  }

  // Node's primitives even under jsdom, which claims to be a browser but lacks `TextEncoder`.
  const targets = {
    "#platform": join(FOLDER, "platform/node.js"),
    "#encodings": copyOf("@exodus/bytes/encoding.js"),
    ...Object.fromEntries(Object.keys(INLINED).map((name) => [name, copyOf(name)])),
  };
  for (const file of files
    .filter((name) => /\.c?js$/.test(name))
    .map((name) => join(FOLDER, name))) {
    const code = readFileSync(file, "utf8").replace(/require\("([^"]+)"\)/g, (call, name) => {
      return name in targets
        ? `require("./${relative(dirname(file), targets[name]).replaceAll("\\", "/")}")`
        : call;
    });
    writeFileSync(file, code.replaceAll("new ReadableStream(", `new ${READABLE_STREAM}(`));
  }
}
