import { relative } from "node:path";
import { brotliCompressSync } from "node:zlib";
import { build, type Metafile, type Plugin } from "esbuild";
import { assetImports } from "./asset-imports";
import { pageImports } from "./page-imports";

const NAMESPACE = "deferred";
const PARAMETERS = '"module", "exports", "require", "__filename"';
const LEAST_PACKED_LENGTH = 100_000;

/**
 * Bundles what each `import()` loads by itself, and embeds it as text that is compiled on first
 * use. Node parses all the code in a file before it runs any, and most of a command's (the YAML
 * parser, the source compiler, the viewer) is not needed in a given run. A module that both sides import
 * is there twice, which is safe as the libraries keep no state.
 */
export const deferImports: Plugin = {
  name: "defer-imports",
  setup(outer) {
    const inputs: Metafile["inputs"] = {};

    outer.onResolve({ filter: /./ }, async ({ kind, path, resolveDir }) => {
      if (kind !== "dynamic-import" || path.startsWith("node:")) return undefined;
      const found = await outer.resolve(path, { kind: "import-statement", resolveDir });
      // The path shows in the bundle, which should be the same wherever it is built.
      return { errors: found.errors, path: relative(".", found.path), namespace: NAMESPACE };
    });

    outer.onLoad({ filter: /./, namespace: NAMESPACE }, async ({ path }) => {
      const { outputFiles, metafile } = await build({
        entryPoints: [path],
        bundle: true,
        platform: "node",
        target: outer.initialOptions.target,
        minify: true,
        plugins: [assetImports, pageImports],
        metafile: true,
        write: false,
      });
      Object.assign(inputs, metafile.inputs);
      const code = embed(outputFiles[0].text);
      return {
        contents: `new Function(${PARAMETERS}, ${code})(module, exports, require, __filename)`,
      };
    });

    // The list of bundled licences is made from these.
    outer.onEnd(({ metafile }) => {
      Object.assign(metafile?.inputs ?? {}, inputs);
    });
  },
};

/** An expression that gives this text. Even a string must be scanned, so a long one is packed. */
function embed(text: string): string {
  if (text.length < LEAST_PACKED_LENGTH) return JSON.stringify(text);
  const packed = brotliCompressSync(text).toString("base64");
  return `require("node:zlib").brotliDecompressSync(Buffer.from("${packed}", "base64")).toString()`;
}
