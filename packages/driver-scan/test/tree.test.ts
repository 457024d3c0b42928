import * as fs from "node:fs";
import { join } from "node:path";
import { findSourceTree, loadDriverIndex, openSourceTree } from "@ub/driver-scan/node";
import { refusal, scratchFolder } from "@ub/testing";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";

vi.mock("node:fs", { spy: true });
afterEach(() => {
  vi.resetAllMocks();
  vi.unstubAllEnvs();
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

  test("the checks read files, and take all else as absent", () => {
    const read = openSourceTree(withDrivers("drivers/a.c"));
    expect([read("drivers/a.c")?.toString(), read("drivers"), read("b.c")]).toEqual([
      DRIVER,
      undefined,
      undefined,
    ]);
  });
});

describe("finding the tree", () => {
  const makeTree = () =>
    scratchFolder({ Kconfig: "", Makefile: "", "drivers/a.c": "", "tools/dtoc/x": "" });

  function enter(folder: string): void {
    const before = process.cwd();
    process.chdir(folder);
    onTestFinished(() => process.chdir(before));
    vi.stubEnv("srctree", undefined);
  }

  test("takes the flag, $srctree, the linking tree, ./source and . in that order", () => {
    const [named, exported, linking, source, here] = [
      makeTree(),
      makeTree(),
      makeTree(),
      makeTree(),
      makeTree(),
    ];
    enter(here);
    expect(findSourceTree()).toBe(".");
    fs.symlinkSync(source, "source");
    expect(findSourceTree()).toBe("source");
    const command = join(here, "dtoc");
    fs.symlinkSync(process.execPath, join(linking, "tools/dtoc/dtoc"));
    fs.symlinkSync(join(linking, "tools/dtoc/dtoc"), command);
    expect(findSourceTree({ command })).toBe(linking);
    vi.stubEnv("srctree", "/not/a/tree");
    expect(findSourceTree({ command })).toBe(linking);
    vi.stubEnv("srctree", exported);
    expect(findSourceTree({ command })).toBe(exported);
    expect(findSourceTree({ command, srctree: named })).toBe(named);
  });

  test("a wrong flag is an error, though another tree is at hand", () => {
    enter(makeTree());
    expect(refusal(() => findSourceTree({ srctree: "tools" }))[0]?.message).toContain(
      "has no Kconfig",
    );
    expect(refusal(() => findSourceTree({ srctree: "gone" }))[0]?.message).toContain(
      "no such folder",
    );
  });

  test("with no tree, the error says where it looked", () => {
    enter(scratchFolder());
    expect(refusal(() => findSourceTree())).toMatchObject([
      { code: "no-source-tree", message: expect.stringContaining("'source' or '.'") },
    ]);
  });
});
