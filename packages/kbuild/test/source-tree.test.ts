import * as fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { findSourceTree, openSourceTree } from "@ub/kbuild/node";
import { refusal, scratchFolder } from "@ub/testing";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";

afterEach(() => vi.unstubAllEnvs());

test("an open tree reads files, and takes all else as absent", () => {
  const read = openSourceTree(pathToFileURL(scratchFolder({ "drivers/a.c": "int a;" })));
  expect(["drivers/a.c", "drivers", "b.c"].map((path) => read(path)?.toString())).toEqual([
    "int a;",
    undefined,
    undefined,
  ]);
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
    expect(findSourceTree({ srctree: pathToFileURL(named) })).toBe(named);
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
