import { readFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { apps, filesBelow, packages, root } from "../scripts/workspace.mjs";

/** The circles among files, from a map of each file to those that it imports. */
function findCircles(imports) {
  const circles = [];
  const done = new Set();
  function visit(file, path) {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(" > "));
    if (path.includes(file) || done.has(file)) return;
    for (const next of imports.get(file) ?? []) visit(next, [...path, file]);
    done.add(file);
  }
  for (const file of imports.keys()) visit(file, []);
  return circles;
}

function importsOf(file) {
  const { importedFiles } = ts.preProcessFile(readFileSync(file, "utf8"));
  return importedFiles
    .filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName }) => relative(root, resolve(file, "..", fileName)))
    .flatMap((stem) => [`${stem}.ts`, `${stem}/index.ts`]);
}

test("no source files import one another in a circle, even for types", () => {
  const files = [...packages, ...apps].flatMap(({ folder }) =>
    filesBelow(join(folder, "src"), /\.ts$/),
  );
  const imports = new Map(files.map((file) => [relative(root, file), importsOf(file)]));
  expect([...imports.values()].flat().some((file) => imports.has(file))).toBe(true);
  expect(findCircles(imports)).toEqual([]);
});

test("a circle is found, and a file that two others import is not one", () => {
  const imports = { a: ["b", "c"], b: ["d"], c: ["d", "e"], e: ["a"] };
  expect(findCircles(new Map(Object.entries(imports)))).toEqual(["a > c > e > a"]);
});
