// Runs the tests on a seeded sample of mutants, and lists those that no test fails on.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { Stryker } from "@stryker-mutator/core";
import { AREAS } from "./areas.js";
import { operandsIn, testOperands } from "./operands.js";
import { keyOf, mutantsIn, sample } from "./sample.js";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: "string", default: "1" },
    count: { type: "string", default: "100" },
    operands: { type: "boolean", default: false },
    survivors: { type: "boolean", default: false },
  },
});
const areas = positionals.length > 0 ? positionals : Object.keys(AREAS);
if (!areas.every((name) => Object.hasOwn(AREAS, name))) {
  console.error(`The areas are ${Object.keys(AREAS).join(", ")}.`);
  process.exit(2);
}

process.chdir(fileURLToPath(new URL("../..", import.meta.url)));
process.env.WDDX_AREAS = areas.join(",");
const OUTPUT = "test/mutation/output";
const resultsFile = `${OUTPUT}/${areas.join("-")}-${flags.seed}${flags.operands ? "-operands" : ""}.json`;
const isCaught = ({ status }) => status !== "Survived" && status !== "NoCoverage";

const [find, tryAll] = flags.operands ? [operandsIn, testOperands] : [mutantsIn, testMutants];
const all = await find(areas.flatMap((name) => AREAS[name].source));
const chosen = flags.survivors ? earlierSurvivors() : sample(all, flags.seed, Number(flags.count));
const results = await tryAll(chosen);
mkdirSync(OUTPUT, { recursive: true });
if (!flags.survivors) writeFileSync(resultsFile, JSON.stringify(results));
printResults(results);

function earlierSurvivors() {
  const earlier = JSON.parse(readFileSync(resultsFile, "utf8"));
  const keys = earlier.filter((result) => !isCaught(result)).map(keyOf);
  return all.filter((mutant) => keys.includes(keyOf(mutant)));
}

async function testMutants(mutants) {
  const rangeOf = ({ fileName, location: { start, end } }) =>
    `${fileName}:${start.line + 1}:${start.column}-${end.line + 1}:${end.column}`;
  const sampleKeys = mutants.map(keyOf);
  const stryker = new Stryker({
    mutate: mutants.map(rangeOf),
    sampleKeys,
    plugins: ["./test/mutation/sample-runner.js"],
    testRunner: "vitest",
    vitest: { configFile: "test/mutation/vitest.config.js", related: false },
    buildCommand: "node test/mutation/build.js",
    ignorePatterns: [OUTPUT, "/dist/cjs", "*.d.ts"],
    disableTypeChecks: false,
    concurrency: 1,
    // A timeout counts as caught, so a busy machine must not cause one.
    timeoutMS: 30_000,
    reporters: ["progress"],
    warnings: false,
  });
  // Results count lines and columns from 1, where mutants count from 0.
  const fromZero = ({ line, column }) => ({ line: line - 1, column: column - 1 });
  return (await stryker.runMutationTest())
    .map(({ location: { start, end }, ...result }) => ({
      ...result,
      location: { start: fromZero(start), end: fromZero(end) },
    }))
    .filter((result) => sampleKeys.includes(keyOf(result)));
}

function printResults(results) {
  for (const { status, fileName, location, replacement } of results.filter(
    ({ status }) => status !== "Killed",
  )) {
    const { start, end } = location;
    const lines = readFileSync(fileName, "utf8").split("\n");
    const original = lines[start.line].slice(
      start.column,
      end.line > start.line ? undefined : end.column,
    );
    console.log(`${relative(".", fileName)}:${start.line + 1}:${start.column + 1} ${status}`);
    console.log(`  - ${original}\n  + ${replacement.replace(/\s+/g, " ")}`);
  }
  const counts = {};
  for (const { status } of results) counts[status] = (counts[status] ?? 0) + 1;
  const caught = results.filter(isCaught).length;
  console.log(`Caught ${caught} of ${results.length}, out of ${all.length} possible.`, counts);
}
