import { type BuildStatus, findFileStatuses, parseBuildConfig } from "@ub/kbuild";
import { needs, runOk, savedForms, scratchFolder } from "@ub/testing";
import { describe, expect, test } from "vitest";

const TOP = `include $(srctree)/scripts/Kbuild.uboot
include $(srctree)/config.mk
include $(srctree)/arch/$(ARCH)/Makefile
libs-y += $(if $(wildcard $(srctree)/board/acme/Makefile),board/acme/)
libs-y += drivers/
libs-y := $(addprefix $(obj)/,$(libs-y))
`;
const TREE = {
  "scripts/Makefile.xpl": TOP,
  "config.mk": 'ARCH := $(CONFIG_SYS_ARCH:"%"=%)\nSOC := $(CONFIG_SYS_SOC:"%"=%)\n',
  "arch/arm/Makefile":
    "machine-$(CONFIG_ARCH_ACME) += acme\nlibs-y += $(patsubst %,arch/arm/mach-%/,$(machine-y))\n",
};
const BASE = ['CONFIG_SYS_ARCH="arm"', 'CONFIG_SYS_SOC="a9"'];

interface Case {
  readonly on?: readonly string[];
  readonly phase?: string;
  readonly file?: string;
}

function statusOf(
  tree: Record<string, Uint8Array | string | undefined>,
  options: Case = {},
): BuildStatus {
  const { on = [], phase = "spl", file = "drivers/a.c" } = options;
  const files = new Map(Object.entries({ ...TREE, [file]: "", ...tree }));
  const config = parseBuildConfig([...BASE, ...on.map((name) => `CONFIG_${name}=y`)].join("\n"));
  return findFileStatuses((path) => files.get(path), [file], { config, phase })[0]!;
}

describe("a driver two folders down", () => {
  const file = "drivers/mmc/a.c";
  const tree = {
    "drivers/Makefile": "# Drivers\nobj-$(CONFIG_$(PHASE_)MMC) += mmc/\n",
    "drivers/mmc/Makefile": "obj-$(CONFIG_MMC_ACME) += b.o \\\n\ta.o\n",
  };

  test("is left out with every option that it lacks, and the first line in the way", () => {
    expect(statusOf(tree, { file, phase: "tpl", on: ["MMC", "SPL_MMC"] })).toEqual({
      built: "no",
      options: ["CONFIG_TPL_MMC", "CONFIG_MMC_ACME"],
      condition: "obj-$(CONFIG_$(PHASE_)MMC)",
      file: "drivers/Makefile",
      line: 2,
    });
  });

  test.each(savedForms(tree["drivers/mmc/Makefile"]))(
    "is built with both, from a Makefile saved as %s",
    (_, bytes) => {
      const saved = { ...tree, "drivers/mmc/Makefile": bytes };
      expect(statusOf(saved, { file, on: ["SPL_MMC", "MMC_ACME"] })).toEqual({ built: "yes" });
    },
  );
});

describe("the verdict is make's", () => {
  const makefiles = [
    "ifdef CONFIG_A\nobj-$(CONFIG_B) += a.o\nendif",
    "ifndef CONFIG_A # off\nelse\n\tobj-y += a.o\nendif",
    `ifeq ($(CONFIG_A)$(CONFIG_B),yy)\nelse ifneq (\${CONFIG_B}, )\nobj-y += a.o\nendif`,
    "ifneq ($(and $(CONFIG_A),$(or $(CONFIG_C),$(CONFIG_B))),)\nobj-y += a.o\nendif",
    "ifeq ($(findstring y,$(strip $(CONFIG_A) $(CONFIG_B))),y)\nobj-y += a.o\nendif",
    "ifneq (,$(filter-out a%,$(subst y,b,$(CONFIG_A)) a1))\nobj-y += a.o\nendif",
    "obj-$(if $(filter a9 a7,$(SOC)),$(CONFIG_A)) += a.o",
    "obj-$(CONFIG_A)$(CONFIG_B) += a.o",
    "obj-$(CONFIG_A) += a.o\nobj-$(CONFIG_B) += a.o",
    "obj-spl-$(CONFIG_A) += a.o\nobj-$(CONFIG_B) += $(obj-spl-y)",
    "names := a.c\nobj-$(CONFIG_A) += $(addprefix ./,$(names:.c=.o))",
    "WANTED =\nifdef CONFIG_A\nWANTED = y\nendif\nWANTED ?= y\nobj-$(WANTED) += a.o",
    "ifdef CONFIG_B\nCONFIG_A=\nendif\nobj-$(CONFIG_A) += a.o",
    "b.o: c.o\n\tobj-y=a.o\nc.o: obj-y += a.o\ndefine rule\nobj-y += a.o\nendef\nobj-$(CONFIG_A) += a.o",
  ];

  test.for(makefiles)("for %j", (makefile, context) => {
    needs(context, "make");
    for (const on of [[], ["A"], ["B"], ["A", "B"]]) {
      const settings = on.map((name) => `CONFIG_${name}=y\n`).join("");
      const Makefile = `SOC=a9\n${settings}${makefile}\nshow:\n\t@echo $(obj-y)\n`;
      const { stdout } = runOk("make", ["-s", "show"], { cwd: scratchFolder({ Makefile }) });
      const status = statusOf({ "drivers/Makefile": makefile }, { on });
      expect(status.built, on.join()).toBe(stdout.includes("a.o") ? "yes" : "no");
    }
  });
});

test.each<[string, string[], string[]]>([
  ["obj-$(CONFIG_A) += all.o\nall-$(CONFIG_B) += a.o", ["A"], ["CONFIG_B"]],
  ["obj-$(CONFIG_A) += all.o\nall-objs := b.o a.o", [], ["CONFIG_A"]],
  ["lib-$(CONFIG_A) += a.o", [], ["CONFIG_A"]],
  ["ifneq ($(CONFIG_A)$(CONFIG_B),)\nobj-y += a.o\nendif", [], ["CONFIG_A"]],
  ["ifeq ($(CONFIG_A)$(CONFIG_B),yy)\nobj-y += a.o\nendif", [], ["CONFIG_A", "CONFIG_B"]],
  ["ifndef CONFIG_A\nelse\nobj-y += a.o\nendif", [], ["CONFIG_A"]],
  ["ifndef CONFIG_A\nobj-y += a.o\nendif", ["A"], []],
  ["ifdef CONFIG_TPL_BUILD\nobj-$(CONFIG_A) += a.o\nendif", [], []],
  [
    "ifndef CONFIG_XPL_BUILD\nobj-$(CONFIG_A) += a.o\nelse\nobj-$(CONFIG_B) += a.o\nendif",
    [],
    ["CONFIG_B"],
  ],
])("%j with %j on asks for %j", (makefile, on, options) => {
  expect(statusOf({ "drivers/Makefile": makefile }, { on })).toMatchObject({
    built: "no",
    options,
  });
});

test.each([
  ["no Makefile names the file", "obj-y += b.o"],
  ["a condition runs a program", "ifeq ($(shell uname),Linux)\nobj-y += a.o\nendif"],
  ["a variable may come from outside", "obj-$(CONFIG_A) += a.o\nobj-$(EXTRA) += a.o"],
  ["a list may come from outside", "obj-$(CONFIG_A) += a.o\nobj-y += $(EXTRA)"],
  ["a list has a pattern", "obj-$(CONFIG_A) += a.o\nobj-y += $(wildcard *.o)"],
  ["a list may be replaced", "obj-y += a.o\nifdef EXTRA\nobj-y := b.o\nendif"],
  [
    "a list is added to by $(eval)",
    "obj-$(CONFIG_A) += a.o\n$(foreach m,a b,$(eval obj-y += $m.o))",
  ],
  ["a comparison is in quotes", 'ifeq "a" "b"\nobj-y += a.o\nendif'],
  ["a value grows without end", `x := y\n${"x := $(x)$(x) $(x)\n".repeat(99)}obj-$(x) += a.o`],
  ["references nest without end", `obj-${"$(".repeat(5000)}${")".repeat(5000)} += a.o`],
  ["folders and includes form loops", "include drivers/Makefile\nobj-y += ./ ../drivers/"],
])("nothing is claimed when %s", (_, makefile) => {
  expect(statusOf({ "drivers/Makefile": makefile })).toEqual({ built: "unknown" });
});

test("an object in an unknown folder casts doubt only on files of its name", () => {
  const withHead = (name) => ({
    "scripts/Makefile.xpl": `head-y := $(FOLDER)/${name}\n${TOP}`,
    "drivers/Makefile": "obj-$(CONFIG_A) += a.o",
  });
  expect(statusOf(withHead("start.o")).built).toBe("no");
  expect(statusOf(withHead("a.o")).built).toBe("unknown");
});

test("a file may be built from a board's or a machine's folder", () => {
  const off = { "drivers/Makefile": "obj-$(CONFIG_A) += a.o" };
  expect(statusOf({ ...off, "board/acme/Makefile": "obj-y += ../../drivers/a.o" }).built).toBe(
    "yes",
  );
  const machine = { ...off, "arch/arm/mach-acme/Kbuild": "obj-y += ../../../drivers/a.o" };
  expect(statusOf(machine).built).toBe("no");
  expect(statusOf(machine, { on: ["ARCH_ACME"] }).built).toBe("yes");
});

test("a tree without U-Boot's Makefiles gives no verdict", () => {
  const options = { config: parseBuildConfig(BASE.join("\n")), phase: "spl" };
  expect(findFileStatuses(() => undefined, ["a.c"], options)).toEqual([{ built: "unknown" }]);
});

describe("a tree with Makefile.spl", () => {
  const old = { "scripts/Makefile.xpl": undefined, "scripts/Makefile.spl": TOP };

  test.each([
    ["obj-$(CONFIG_$(SPL_TPL_)MMC) += a.o", { options: ["CONFIG_TPL_MMC"] }],
    ["obj-$(CONFIG_$(SPL_)MMC) += a.o", { options: ["CONFIG_SPL_MMC"] }],
    ["ifdef CONFIG_SPL_BUILD\nobj-$(CONFIG_TPL_BUILD) += a.o\nendif", { built: "yes" }],
    ["obj-$(CONFIG_XPL_BUILD) += a.o", { built: "no", options: [] }],
  ])("in TPL, %j gives %j", (makefile, want) => {
    expect(statusOf({ ...old, "drivers/Makefile": makefile }, { phase: "tpl" })).toMatchObject(
      want,
    );
  });

  test("an option that a board's header may set is not taken to be off", () => {
    const tree = {
      ...old,
      "scripts/config_whitelist.txt": "CONFIG_A\nCONFIG_B\n",
      "drivers/Makefile": "obj-$(CONFIG_B) += a.o",
    };
    expect(statusOf(tree)).toEqual({ built: "unknown" });
    expect(statusOf(tree, { on: ["B"] })).toEqual({ built: "yes" });
  });
});

test("with Makefile.xpl, TPL has XPL_ but not CONFIG_SPL_BUILD", () => {
  const makefile = "ifndef CONFIG_SPL_BUILD\nobj-$(CONFIG_$(XPL_)MMC) += a.o\nendif";
  const options = { phase: "TPL", on: ["SPL_MMC"] };
  expect(statusOf({ "drivers/Makefile": makefile }, options)).toEqual({ built: "yes" });
});
