import { parseBuildConfig } from "@ub/driver-scan";
import { buildModel, checkDrivers } from "@ub/dtoc-model";
import { filterTree } from "@ub/fdt";
import { describe, expect, test } from "vitest";
import { DEV, driver, indexOf, SOURCES, type Sources, summary, treeOf } from "./fixture";

const MAKEFILES = {
  "scripts/Makefile.xpl": "libs-y += drivers/\n",
  "drivers/Makefile": `obj-y += root.o
obj-$(CONFIG_$(PHASE_)MISC) += misc.o
obj-$(CONFIG_$(PHASE_)DEV) += dev.o
obj-$(CONFIG_$(PHASE_)TWIN) += twin.o
`,
};

interface Case {
  readonly properties?: string;
  readonly sources?: Sources;
  /** The options that are on, after `CONFIG_SPL_`. Without it there is no configuration. */
  readonly on?: readonly string[];
  readonly instantiate?: boolean;
  /** The phase that the configuration gives of-platdata. */
  readonly platdataIn?: string;
  readonly removeProps?: readonly string[];
}

function check({
  properties = "",
  sources,
  on,
  instantiate,
  removeProps,
  platdataIn = "SPL",
}: Case): string[] {
  const files: Sources = { ...SOURCES, ...MAKEFILES, ...sources };
  const wholeTree = treeOf(`a { ${DEV} bootph-all; ${properties} };`);
  const index = indexOf(files);
  const tree = filterTree(wholeTree, { phase: "spl", removeProps });
  const { model } = buildModel(tree, index, { phase: "spl", instantiate });
  const lines = [
    'CONFIG_SYS_ARCH="arm"',
    `CONFIG_${platdataIn}_OF_PLATDATA=y`,
    ...(on ?? []).map((name) => `CONFIG_SPL_${name}=y`),
  ];
  const config = on && parseBuildConfig(lines.join("\n"));
  const found = checkDrivers(model, index, (path) => files[path], {
    config,
    wholeTree: removeProps && wholeTree,
  });
  return found.map((diagnostic) => `${diagnostic.severity} ${summary(diagnostic)}`);
}

describe("members that a driver reads", () => {
  const reading = (code: string) => ({
    "drivers/dev.c": `int probe(struct dtd_acme_dev *plat, struct dtd_other *other)\n{\n${code}\n}\n${driver("acme_dev")}`,
  });
  const sources = reading("return plat->fifo_depth + other->x;");
  const on = ["DEV", "MISC"];

  test("one that the tree sets is fine", () => {
    expect(check({ sources, on, properties: "fifo-depth = <4>;" })).toEqual([]);
  });

  test("one that it lacks names the property and the node", () => {
    expect(check({ sources, on })).toEqual([
      expect.stringMatching(
        /^error member-not-generated \/a:fifo-depth: it reads fifo_depth, .*not set in \/a/,
      ),
    ]);
  });

  test("the property is spelt as the driver spells it", () => {
    const spelt = reading('read("acme,fifo_depth"); return plat->acme_fifo_depth;');
    expect(check({ sources: spelt, on })[0]).toContain("/a:acme,fifo_depth:");
  });

  test("one that the filter removed says so", () => {
    expect(
      check({ sources, on, properties: "fifo,depth = <4>;", removeProps: ["fifo,depth"] }),
    ).toEqual([expect.stringContaining("take fifo,depth out of CONFIG_OF_SPL_REMOVE_PROPS")]);
  });

  test("code that is not compiled raises no alarm", () => {
    expect(check({ sources, on: [] })).toEqual([]);
    expect(
      check({ sources: reading("#ifdef CONFIG_FIFO\nreturn plat->fifo_depth;\n#endif") }),
    ).toEqual([]);
  });

  test("without a configuration, it is as loud as the Makefiles allow", () => {
    const severity = (makefiles: Sources) =>
      check({ sources: { ...sources, ...makefiles } })[0]!.split(" ")[0];
    expect(severity({})).toBe("note");
    expect(severity({ "scripts/Makefile.xpl": "" })).toBe("warning");
    expect(severity({ "drivers/Makefile": "obj-y += dev.o" })).toBe("error");
  });
});

describe("what the phase builds", () => {
  test("an instance needs its driver and its uclass", () => {
    expect(check({ instantiate: true, on: ["DEV", "MISC"] })).toEqual([]);
    expect(check({ instantiate: true, on: [] })).toEqual([
      expect.stringMatching(
        /^error driver-not-built \/a: .*drivers\/Makefile:3.*; enable CONFIG_SPL_DEV,/,
      ),
      expect.stringMatching(
        /^error uclass-not-built \/a: .*link will fail; enable CONFIG_SPL_MISC,/,
      ),
    ]);
  });

  test("any driver of the name will do", () => {
    const sources = { "drivers/twin.c": driver("acme_dev") };
    expect(check({ instantiate: true, sources, on: ["TWIN", "MISC"] })).toEqual([]);
  });

  test("a line that no option changes is named", () => {
    const sources = {
      "drivers/Makefile":
        "obj-y += root.o misc.o\nifndef CONFIG_XPL_BUILD\nobj-y += dev.o\nendif\n",
    };
    expect(check({ instantiate: true, sources, on: [] })).toEqual([
      expect.stringMatching(/drivers\/Makefile:2 .*; change that line/),
    ]);
  });

  test("a bound device can do without its driver, but a driver not without its uclass", () => {
    expect(check({ on: [] })).toEqual([]);
    expect(check({ on: ["DEV"] })).toEqual([
      expect.stringMatching(/^warning uclass-not-built .*binding/),
    ]);
  });

  test("the configuration of another phase does not pass as sound", () => {
    expect(check({ on: [], platdataIn: "TPL" })).toEqual([
      expect.stringMatching(/^warning platdata-not-enabled .*lacks CONFIG_SPL_OF_PLATDATA/),
    ]);
  });

  test("without a configuration, nothing is said", () => {
    expect(check({ instantiate: true })).toEqual([]);
  });
});
