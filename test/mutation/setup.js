// Lets the tests that run the built command take part in mutation testing. See `build.js`.
import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { afterEach, beforeEach, inject } from "vitest";
import { SKIPPED_TESTS } from "./areas.js";

beforeEach(({ task, skip }) => skip(SKIPPED_TESTS.test(task.name)));

if (inject("mode") === "mutant") {
  // Mutated code reads this variable, and threads and processes inherit it.
  process.env.__STRYKER_ACTIVE_MUTANT__ = inject("activeMutant");
} else if (inject("mode") === "dry-run") {
  const log = (process.env.WDDX_MUTANT_LOG = resolve("mutants-reached.log"));
  beforeEach(() => writeFileSync(log, ""));
  afterEach(() => {
    const stryker = globalThis.__stryker__;
    stryker.mutantCoverage ??= { static: {}, perTest: {} };
    const hits = (stryker.mutantCoverage.perTest[stryker.currentTestId] ??= {});
    for (const id of readFileSync(log, "utf8").match(/\d+/g) ?? []) hits[id] ??= 1;
  });
}
