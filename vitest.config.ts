import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { pageImportsInTests } from "./scripts/bundling/page-imports.ts";
import { skipReporter } from "./scripts/skip-reporter.mjs";
import { libraries } from "./scripts/workspace.mjs";

const packages = fileURLToPath(new URL("packages", import.meta.url));

export default defineConfig({
  plugins: [pageImportsInTests],
  resolve: {
    // Tests import a package by its public name and get its source, so coverage counts real lines.
    alias: [
      { find: /^@ub\/([\w-]+)\/node$/, replacement: `${packages}/$1/src/node/index.ts` },
      { find: /^@ub\/([\w-]+)$/, replacement: `${packages}/$1/src/index.ts` },
    ],
  },
  test: {
    include: ["{apps,packages}/*/test/**/*.test.ts", "test/*.test.ts"],
    reporters: [skipReporter, "default"],
    // The commands keep caches, which are not for the home folder of whoever runs the tests.
    env: { XDG_CACHE_HOME: fileURLToPath(new URL("node_modules/.cache/tests", import.meta.url)) },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    coverage: {
      include: libraries.map(({ name }) => `packages/${name}/src/**/*.ts`),
      reporter: [["text", { skipFull: true }]],
      thresholds: Object.fromEntries(
        libraries.map(({ name }) => [`packages/${name}/src/**`, { lines: 95 }]),
      ),
    },
  },
});
