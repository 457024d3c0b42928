import { readFileSync } from "node:fs";
import type { Plugin } from "esbuild";

/** Embeds files as Vite, and so vitest, does: `?raw` imports the text. */
export const assetImports: Plugin = {
  name: "asset-imports",
  setup(build) {
    build.onLoad({ filter: /\.(js|css)$/ }, ({ path, suffix }) => {
      if (suffix !== "?raw") return undefined;
      return { loader: "text", contents: readFileSync(path) };
    });
  },
};
