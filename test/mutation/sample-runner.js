// Stryker takes ranges of source, and makes every mutant inside a range. This plugin is Stryker's
// Vitest runner, except that it passes over the mutants that are not in the sample.
import * as vitest from "@stryker-mutator/vitest-runner";
import { keyOf } from "./sample.js";

const [plugin] = vitest.strykerPlugins;
const NOT_RUN = { status: "killed", killedBy: [], failureMessage: "", nrOfTests: 0 };

function createRunner(injector, { sampleKeys }) {
  const runner = plugin.factory(injector);
  const run = runner.mutantRun.bind(runner);
  runner.mutantRun = async (options) =>
    sampleKeys.includes(keyOf(options.activeMutant)) ? run(options) : NOT_RUN;
  return runner;
}
createRunner.inject = ["$injector", "options"];

export const strykerPlugins = [{ ...plugin, factory: createRunner }];
export const strykerValidationSchema = {
  properties: { ...vitest.strykerValidationSchema.properties, sampleKeys: { type: "array" } },
};
