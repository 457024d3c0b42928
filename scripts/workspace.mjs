import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The top of the checkout. */
export const root = fileURLToPath(new URL("..", import.meta.url));

export const rootManifest = readManifest(root);

/** The path of each built command, by its name. */
export const commands = Object.fromEntries(
  Object.entries(rootManifest.bin).map(([name, path]) => [name, join(root, path)]),
);

/** Every package under `packages/`, the private ones too. */
export const packages = listPackages("packages");
export const libraries = packages.filter(({ manifest }) => !manifest.private);
export const apps = listPackages("apps");

/** A library's entries: the name to import, and the stem of its files in `dist`. */
export function entriesOf({ manifest }) {
  const main = { specifier: manifest.name, stem: "index" };
  const node = { specifier: `${manifest.name}/node`, stem: "node" };
  return manifest.exports["./node"] ? [main, node] : [main];
}

/** The paths of the files below a folder whose names match, in order. */
export function filesBelow(folder, pattern) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => pattern.test(name));
  return names.sort().map((name) => join(folder, name));
}

function listPackages(parent) {
  const entries = readdirSync(join(root, parent), { withFileTypes: true });
  const names = entries.filter((entry) => entry.isDirectory()).map((entry) => entry.name);
  return names.sort().map((name) => {
    const folder = join(root, parent, name);
    return { name, folder, manifest: readManifest(folder) };
  });
}

function readManifest(folder) {
  return JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
}
