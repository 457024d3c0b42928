import {
  filterTree,
  findIgnoredTags,
  findNode,
  listNodes,
  pathOf,
  phaseTag,
  tagsOfPhase,
} from "@ub/fdt";
import { describe, expect, test } from "vitest";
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

describe("the two generations of tags", () => {
  const mixed = treeOf(`/ {
    model;
    aliases { bus = &soc; };
    soc: soc {
      ranges;
      serial { u-boot,dm-pre-reloc; u-boot,dm-pre-proper; };
      mmc { bootph-pre-ram; };
      sram { u-boot,dm-tpl; };
      timer { u-boot,dm-spl; bootph-all; };
    };
  };`);
  const top = ["/", "  model=", "/aliases", "  bus=2f736f6300", "/soc"];
  const serial = ["/soc/serial", "  u-boot,dm-pre-proper="];

  test.each([
    [{}, ["  ranges=", "/soc/mmc", "/soc/timer", "  u-boot,dm-spl="]],
    [{ tags: "old" }, [...serial, "/soc/timer", "  bootph-all="]],
    [{ tags: "both" }, ["  ranges=", ...serial, "/soc/mmc", "/soc/timer"]],
    [{ tags: "both", bareParents: true }, [...serial, "/soc/mmc", "/soc/timer"]],
  ] as const)("%j follows the rules of its builds", (options, rest) => {
    expect(outline(filterTree(mixed, { phase: "spl", ...options }))).toEqual([...top, ...rest]);
  });

  test.each([
    ["spl", "new", [/^\/soc\/serial .*left out of SPL.*write bootph-all,/]],
    ["tpl", "new", [/^\/soc\/serial /, /^\/soc\/sram .*write bootph-pre-sram,/]],
    ["spl", "old", [/^\/soc\/mmc .*write u-boot,dm-spl,/]],
    ["spl", "both", []],
  ] as const)("%s with %s tags warns of the nodes that it loses", (phase, tags, wanted) => {
    const lines = findIgnoredTags(mixed, { phase, tags }).map(
      ({ place, message, fix }) => `${place?.node} ${message}; ${fix}`,
    );
    expect(lines).toEqual(wanted.map((line) => expect.stringMatching(line)));
  });

  test("a parent's ignored tag matters only if that leaves it bare", () => {
    const tree = treeOf("/ { bus { u-boot,dm-spl; a { bootph-all; }; }; };");
    expect(findIgnoredTags(tree, { phase: "spl" })).toEqual([]);
    expect(findIgnoredTags(tree, { phase: "spl", bareParents: true })).toMatchObject([
      { code: "phase-tag-ignored", message: expect.stringContaining("loses its properties") },
    ]);
  });

  test("have their names", () => {
    expect([phaseTag("vpl", "old"), phaseTag("vpl", "both")]).toEqual([
      "u-boot,dm-vpl",
      "bootph-verify",
    ]);
    expect(tagsOfPhase("tpl", "old")).toEqual(["u-boot,dm-pre-reloc", "u-boot,dm-tpl"]);
  });
});
