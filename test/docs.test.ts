import { existsSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect, test } from "vitest";
import { apps, filesBelow, libraries, packages, root } from "../scripts/workspace.mjs";

const read = (file) => readFileSync(file, "utf8");
const captures = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const pages = filesBelow(join(root, "docs"), /\.md$/);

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

test("the README lists every page and every library", () => {
  const readme = read(join(root, "README.md"));
  const paths = [...pages, ...libraries.map(({ folder }) => folder)].map((path) =>
    relative(root, path),
  );
  expect(paths.filter((path) => !readme.includes(`](${path})`))).toEqual([]);
});

test("every link leads to a file, and to a heading in it", () => {
  const folders = [
    root,
    join(root, "bench"),
    join(root, "examples"),
    ...[...libraries, ...apps].map((p) => p.folder),
  ];
  const anchorsOf = (file) =>
    captures(read(file), /^#+ (.*)/gm).map((title) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = [...pages, ...folders.map((folder) => join(folder, "README.md"))].flatMap((page) =>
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
