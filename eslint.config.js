import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** The folders of src/, lowest first. Each may import only from itself and those before it. */
const LAYERS = [
  "base",
  "scalars",
  "values",
  "write",
  "objects",
  "read",
  "text",
  "stream",
  "http",
  "dom",
  "formats",
  "cli",
];

function importRules(layer) {
  const above = LAYERS.slice(LAYERS.indexOf(layer) + 1);
  const patterns = above.map((name) => ({
    regex: `^(\\.\\./)+${name}[/.]`,
    message: `${layer}/ is below ${name}/, and imports run one way.`,
  }));
  if (layer !== "cli") {
    patterns.push({ regex: "^node:", message: "The library also runs in browsers." });
    patterns.push({ regex: "^(\\.\\./)+index\\.js$", message: "Import the module itself." });
  }
  if (layer !== "dom" && layer !== "formats") {
    patterns.push({ regex: "^(xmlbuilder2|iconv-lite)$", message: "It is slow to load." });
  }
  return {
    files: [`src/${layer}/**`],
    rules: { "no-restricted-imports": ["error", { patterns }] },
  };
}

export default defineConfig(
  { ignores: ["dist/"] },
  js.configs.recommended,
  // Control characters are this project's daily business.
  { rules: { "no-control-regex": "off", eqeqeq: "error" } },
  { ignores: ["src/**"], languageOptions: { globals: globals.node } },
  { files: ["test/**/*.ts"], extends: [typescript.configs.recommended] },
  {
    files: ["src/**"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  LAYERS.map(importRules),
);
