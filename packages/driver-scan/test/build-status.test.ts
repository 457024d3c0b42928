import { type BuildStatus, findBuildStatuses, parseBuildConfig } from "@ub/driver-scan";
import { needs, refusal, runOk, savedForms, scratchFolder } from "@ub/testing";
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
  readonly line?: number;
}

function statusOf(tree: Record<string, Uint8Array | string>, options: Case = {}): BuildStatus {
  const { on = [], phase = "spl", file = "drivers/a.c", line = 1 } = options;
  const files = new Map(Object.entries({ ...TREE, [file]: "", ...tree }));
  const config = parseBuildConfig([...BASE, ...on.map((name) => `CONFIG_${name}=y`)].join("\n"));
  return findBuildStatuses((path) => files.get(path), [{ file, line }], { config, phase })[0]!;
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

test("a file may be built from a board's or a machine's folder", () => {
  const off = { "drivers/Makefile": "obj-$(CONFIG_A) += a.o" };
  expect(statusOf({ ...off, "board/acme/Makefile": "obj-y += ../../drivers/a.o" }).built).toBe(
    "yes",
  );
  const machine = { ...off, "arch/arm/mach-acme/Kbuild": "obj-y += ../../../drivers/a.o" };
  expect(statusOf(machine).built).toBe("no");
  expect(statusOf(machine, { on: ["ARCH_ACME"] }).built).toBe("yes");
});

test("an #if around the declaration counts too", () => {
  const tree = {
    "drivers/Makefile": "obj-y += a.o",
    "drivers/a.c": "one\n#if CONFIG_IS_ENABLED(CLK)\nthree\n#elif OTHER\nfive\n#endif\nseven\n",
  };
  expect([1, 3, 5, 7].map((line) => statusOf(tree, { line }))).toEqual([
    { built: "yes" },
    {
      built: "no",
      options: ["CONFIG_SPL_CLK"],
      condition: "#if CONFIG_IS_ENABLED(CLK)",
      file: "drivers/a.c",
      line: 2,
    },
    { built: "unknown" },
    { built: "yes" },
  ]);
});

test("a tree without U-Boot's Makefiles gives no verdict", () => {
  const options = { config: parseBuildConfig(BASE.join("\n")), phase: "spl" };
  expect(findBuildStatuses(() => undefined, [{ file: "a.c", line: 1 }], options)).toEqual([
    { built: "unknown" },
  ]);
});

describe("a configuration", () => {
  const text = `#\n# Generated\nCONFIG_SYS_ARCH="arm"\nCONFIG_A=y\nCONFIG_B=y\nCONFIG_S="a \\" # b"
# CONFIG_B is not set\nCONFIG_C=n\n  CONFIG_D = 0x10 # by hand\n`;

  test.each(savedForms(text))("keeps the last word on each option, saved as %s", (_, bytes) => {
    expect(Object.fromEntries(parseBuildConfig(bytes))).toEqual({
      CONFIG_SYS_ARCH: '"arm"',
      CONFIG_A: "y",
      CONFIG_S: '"a \\" # b"',
      CONFIG_D: "0x10",
    });
  });

  test.each([
    ["CONFIG_ARM=y\n", { file: ".config" }, "not a whole configuration"],
    ["", { file: ".config" }, "not a whole configuration"],
    ["\nall: build\n", { file: ".config", line: 2 }, "expected CONFIG_NAME=value"],
  ])("is refused if it is %j", (input, place, cause) => {
    expect(refusal(() => parseBuildConfig(input, { file: ".config" }))).toMatchObject([
      { code: "bad-config", place, message: expect.stringContaining(cause) },
    ]);
  });
});
