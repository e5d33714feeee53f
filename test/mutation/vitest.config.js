// The tests of the areas that `run.js` names in WDDX_AREAS, set up to fail early.
import { resolve } from "node:path";
import { BaseSequencer } from "vitest/node";
import base from "../../vitest.config.js";
import { AREAS } from "./areas.js";

const prefixes = process.env.WDDX_AREAS.split(",").flatMap((name) => AREAS[name].tests);
const rankOf = ({ moduleId }) => prefixes.findIndex((prefix) => moduleId.includes(prefix));

class InListedOrder extends BaseSequencer {
  async sort(files) {
    return files.toSorted((a, b) => rankOf(a) - rankOf(b) || a.moduleId.localeCompare(b.moduleId));
  }
}

// Stryker asks for threads, but the tests of the command call `process.chdir`, which needs a process.
const inProcesses = {
  name: "in-processes",
  configureVitest: ({ project }) => void (project.config.pool = "forks"),
};

export default {
  plugins: [inProcesses],
  resolve: {
    // The tests start anew for each mutant, and Node loads the build much faster than Vite the source.
    alias: [
      { find: /^wddx$/, replacement: resolve("dist/index.js") },
      { find: /^(?:\.\.\/)+src\/cli\/(.+)$/, replacement: resolve("dist/cli-modules/$1") },
      { find: /^(?:wddx|(?:\.\.\/)+src)\/(.+?)(?:\.js)?$/, replacement: resolve("dist/$1.js") },
    ],
  },
  test: {
    include: prefixes.map((prefix) => `${prefix}*.test.ts`),
    setupFiles: [...base.test.setupFiles, "test/mutation/setup.js"],
    sequence: { sequencer: InListedOrder },
    server: { deps: { external: [/\/dist\//] } },
    isolate: false,
    testTimeout: 12_000,
    // Property tests would take most of the time, so they try only a few cases.
    env: { WDDX_RUNS: "10", NODE_EXTRA_CA_CERTS: "" },
  },
};
