import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/cli.js";

const files = readdirSync(join(ROOT, "src"), { recursive: true }).filter((name) =>
  /\.tsx?$/.test(name),
);
const source = (file) => readFileSync(join(ROOT, "src", file), "utf8");

test("no module imports itself, however indirectly", () => {
  const importsOf = (file) =>
    [...source(file).matchAll(/(?:from |import\()"(\.[^"]+)\.js"/g)].map(([, path]) =>
      files.find((other) => other.replace(/\.tsx?$/, "") === join(dirname(file), path)),
    );
  const waiting = new Map(files.map((file) => [file, importsOf(file)]));
  // Whatever can never be loaded after all that it imports is in a cycle, or depends on one.
  for (let before = 0; before !== waiting.size;) {
    before = waiting.size;
    for (const [file, imports] of waiting)
      if (!imports.some((other) => waiting.has(other))) waiting.delete(file);
  }
  expect([...waiting.keys()]).toEqual([]);
});

test("every export has a doc comment", () => {
  const undocumented = files.flatMap((file) => {
    const exports = [
      ...source(file).matchAll(
        /(.*)\nexport (?:async |abstract )?(?:class|function\*?|const|interface|type) (\w+)/g,
      ),
    ];
    const documented = new Set(
      exports.filter(([, above]) => above.endsWith("*/")).map(([, , name]) => name),
    );
    return exports.map(([, , name]) => name).filter((name) => !documented.has(name));
  });
  expect(undocumented).toEqual([]);
});
