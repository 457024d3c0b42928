import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { diffTrees, padBlob, parseBlob, readBlob, writeBlob } from "@ub/fdt";
import { loadTree } from "@ub/fdt/node";
import { needs, refusal, runOk, scratchFolder } from "@ub/testing";
import { describe, expect, test } from "vitest";
import { dtc, hex, treeOf } from "./fixtures";

const SOURCE = '/ { model = "board"; };';
const blob = writeBlob(treeOf(SOURCE));

describe("free space", () => {
  test.for([
    ["-p 100", { pad: 100 }],
    ["-S 1000", { minSize: 1000 }],
    ["-S 10", { minSize: 10 }],
    ["-a 64", { align: 64 }],
    ["-p 100 -a 64", { pad: 100, align: 64 }],
    ["-S 1000 -a 64", { minSize: 1000, align: 64 }],
  ] as const)("is added as by dtc %s", ([flags, padding], context) => {
    needs(context, "dtc");
    expect(hex(padBlob(blob, padding))).toBe(
      hex(dtc(`/dts-v1/; ${SOURCE}`, ...flags.split(" ")).stdoutBytes),
    );
  });

  test("is kept through reading and writing, and an alignment when the tree grows", () => {
    const padded = padBlob(blob, { pad: 1001 });
    const { tree, padding } = parseBlob(padded);
    expect(padBlob(writeBlob(tree), padding)).toEqual(padded);
    const aligned = parseBlob(padBlob(blob, { align: 128 })).padding;
    expect(padBlob(writeBlob(treeOf(`/ { p = "${"x".repeat(99)}"; };`)), aligned)).toHaveLength(
      256,
    );
    expect(parseBlob(blob).padding).toBeUndefined();
  });

  test("has the limit of any blob", () => {
    expect(refusal(() => padBlob(blob, { pad: 2 ** 29 }))).toMatchObject([
      { code: "tree-too-large" },
    ]);
  });
});

describe("a folder", () => {
  const FILES = {
    name: "\0",
    model: "board\0",
    "cpus/name": "cpus\0",
    "cpus/cpu@2/name": "cpu\0",
    "cpus/cpu@2/reg": Uint8Array.of(0, 0, 0, 2),
    "cpus/cpu@2/flag": "",
  };

  test("is read as dtc reads it, through a link as /proc/device-tree is", async (context) => {
    needs(context, "dtc");
    const link = join(scratchFolder(), "device-tree");
    symlinkSync(scratchFolder(FILES), link);
    const { tree, diagnostics, files } = await loadTree(link);
    const wanted = readBlob(runOk("dtc", ["-q", "-I", "fs", "-O", "dtb", link]).stdoutBytes);
    expect([diffTrees(tree, wanted).differences, diagnostics, files.length]).toEqual([[], [], 6]);
    expect(tree.bootCpu).toBe(2);
  });

  test("has its links left out, with a warning", async () => {
    const folder = scratchFolder(FILES);
    symlinkSync(folder, join(folder, "loop"));
    expect((await loadTree(folder)).diagnostics).toMatchObject([{ code: "entry-skipped" }]);
  });
});
