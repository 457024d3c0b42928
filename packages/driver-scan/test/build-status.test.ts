import { findBuildStatuses, parseBuildConfig } from "@ub/driver-scan";
import { expect, test } from "vitest";

const config = parseBuildConfig('CONFIG_SYS_ARCH="arm"');
const GUARDED = "one\n#if CONFIG_IS_ENABLED(CLK)\nthree\n#elif OTHER\nfive\n#endif\nseven\n";

function statusOf(tree, { line, phase = "spl" }) {
  const files = { "scripts/Makefile.xpl": "libs-y += drivers/", ...tree };
  const declarations = [{ file: "drivers/a.c", line }];
  return findBuildStatuses((path) => files[path], declarations, { config, phase })[0];
}

test("an #if around the declaration counts too", () => {
  const tree = {
    "drivers/Makefile": "obj-y += a.o",
    "drivers/a.c": GUARDED,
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

test("the options of the Makefile and of the #if are all asked for", () => {
  const tree = { "drivers/Makefile": "obj-$(CONFIG_A) += a.o", "drivers/a.c": GUARDED };
  expect(statusOf(tree, { line: 3 })).toMatchObject({
    built: "no",
    file: "drivers/Makefile",
    options: ["CONFIG_A", "CONFIG_SPL_CLK"],
  });
});

test("CONFIG_SPL_BUILD is defined in the TPL of an older tree only", () => {
  const tree = {
    "drivers/Makefile": "obj-y += a.o",
    "drivers/a.c": "#ifdef CONFIG_SPL_BUILD\ntwo\n#endif",
  };
  const old = { "scripts/Makefile.xpl": null, "scripts/Makefile.spl": "libs-y += drivers/" };
  expect(statusOf(tree, { line: 2, phase: "tpl" }).built).toBe("no");
  expect(statusOf({ ...tree, ...old }, { line: 2, phase: "tpl" }).built).toBe("yes");
});
