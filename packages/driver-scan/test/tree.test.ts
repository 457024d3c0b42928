import * as fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildDriverIndex, formatDriverIndex, parseDriverIndex } from "@ub/driver-scan";
import { loadDriverIndex } from "@ub/driver-scan/node";
import { refusal, scratchFolder } from "@ub/testing";
import { afterEach, describe, expect, test, vi } from "vitest";

vi.mock("node:fs", { spy: true });
afterEach(() => {
  vi.resetAllMocks();
});

const DRIVER = "U_BOOT_DRIVER(a) = { .priv_auto = sizeof(struct p) };\n";
const withDrivers = (...paths: string[]) =>
  scratchFolder(Object.fromEntries(paths.map((path) => [path, DRIVER])));
const filesOf = (tree: string) =>
  loadDriverIndex(tree, { cache: false }).index.drivers.map(({ file }) => file);

describe("scanning a tree", () => {
  test("passes over build folders, hidden ones and host tools", () => {
    const kept = ["board/CZ.NIC/a.c", "builder.c", "common/spl/a.c", "drivers/build/a.c"];
    const skipped = [
      "build/a.c",
      "build-arm/a.c",
      ".git/a.c",
      "tools/a.c",
      "spl/a.c",
      "drivers/a.c.orig",
    ];
    const tree = withDrivers(...kept, ...skipped, "out/arm/a.c", "out/arm/.config", ".config");
    fs.symlinkSync(tree, join(tree, "out/arm/source"));
    fs.symlinkSync(".", join(tree, "source"));
    expect(filesOf(tree)).toEqual(kept);
  });

  test("follows links out of the tree once, and never in a loop", () => {
    const outside = withDrivers("board/b.c", "single.c");
    const tree = withDrivers("drivers/a.c", "drivers/c.c.vendor");
    const links = {
      "drivers/again.c": "a.c",
      "drivers/c.c": "c.c.vendor",
      "drivers/up": "..",
      "drivers/above": "../..",
      "drivers/self": "self",
      "drivers/dangling.c": "nowhere",
      "drivers/single.c": join(outside, "single.c"),
      vendor: join(outside, "board"),
      vendor2: join(outside, "board"),
    };
    for (const [link, target] of Object.entries(links)) fs.symlinkSync(target, join(tree, link));
    fs.symlinkSync(".", join(outside, "board/loop"));
    expect(filesOf(tree)).toEqual(["drivers/a.c", "drivers/c.c", "drivers/single.c", "vendor/b.c"]);
  });

  test("opens no header unless structs are wanted", () => {
    const tree = scratchFolder({ "a.c": DRIVER, "include/p.h": "struct p {\n};\n" });
    vi.mocked(fs.openSync).mockClear();
    expect(loadDriverIndex(tree, { cache: false, structs: false }).index).not.toHaveProperty(
      "structs",
    );
    expect(vi.mocked(fs.openSync).mock.calls.map(([path]) => path)).toEqual([join(tree, "a.c")]);
    expect(loadDriverIndex(tree, { cache: false }).index.structs).toMatchObject([
      { include: "p.h" },
    ]);
  });

  test.each([
    [
      "EACCES",
      [{ code: "source-skipped", message: expect.stringMatching(/: permission denied$/) }],
    ],
    ["ENOENT", []],
  ])("goes on after a file fails with %s", (code, want) => {
    const tree = withDrivers("a.c", "b.c");
    vi.mocked(fs.openSync).mockImplementationOnce(() => {
      throw Object.assign(new Error(`${code}: permission denied, open 'a.c'`), { code });
    });
    const { index, diagnostics } = loadDriverIndex(tree, { cache: false });
    expect(index.drivers).toHaveLength(1);
    expect(diagnostics).toMatchObject(want);
  });

  test.each(["missing", "a.c"])("refuses %s, which is no folder", (name) => {
    const file = join(withDrivers("a.c"), name);
    expect(refusal(() => loadDriverIndex(file))).toMatchObject([
      { code: "no-source-tree", place: { file } },
    ]);
  });
});

test("an index says which U-Boot it is of, however it is made and kept", () => {
  const files = { Makefile: "VERSION = 2022\nPATCHLEVEL = 10\n", "include/common.h": "" };
  const { index } = loadDriverIndex(pathToFileURL(scratchFolder(files)), { cache: false });
  expect(index.layout).toEqual({
    version: "2022.10",
    tags: "old",
    bareParents: true,
    commonHeader: true,
  });
  expect(
    buildDriverIndex(Object.entries(files).map(([path, content]) => ({ path, content }))),
  ).toEqual(index);
  expect(parseDriverIndex(new TextEncoder().encode(formatDriverIndex(index)).buffer)).toEqual(
    index,
  );
  expect(parseDriverIndex(JSON.stringify(index))).toEqual(index);
});
