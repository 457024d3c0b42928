import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Options } from "tsup";
import { assetImports } from "./scripts/bundling/asset-imports";
import { bundledLicences } from "./scripts/bundling/bundled-licences";
import { withCachedStart } from "./scripts/bundling/cached-start";
import { codesIn, defineCodes } from "./scripts/bundling/diagnostic-codes";
import { pageImports } from "./scripts/bundling/page-imports";

/** Builds a library for `import` and `require`. Private packages are bundled into it. */
export function library(): Options {
  const node = "src/node/index.ts";
  return {
    entry: { index: "src/index.ts", ...(existsSync(node) && { node }) },
    format: ["esm", "cjs"],
    target: "es2022",
    dts: {
      compilerOptions: {
        // `pnpm typecheck` checks the types, and isolated declarations need none of Node's to be printed.
        noCheck: true,
        types: [],
        // Users cannot install a private package, so its types are copied in, as its code is.
        paths: { "@ub/text": [resolve("../text/src/index.ts")] },
      },
    },
    clean: true,
    removeNodeProtocol: false,
    esbuildPlugins: [assetImports, pageImports, bundledLicences],
  };
}

/** Builds a command as one executable file. CommonJS starts faster than an ES module. */
export function command(name: string): Options {
  return {
    entry: { [name]: "src/main.ts" },
    format: "cjs",
    target: "node20",
    splitting: false,
    minify: true,
    define: defineCodes(codesIn("../../docs/diagnostics.md")),
    removeNodeProtocol: false,
    esbuildPlugins: [assetImports, pageImports, bundledLicences],
    esbuildOptions(options) {
      // A script from `node:vm` has no `import()`, and `require` is sooner done.
      options.supported = { ...options.supported, "dynamic-import": false };
    },
    plugins: [
      {
        name: "cached-start",
        renderChunk: (code) => ({ code: withCachedStart(name, code, resolve("../..")) }),
      },
    ],
  };
}
