import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { needs, projectRoot } from "@ub/testing";
import { expect, test } from "vitest";
import { copyBoard, SPL } from "./board";

function boardOf(year, month) {
  const board = copyBoard();
  board.write("u-boot/Makefile", `VERSION = ${year}\nPATCHLEVEL = ${month}\n`);
  return board;
}

test("no C is written for a tree from before v2021.07, but it can be looked at", () => {
  const board = boardOf(2021, "04");
  expect(board.dtoc("scan", "--srctree", "u-boot", "-o", "index.json").status).toBe(0);
  for (const flags of [[], ["--index", "index.json"]]) {
    const stderr = expect.stringMatching(/error: .*v2021\.04.*v2021\.07 and later/);
    expect(board.dtoc(...SPL, ...flags, "-c", "out", "all")).toMatchObject({ status: 1, stderr });
  }
  expect(existsSync(board.path("out"))).toBe(false);
  const stderr = expect.stringContaining("warning");
  expect(board.dtoc(...SPL, "explain")).toMatchObject({ status: 0, stderr });
});

test.each([[["platdata"]], [["-i", "device"]], [["-i", "uclass"]]])(
  "%j includes common.h first, where the tree has one",
  (command) => {
    const board = boardOf(2024, "01");
    board.write("u-boot/include/common.h", "");
    expect(/#include .*/.exec(board.dtoc(...SPL, ...command).stdout)[0]).toBe(
      "#include <common.h>",
    );
  },
);

const OLD_TAG = `/dts-v1/; / { uart { compatible = "acme,uart"; u-boot,dm-pre-reloc; }; };`;

test.each([
  [2022, [], true],
  [2024, [], true],
  [2026, [], false],
  [2026, ["--tags", "both"], true],
  [2024, ["--tags", "new"], false],
])("an old tag in %i, with %j, counts: %s", (year, flags, counts) => {
  const board = boardOf(year, "01");
  board.write("board.dts", OLD_TAG);
  const { stdout, stderr } = board.dtoc(...SPL, "--filter", ...flags, "platdata");
  expect(stdout.includes("U_BOOT_DRVINFO(uart)")).toBe(counts);
  expect(stderr.includes("write bootph-all")).toBe(!counts);
});

test("check takes CONFIG_OF_TAG_MIGRATE from the configuration", () => {
  const board = boardOf(2024, "01");
  board.write("board.dts", OLD_TAG);
  const check = () => board.dtoc(...SPL, "--filter", "check", "--config", "board.config").stderr;
  expect(check()).toContain("phase-tag-ignored");
  board.write("board.config", `${board.read("board.config")}CONFIG_OF_TAG_MIGRATE=y\n`);
  expect(check()).not.toContain("phase-tag-ignored");
});

test.for(["", "-i"])(
  "the manual's make line passes on %j, with no prefix variable",
  (flag, context) => {
    needs(context, "make");
    const board = copyBoard();
    const manual = readFileSync(join(projectRoot, "docs/dtoc.md"), "utf8");
    const [, line] = /^make cmd_dtoc='(.*)'$/m.exec(manual);
    const variables = `obj = tpl\nSPL_BIN = u-boot-tpl\nSPL_NAME = tpl\nDTOC_ARGS = my-i/dtoc -p tpl ${flag}`;
    board.write("Makefile", `${variables}\nshow:\n\t@echo $(cmd_dtoc)\n`);
    const words = board.run("make", ["-s", `cmd_dtoc=${line}`]).stdout.split(/\s+/);
    expect(words.slice(0, 6)).toEqual([
      "dtoc",
      "-d",
      "tpl/u-boot-tpl.dtb",
      "-p",
      "tpl",
      flag || "-c",
    ]);
  },
);
