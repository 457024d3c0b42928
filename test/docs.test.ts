import { existsSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect, test } from "vitest";
import { apps, filesBelow, libraries, packages, root } from "../scripts/workspace.mjs";
import { typeErrors } from "./type-check";

const read = (file) => readFileSync(file, "utf8");
const captures = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const pages = filesBelow(join(root, "docs"), /\.md$/);
const readmes = [
  ...["", "bench", "examples"].map((name) => join(root, name)),
  ...[...libraries, ...apps].map(({ folder }) => folder),
].map((folder) => join(folder, "README.md"));

test("docs/diagnostics.md lists each code once, and no other", () => {
  const sources = [...packages, ...apps].flatMap(({ folder }) =>
    filesBelow(join(folder, "src"), /\.ts$/),
  );
  const inSource = new Set(
    sources.flatMap((file) => captures(read(file), /\bcode: "([a-z][a-z0-9-]*)"/g)),
  );
  const page = read(join(root, "docs/diagnostics.md"));
  const listed = captures(page, /^\| `([a-z0-9-]+)` \|(?! retired )/gm);
  expect(listed.sort()).toEqual([...inSource].sort());
});

test.each([
  ["README.md", "page", pages],
  ["docs/libraries.md", "library", libraries.map(({ folder }) => folder)],
])("%s lists every %s", (name, _, listed) => {
  const page = join(root, name);
  const paths = listed.map((path) => relative(dirname(page), path));
  expect(paths.filter((path) => !read(page).includes(`](${path})`))).toEqual([]);
});

test("every link leads to a file, and to a heading in it", () => {
  const anchorsOf = (file) =>
    captures(read(file), /^#+ (.*)/gm).map((title) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = [...pages, ...readmes].flatMap((page) =>
    captures(read(page), /\]\((?!https?:)([^)\s]+)\)/g)
      .filter((link) => {
        const [path, anchor] = link.split("#");
        const file = path ? join(dirname(page), path) : page;
        return !existsSync(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
      })
      .map((link) => `${relative(root, page)}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test("the code on every page type-checks under --strict, pasted into JavaScript or TypeScript", () => {
  // The bench page has an outline of a module of this project, not code for a user.
  const forUsers = [...pages, ...readmes].filter((page) => !page.endsWith("bench/README.md"));
  const files = forUsers.flatMap((page) =>
    [...read(page).matchAll(/^```(js|ts)\n(.*?)^```/gms)].flatMap(([, language, code], i) =>
      [...new Set([language, "ts"])].map((as) => [`${page}.${i + 1}.m${as}`, code]),
    ),
  );
  expect(files.length).toBeGreaterThan(libraries.length);
  expect(typeErrors(Object.fromEntries(files))).toEqual([]);
});
