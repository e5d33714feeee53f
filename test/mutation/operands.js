// Mutants that drop one operand of `&&` or `||`. Stryker does that only if the operand is a
// comparison, so these are made here, in a copy of the project.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import ts from "typescript";
import { sourcesIn } from "./sample.js";

/** For each operator, the value of an operand that has no effect. */
const NEUTRAL = { "&&": "true", "||": "false" };
const NOT_COPIED = /(?:^|\/)(?:node_modules|\.git|\.stryker-tmp)$/;
const TIME_LIMIT = 600_000;

/** Every operand in these folders, in the form of Stryker's mutants. */
export function operandsIn(folders) {
  const operatorOf = (node) => ts.isBinaryExpression(node) && node.operatorToken.getText();
  return sourcesIn(folders).flatMap(({ name: fileName, content }) => {
    const file = ts.createSourceFile(fileName, content, ts.ScriptTarget.Latest, true);
    const placeOf = (offset) => {
      const { line, character } = file.getLineAndCharacterOfPosition(offset);
      return { line, column: character, offset };
    };
    const found = [];
    const visit = (node) => {
      const operator = operatorOf(node);
      const replacement = NEUTRAL[operator];
      for (const side of replacement ? [node.left, node.right] : []) {
        const location = { start: placeOf(side.getStart()), end: placeOf(side.end) };
        if (operatorOf(side) !== operator) found.push({ fileName, location, replacement });
      }
      ts.forEachChild(node, visit);
    };
    visit(file);
    return found;
  });
}

/** Runs the tests once for each mutant, and returns the mutants with their `status`. */
export function testOperands(mutants) {
  const cwd = mkdtempSync(join(tmpdir(), "wddx-mutants-"));
  const runTests = (dropped, stdio) => {
    const vitest = [
      "node_modules/vitest/vitest.mjs",
      "run",
      "-c",
      "test/mutation/vitest.config.js",
    ];
    const args = [...vitest, "--bail=1", "--maxWorkers=1", "--testTimeout=120000"];
    const env = { ...process.env, WDDX_DROPPED: dropped };
    return spawnSync(process.execPath, args, { cwd, env, stdio, timeout: TIME_LIMIT });
  };
  try {
    cpSync(".", cwd, { recursive: true, filter: (path) => !NOT_COPIED.test(path) });
    symlinkSync(resolve("node_modules"), join(cwd, "node_modules"));
    for (const name of new Set(mutants.map(({ fileName }) => fileName)))
      writeFileSync(join(cwd, name), withSwitches(name, mutants));
    execFileSync(process.execPath, ["test/mutation/build.js"], { cwd });
    if (runTests("", "inherit").status !== 0) throw new Error("The tests fail without a mutant.");
    return mutants.map((mutant, id) => {
      const { error, status: code } = runTests(String(id), "ignore");
      const status = error ? "Timeout" : code === 0 ? "Survived" : "Killed";
      console.error(`${id + 1} of ${mutants.length}: ${status}`);
      return { ...mutant, status };
    });
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** A file's source, in which WDDX_DROPPED turns on the mutant with that index. */
function withSwitches(name, mutants) {
  const insertions = mutants.flatMap(({ fileName, location: { start, end }, replacement }, id) =>
    fileName === name
      ? [
          [start.offset, `(DROPPED === "${id}" ? ${replacement} : `, end.offset],
          [end.offset, ")", 0],
        ]
      : [],
  );
  // Inserting from the end keeps the offsets right. At one offset, an inner operand goes first.
  const source = insertions
    .sort((a, b) => b[0] - a[0] || a[2] - b[2])
    .reduce(
      (text, [at, added]) => text.slice(0, at) + added + text.slice(at),
      readFileSync(name, "utf8"),
    );
  return `const { WDDX_DROPPED: DROPPED } = process.env;\n${source}`;
}
