import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Plugin } from "esbuild";

/** Licences that ask no more than that their notice goes with the code. */
const PERMISSIVE = ["0BSD", "BSD-2-Clause", "BSD-3-Clause", "ISC", "MIT"];

/** A package may call itself MIT, and still hold code of others under one of these. */
const COPYLEFT =
  /GNU (?:Lesser |Library |Affero )?General Public|Mozilla Public Licen|SPDX-License-Identifier:.*(?:GPL|MPL)/i;

/**
 * The notice of each outside package that has a file among a bundle's inputs. It throws if one may
 * not be shipped under MIT, or has no notice to ship.
 */
export function noticesOf(inputs: readonly string[]): string[] {
  const files = new Map<string, string[]>();
  for (const input of inputs) {
    const [path, folder] = /([^:]*node_modules\/(?:@[^/]+\/)?[^/]+)[^?]*/.exec(input) ?? [];
    if (path) files.set(resolve(folder), [...(files.get(resolve(folder)) ?? []), path]);
  }
  return Array.from(files, ([folder, paths]) => noticeOf(folder, paths)).sort();
}

function noticeOf(folder: string, paths: readonly string[]): string {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const refuse = (reason: string) => new Error(`${name} ${version} cannot be bundled: ${reason}`);
  if (!PERMISSIVE.includes(license)) {
    throw refuse(`its licence, ${license}, is none of ${PERMISSIVE.join(", ")}`);
  }
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .sort()
    .map((file) => `${folder}/${file}`);
  if (texts.length === 0) throw refuse("it has no licence file");
  const copyleft = [...texts, ...paths].find((path) => COPYLEFT.test(readFileSync(path, "utf8")));
  if (copyleft) throw refuse(`${copyleft} names a copyleft licence`);
  const text = texts.map((path) => readFileSync(path, "utf8").trim()).join("\n\n");
  return `${name} ${version} (${license})\n\n${text}\n`;
}

export function joinNotices(notices: readonly string[]): string {
  return notices.join("\n---\n\n");
}

/** Puts the notices of a bundle into a file beside it. It goes after the plugins that embed code. */
export const bundledLicences: Plugin = {
  name: "bundled-licences",
  setup(build) {
    build.initialOptions.metafile = true;
    build.onEnd(({ metafile }) => {
      const notices = noticesOf(Object.keys(metafile?.inputs ?? {}));
      if (notices.length === 0) return;
      const folder = build.initialOptions.outdir ?? "dist";
      mkdirSync(folder, { recursive: true });
      // With "licence" in its name, pnpm would pack this in place of the project's LICENSE.
      writeFileSync(`${folder}/third-party-notices.txt`, joinNotices(notices));
    });
  },
};
