import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import type { Plugin } from "esbuild";

/** Puts the licence of each outside package in a bundle into a file beside it. */
export const bundledLicences: Plugin = {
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
      // With "licence" in its name, pnpm would pack this in place of the project's LICENSE.
      writeFileSync("dist/third-party-notices.txt", notices.join("\n---\n\n"));
    });
  },
};
