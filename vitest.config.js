import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = fileURLToPath(new URL("src", import.meta.url));
const project = (name, include, exclude = []) => ({
  extends: true,
  test: { name, include: [include], exclude },
});

export default defineConfig({
  resolve: {
    alias: [
      { find: /^wddx$/, replacement: `${source}/index.ts` },
      { find: /^wddx\/(.+)$/, replacement: `${source}/$1.ts` },
    ],
  },
  test: {
    testTimeout: 60_000,
    hookTimeout: 300_000,
    setupFiles: ["test/support/setup.ts"],
    projects: [
      project("library", "test/**/*.test.ts", ["test/browser/**", "test/package/**"]),
      project("browser", "test/browser/*.test.ts"),
      project("package", "test/package/*.test.ts"),
    ],
  },
});
