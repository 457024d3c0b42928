import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { expect, test } from "vitest";

async function bundle(names: string): Promise<string> {
  const { outputFiles } = await build({
    stdin: {
      contents: `export { ${names} } from "./dist/index.js"`,
      resolveDir: fileURLToPath(new URL("../packages/fdt", import.meta.url)),
    },
    tsconfigRaw: {},
    bundle: true,
    format: "esm",
    packages: "external",
    write: false,
    logLevel: "silent",
  });
  return outputFiles[0]!.text;
}

test("a program that only reads a blob bundles none of the rest", async () => {
  // A word of each part: the compiler, the decompiler, lists, overlays, comparing and trimming.
  const words = ["/dts-v1/", "microvolt", "#clock-cells", "__fixups__", "FNV-1a", "bootph-all"];
  const wordsIn = (code: string) => words.filter((word) => code.includes(word));
  expect(wordsIn(await bundle("readBlob, findNode, readU32s, readReg"))).toEqual([]);
  expect(wordsIn(await bundle("compileSource, diffTrees, filterTree"))).toEqual(words);
});
