import { rmSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { checkPhase, formatFix } from "@ub/boot-phase";
import { loadBuild } from "@ub/boot-phase/node";
import { compileSource, writeBlob } from "@ub/fdt";
import { scratchFolder, writeFiles } from "@ub/testing";
import { expect, test } from "vitest";
import { configText, node, sourceFiles, TAG, treeText } from "./made-up-board";

const text = treeText({
  nodes: node("s", "power_domain") + node("u", "user", `${TAG} power-domains = <&s>;`),
});
const BLOB = "arch/arm/dts/t.dtb";
const load = (folder: string, options = {}) => loadBuild(folder, { cache: false, ...options });

/** A folder as `make O=` leaves it. */
function built(options = "") {
  const source = scratchFolder({ ...sourceFiles({}), "t.dts": text });
  utimesSync(join(source, "t.dts"), 1, 1);
  const folder = scratchFolder({
    ".config": configText({ options: `DEFAULT_DEVICE_TREE="t" ${options}`.trim() }),
    [BLOB]: writeBlob(compileSource(text).tree),
    "arch/arm/dts/.t.dtb.dts.tmp": `# 1 "arch/arm/dts/.t.dtb.pre.tmp"\n${text}`,
    "arch/arm/dts/.t.dtb.cmd": `source_${BLOB} := ${source}/t.dts\n`,
  });
  symlinkSync(source, join(folder, "source"));
  return { source, folder };
}

test("a build folder gives every phase, and the lines and labels of the original source", async () => {
  const { source, folder } = built("TPL");
  const { phases, diagnostics } = await load(folder);
  expect(diagnostics).toEqual([]);
  expect(phases.map(({ name, hasTree }) => [name, hasTree])).toEqual([
    ["tpl", false],
    ["spl", true],
  ]);
  const problems = checkPhase(phases[1]);
  expect(problems[0].place).toMatchObject({ file: `${source}/t.dts`, line: 4 });
  expect(formatFix(phases[1], problems)).toMatch(/^&s \{/);
});

test("without readable source, labels come from the blob's symbols, or paths stand in", async () => {
  const { folder } = built();
  const fix = async () => {
    const [phase] = (await load(folder)).phases;
    return formatFix(phase, checkPhase(phase));
  };
  writeFiles(folder, { "arch/arm/dts/.t.dtb.dts.tmp": "/dts-v1/; / {" });
  expect(await fix()).toMatch(/^&\{\/s\} \{/);
  writeFiles(folder, { [BLOB]: writeBlob(compileSource(text, { symbols: true }).tree) });
  expect(await fix()).toMatch(/^&s \{/);
});

test("source that is newer than the blob gets a warning", async () => {
  const { folder } = built();
  utimesSync(join(folder, BLOB), 0, 0);
  expect((await load(folder)).diagnostics).toMatchObject([{ code: "tree-outdated" }]);
});

test("a folder that cannot be used is refused with its cause", async () => {
  const codeOf = (...args: Parameters<typeof load>) =>
    load(...args).catch((error) => error.diagnostics[0].code);
  const { source, folder } = built();
  expect(await codeOf(source)).toBe("not-configured");
  expect(await codeOf(folder, { phase: "vpl" })).toBe("no-such-phase");
  expect(await codeOf(built("-SPL").folder)).toBe("no-such-phase");
  rmSync(join(folder, BLOB));
  expect(await codeOf(folder)).toBe("tree-not-built");
  writeFiles(folder, { ".config": configText({ options: "-SPL_OF_CONTROL" }) });
  expect((await load(folder)).phases).toHaveLength(1);
});
