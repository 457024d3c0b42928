import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build, type Metafile, type Plugin } from "esbuild";
import { joinNotices, noticesOf } from "./bundled-licences.ts";

const SUFFIX = "?page";

/** Bundles a page's browser code, and gives the module that asset-imports.d.ts describes. */
async function bundlePage(entry: string): Promise<{ code: string; inputs: Metafile["inputs"] }> {
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    target: ["chrome110", "firefox115", "safari16.4"],
    legalComments: "none",
    outdir: "page",
    metafile: true,
    write: false,
  });
  // What is only looked at on the way to an export is not in the page.
  const used = Object.values(metafile.outputs).flatMap(({ inputs }) =>
    Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0),
  );
  const [script, style] = [".js", ".css"].map((ending) => {
    const { text } = outputFiles.find(({ path }) => path.endsWith(ending))!;
    return { text, hash: `sha256-${createHash("sha256").update(text).digest("base64")}` };
  });
  const own = `@ub tools (MIT)\n\n${readFileSync(ownLicence(entry), "utf8")}`;
  const notices = joinNotices([own, ...noticesOf(used)]);
  return {
    code: `export default ${JSON.stringify({ script, style, notices })};`,
    inputs: Object.fromEntries(used.map((path) => [path, metafile.inputs[path]])),
  };
}

function ownLicence(below: string): string {
  const folder = dirname(below);
  const path = join(folder, "LICENSE");
  return existsSync(path) || folder === below ? path : ownLicence(folder);
}

/** Makes `import page from "./main.ts?page"` work in a build. */
export const pageImports: Plugin = {
  name: "page-imports",
  setup(outer) {
    const embedded: Metafile["inputs"] = {};
    outer.onLoad({ filter: /\.ts$/ }, async ({ path, suffix }) => {
      if (suffix !== SUFFIX) return undefined;
      const { code, inputs } = await bundlePage(path);
      Object.assign(embedded, inputs);
      return { contents: code };
    });
    // The list of bundled licences is made from these.
    outer.onEnd(({ metafile }) => {
      Object.assign(metafile?.inputs ?? {}, embedded);
    });
  },
};

/** The same for vitest. */
export const pageImportsInTests = {
  name: "page-imports",
  enforce: "pre",
  async load(id: string): Promise<string | undefined> {
    return id.endsWith(SUFFIX) ? (await bundlePage(id.slice(0, -SUFFIX.length))).code : undefined;
  },
} as const;
