// Makes dist/web.html: the page, with its worker, as one file that can load nothing else.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const packages = new Set();

async function bundle(entry, define) {
  const settings = { bundle: true, minify: true, write: false, metafile: true, define };
  const { outputFiles, metafile } = await build({ entryPoints: [entry], ...settings });
  for (const input of Object.keys(metafile.inputs))
    packages.add(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input)?.[0]);
  return outputFiles[0].text;
}

/** The page is passed on by itself, so it carries the licence of each package inside it. */
function licences() {
  const notices = [".", ...packages].filter(Boolean).map((folder) => {
    const { name, license, author } = JSON.parse(
      readFileSync(join(folder, "package.json"), "utf8"),
    );
    const file = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    const text = file
      ? readFileSync(join(folder, file), "utf8")
      : `${license} licence. ${author}\n`;
    return `${name}\n\n${text}`;
  });
  return notices.join("\n").replace(/--+/g, "-");
}

const hashOf = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

export async function buildPage() {
  const { INPUT_FORMATS } = await import("../dist/formats/table.js");
  const { VALUE_TYPES } = await import("../dist/edit/typed-text.js");
  const builtIn = {
    inputFormats: INPUT_FORMATS,
    scalarTypes: VALUE_TYPES.filter((type) => type !== "json"),
    example: readFileSync("examples/orders.wddx", "utf8"),
  };
  const worker = gzipSync(await bundle("src/web/worker/main.ts"), { level: 9 }).toString("base64");
  const script = await bundle("src/web/ui/main.tsx", { BUILT_IN: JSON.stringify(builtIn) });
  const style = await bundle("src/web/style.css");
  const policy = `default-src 'none'; script-src ${hashOf(script)}; style-src ${hashOf(style)}; worker-src blob:; base-uri 'none'; form-action 'none'`;
  writeFileSync(
    "dist/web.html",
    `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>wddx</title>
<style>${style}</style>
</head>
<body>
<div id="app"></div>
<noscript>This page needs JavaScript. It reads your data here, and sends it nowhere.</noscript>
<script type="text/plain" id="worker">${worker}</script>
<!--file-->
<script>${script}</script>
<!--
${licences()}-->
</body>
</html>
`,
  );
}
