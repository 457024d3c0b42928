import { filterTree, findNode, listNodes, pathOf, phaseTag } from "@ub/fdt";
import { expect, test } from "vitest";
import { outline, treeOf } from "./fixtures";

const board = treeOf(`/memreserve/ 1 2; / {
  model = "m";
  clocks = <1>;
  aliases { serial0 = &uart; mmc0 = &mmc; bus = &soc; stale = "/gone"; number = <1>; };
  chosen { bootargs = ""; untagged { }; };
  config { };
  soc: soc {
    ranges;
    uart: serial { bootph-all; clocks = <2>; status = "disabled"; port { }; };
    mmc: mmc { bootph-pre-ram; bootph-some-ram; };
    sram { bootph-pre-sram; };
    tpm { bootph-verify; };
    video { bootph-some-ram; };
    chosen { };
  };
};`);

test.each([
  ["spl", "bootph-pre-ram", "/soc/mmc"],
  ["tpl", "bootph-pre-sram", "/soc/sram"],
  ["vpl", "bootph-verify", "/soc/tpm"],
] as const)("%s keeps the nodes tagged %s or bootph-all", (phase, tag, own) => {
  expect(phaseTag(phase)).toBe(tag);
  const paths = listNodes(filterTree(board, { phase }).root).map(pathOf);
  expect(paths).toEqual(["/", "/aliases", "/chosen", "/config", "/soc", "/soc/serial", own]);
});

test("drops the tags, the named properties and the aliases of trimmed nodes", () => {
  const wanted = treeOf(`/ {
    model = "m";
    aliases { serial0 = "/soc/serial"; bus = "/soc"; };
    chosen { bootargs = ""; };
    config { };
    soc { ranges; serial { status = "disabled"; }; sram { }; };
  };`);
  expect(outline(filterTree(board, { phase: "tpl", removeProps: ["clocks"] }))).toEqual(
    outline(wanted),
  );
});

test("keeps /aliases whole if it is tagged, and drops it if no alias is left", () => {
  const filter = (tag: string) =>
    outline(filterTree(treeOf(`/ { aliases { ${tag} a = "/a"; }; a { }; };`), { phase: "spl" }));
  expect(filter("bootph-all;")).toEqual(["/", "/aliases", "  a=2f6100"]);
  expect(filter("")).toEqual(["/"]);
});

test("leaves its input alone, and carries over labels, places and reservations", () => {
  const before = outline(board);
  const trimmed = filterTree({ ...board, bootCpu: 2 }, { phase: "spl" });
  expect(outline(board)).toEqual(before);
  expect(findNode(trimmed, "serial0")).toMatchObject({ labels: ["uart"], place: { line: 9 } });
  expect(trimmed).toMatchObject({ reservations: [{ address: 1n, size: 2n }], bootCpu: 2 });
});
