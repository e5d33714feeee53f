import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { ROOT } from "../support/cli.js";

const EXAMPLE = join(ROOT, "examples/orders-app.ts");
const TYPES = join(ROOT, "test/package/schema-types.mts");
const blocksOf = (page) =>
  [...readFileSync(join(ROOT, page), "utf8").matchAll(/^```ts.*?\n(.*?)^```/gms)].map(
    ([, code], index) => [join(ROOT, `${page}.${index + 1}.mts`), code],
  );

test("the examples of the guides compile in strict TypeScript", { timeout: 120_000 }, () => {
  const guides = readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md"));
  const sources = new Map([
    ...blocksOf("README.md"),
    [EXAMPLE, readFileSync(EXAMPLE, "utf8")],
    [TYPES, readFileSync(TYPES, "utf8")],
    ...guides.flatMap((name) => blocksOf(`docs/${name}`)),
  ]);
  expect(sources.size).toBeGreaterThan(40);
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    types: ["node"],
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (file) => sources.get(file) ?? ts.sys.readFile(file);
  const program = ts.createProgram([...sources.keys()], options, host);
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host)).toBe("");
});
