// Each bundle is made again here with none of the build's plugins, to learn what it holds.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runOk, scratchFolder } from "@ub/testing";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { bundledLicences } from "../scripts/bundling/bundled-licences";
import { apps, commands, libraries, root } from "../scripts/workspace.mjs";

const MAY_SHIP = /^(MIT|ISC|0BSD|BSD-[23]-Clause)$/;

/** The outside packages that have code in a bundle of some files. */
async function packagesIn(entryPoints, options = {}) {
  const { metafile } = await build({
    entryPoints: entryPoints.filter((path) => existsSync(path)),
    absWorkingDir: root,
    bundle: true,
    platform: "node",
    format: "esm",
    plugins: [embeddedFiles],
    outdir: "unused",
    write: false,
    metafile: true,
    ...options,
  });
  const paths = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
  const folders = paths.flatMap((path) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  return [...new Set(folders)].map((folder) => join(root, folder));
}

const embeddedFiles = {
  name: "embedded-files",
  setup(bundle) {
    bundle.onLoad({ filter: /\.(ts|js|css)$/ }, ({ path, suffix }) => {
      if (suffix === "") return undefined;
      const code = suffix === "?page" ? readFileSync(path, "utf8") : "";
      return { contents: `${code}\nexport default "";`, loader: "ts" };
    });
    // In a page, `events` is a package and no part of Node.
    bundle.onResolve({ filter: /^events$/ }, ({ resolveDir }) =>
      bundle.resolve("events/events.js", { resolveDir, kind: "import-statement" }),
    );
  },
};

function expectNotices(text, folders) {
  for (const folder of folders) {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    expect(license, name).toMatch(MAY_SHIP);
    const file = readdirSync(folder).find((one) => /^licen[cs]e/i.test(one));
    const notice = readFileSync(join(folder, file), "utf8").trim();
    expect(text).toContain(`${name} ${version} (${license})\n\n${notice}`);
  }
}

test.each([...apps, ...libraries])("$name has the notices of all that it bundles", async (one) => {
  const entries = ["main.ts", "index.ts", "node/index.ts"].map((name) =>
    join(one.folder, "src", name),
  );
  const external = Object.keys(one.manifest.dependencies ?? {});
  const folders = await packagesIn(entries, { external });
  const path = join(one.folder, "dist/third-party-notices.txt");
  expectNotices(existsSync(path) ? readFileSync(path, "utf8") : "", folders);
  if (one.name === "proftool") expect(folders.join()).toContain("flame-chart-js");
});

test("a page has the notices of its script, ours among them", async () => {
  const cwd = join(root, "examples/trace");
  const { stdout } = runOk(commands.proftool, ["view", "-t", "boot.trace", "-o", "-"], { cwd });
  const text = /id="licences" hidden>(.*?)<\/pre>/s
    .exec(stdout)[1]
    .replace(/&(lt|gt|amp);/g, (_, name) => ({ lt: "<", gt: ">", amp: "&" })[name]);
  const folders = await packagesIn([join(root, "packages/trace-view/browser/main.ts")]);
  expect(folders.join()).toContain("flame-chart-js");
  expectNotices(text, folders);
  expect(text).toContain(readFileSync(join(root, "LICENSE"), "utf8"));
});

test.for([
  ["LGPL-2.1", "", "LICENSE", "its licence, LGPL-2.1, is none of"],
  [undefined, "", "LICENSE", "its licence, undefined, is none of"],
  ["MIT", "", "README", "it has no licence file"],
  ["MIT", "// GNU Library General Public License", "LICENSE", "names a copyleft licence"],
])("the build fails on %s, %j, %s", async ([license, comment, file, words]) => {
  const folder = scratchFolder({
    "main.js": 'import "theirs";',
    "node_modules/theirs/package.json": JSON.stringify({ name: "theirs", version: "1", license }),
    "node_modules/theirs/index.js": `${comment}\nalert();`,
    [`node_modules/theirs/${file}`]: "Terms.",
  });
  const options = { bundle: true, outdir: join(folder, "dist"), logLevel: "silent" };
  const result = build({
    entryPoints: [`${folder}/main.js`],
    plugins: [bundledLicences],
    ...options,
  });
  await expect(result).rejects.toThrow(words);
});
