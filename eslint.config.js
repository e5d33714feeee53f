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
  "schema",
  "text",
  "stream",
  "dom",
  "compat",
  "formats",
  "inspect",
  "convert",
  "edit",
  "embedded",
  "http",
  "web",
];

/** What the command may use of the library besides its entry points. */
const FOR_THE_COMMAND = [
  // Joining output, and wording messages for a terminal.
  "base/(bytes|listeners|path|printable|suggestions|wording)",
  // Keeping within the limits of V8.
  "base/(limits|strings)",
  // Calls that may fail, and calls to another thread.
  "base/(attempt|remote-calls)",
  // The choices of flags.
  "convert/file-kinds",
  "formats/table",
  "write/dialects",
  // The work of each command, on bytes.
  "inspect/(changed-parts|diff|literal|parse-path|value-info|walk)",
  "convert/(convert|feature-scanner|inspect|load|options|source|unpack)",
  "edit/(edit-file|typed-text)",
  "embedded/(all|migrate|find/reader|rewrite/summary|scan/place)",
];

function importRules(layer) {
  const above = [...LAYERS.slice(LAYERS.indexOf(layer) + 1), "cli"];
  const patterns = above.map((name) => ({
    regex: `^(\\.\\./)+${name}[/.]`,
    message: `${layer}/ is below ${name}/, and imports run one way.`,
  }));
  patterns.push({ regex: "^node:", message: "The library also runs in browsers." });
  patterns.push({ regex: "^(\\.\\./)+index\\.js$", message: "Import the module itself." });
  if (layer !== "dom") patterns.push({ regex: "^xmlbuilder2$", message: "It is slow to load." });
  return restrict(layer, patterns);
}

function restrict(folder, patterns) {
  // The rule for imports does not see `import()`.
  const onDemand = patterns.map(({ regex, message }) => ({
    selector: `ImportExpression[source.value=/${regex.replaceAll("/", "\\x2f")}/]`,
    message,
  }));
  return {
    files: [`src/${folder}/**`],
    rules: {
      "no-restricted-imports": ["error", { patterns }],
      "no-restricted-syntax": ["error", ...onDemand],
    },
  };
}

const commandRules = restrict("cli", [
  {
    regex: `^(\\.\\./)+(?!(${FOR_THE_COMMAND.join("|")})\\.js$)(${LAYERS.join("|")})/`,
    message: "The command keeps to flags, files and the terminal. Use an entry point.",
  },
]);

export default defineConfig(
  { ignores: ["dist/", ".stryker-tmp/"] },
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
  commandRules,
);
