import { readFileSync } from "node:fs";
import type { Plugin } from "esbuild";

/** Embeds files as Vite, and so vitest, does: `?raw` imports the text and `?inline` a data URL. */
export const assetImports: Plugin = {
  name: "asset-imports",
  setup(build) {
    build.onLoad({ filter: /\.(js|css|md|woff2)$|LICENSE$/ }, ({ path, suffix }) => {
      if (suffix === "") return undefined;
      return { loader: suffix === "?raw" ? "text" : "dataurl", contents: readFileSync(path) };
    });
  },
};
