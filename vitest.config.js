import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = fileURLToPath(new URL("src", import.meta.url));
/** Settings for the two projects of `npm test`. */
const QUICK = {
  // Loading the source again for each file would take longer than most files' tests.
  isolate: false,
  // No test here uses TLS, and each new process would parse these certificates.
  env: { NODE_EXTRA_CA_CERTS: "" },
};
const project = (name, include, exclude = [], platform = "node") => ({
  extends: true,
  resolve: { alias: [{ find: "#platform", replacement: `${source}/platform/${platform}.ts` }] },
  test: {
    name,
    include: [include],
    exclude: ["**/node_modules/**", ...exclude],
    ...(["library", "portable"].includes(name) && QUICK),
  },
});

export default defineConfig({
  resolve: {
    alias: [
      // Vite does not compile TypeScript's CommonJS, so this one module comes from the build.
      {
        find: "./standard-decoder.cjs",
        replacement: `${source}/../dist/platform/standard-decoder.cjs`,
      },
      { find: /^wddx$/, replacement: `${source}/index.ts` },
      { find: /^wddx\/(.+)$/, replacement: `${source}/$1.ts` },
    ],
  },
  test: {
    // The default leaves one core to the runner, which is idle most of the time.
    maxWorkers: "100%",
    testTimeout: 60_000,
    hookTimeout: 300_000,
    setupFiles: ["test/support/setup.ts"],
    projects: [
      project("library", "test/**/*.test.ts", [
        "test/{browser,package,processes,servers}/**",
        "test/cli/memory.test.ts",
      ]),
      // The same tests on the primitives that browsers get.
      project(
        "portable",
        "test/{round-trip,read/{lanes,mutation,vectors},write/{bytes,stringify}}.test.ts",
        [],
        "portable",
      ),
      project("browser", "test/browser/*.test.ts"),
      project("processes", "test/{processes/*,cli/memory}.test.ts"),
      project("package", "test/package/*.test.ts"),
      project("servers", "test/servers/*.test.ts"),
    ],
  },
});
