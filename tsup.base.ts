import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import type { Plugin } from "esbuild";
import type { Options } from "tsup";

/** Builds a library for `import` and `require`. Private packages are bundled into it. */
export function library(): Options {
  const node = "src/node/index.ts";
  return {
    entry: { index: "src/index.ts", ...(existsSync(node) && { node }) },
    format: ["esm", "cjs"],
    target: "es2022",
    dts: true,
    clean: true,
    removeNodeProtocol: false,
    esbuildPlugins: [assetImports],
  };
}

/** Builds a command as one executable file. CommonJS starts faster than an ES module. */
export function command(name: string): Options {
  return {
    entry: { [name]: "src/main.ts" },
    format: "cjs",
    target: "node20",
    splitting: false,
    minifyWhitespace: true,
    minifySyntax: true,
    removeNodeProtocol: false,
    esbuildPlugins: [assetImports, bundledLicences],
  };
}

/** Embeds files as Vite, and so vitest, does: `?raw` imports the text and `?inline` a data URL. */
const assetImports: Plugin = {
  name: "asset-imports",
  setup(build) {
    build.onLoad({ filter: /\.(js|css|md|woff2)$|LICENSE$/ }, ({ path, suffix }) => {
      if (suffix === "") return undefined;
      return { loader: suffix === "?raw" ? "text" : "dataurl", contents: readFileSync(path) };
    });
  },
};

/** Puts the licence of each outside package in a bundle into a file beside it. */
const bundledLicences: Plugin = {
  name: "bundled-licences",
  setup(build) {
    build.initialOptions.metafile = true;
    build.onEnd(({ metafile }) => {
      const folders = Object.keys(metafile?.inputs ?? {}).flatMap(
        (path) => /[^:]*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
      );
      const notices = [...new Set(folders)].sort().map((folder) => {
        const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
        const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
        return `${name} ${version}\n\n${readFileSync(`${folder}/${licence}`, "utf8")}`;
      });
      if (notices.length === 0) return;
      mkdirSync("dist", { recursive: true });
      writeFileSync("dist/bundled-licences.txt", notices.join("\n---\n\n"));
    });
  },
};
