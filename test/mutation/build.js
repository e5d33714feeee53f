// Builds the library and the command from the mutated source, in Stryker's copy of the project.
import { readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { buildCommand } from "../../scripts/build-command.js";

const START = "dist/cli/start.js";

/**
 * Runs at the start of the command. The command has its own thread or process, so it logs the
 * mutants that it reaches to a file, which `setup.js` reads after each test.
 */
function logMutantsReached(log) {
  const { appendFileSync } = process.getBuiltinModule("node:fs");
  const logFirstHit = (hits, id, count) => {
    if (count === 1 && log) appendFileSync(log, `${id}\n`);
    return Reflect.set(hits, id, count);
  };
  globalThis.__stryker__ = { mutantCoverage: { static: new Proxy({}, { set: logFirstHit }) } };
}

await build({ entryPoints: ["src/**/*.ts"], outdir: "dist", target: "es2022" });
// The command's bundle has files with the names of modules, so tests import those from another folder.
await build({ entryPoints: ["src/cli/**/*.ts"], outdir: "dist/cli-modules", target: "es2022" });
await buildCommand();
writeFileSync("dist/cli/log-mutants.js", `(${logMutantsReached})(process.env.WDDX_MUTANT_LOG);`);
writeFileSync(START, `import "./log-mutants.js";\n${readFileSync(START, "utf8")}`);
