import { buildDriverIndex } from "@ub/driver-scan";
import { expect, test } from "vitest";

const USER =
  "U_BOOT_DRIVER(a) = { .priv_auto = sizeof(struct priv), .plat_auto = sizeof(struct plat) };\n";
const PRIV = "struct priv {\n\tint a;\n};\n";

function structsIn(files: Record<string, string>) {
  const sources = Object.entries({ "drivers/a.c": USER, ...files });
  return buildDriverIndex(sources.map(([path, content]) => ({ path, content }))).structs;
}

test.each([
  ["include/dm/acme.h", "dm/acme.h"],
  ["arch/arm/include/asm/arch-acme/gpio.h", "asm/arch-acme/gpio.h"],
  ["arch/arm/mach-acme/include/mach/gpio.h", "../arch/arm/mach-acme/include/mach/gpio.h"],
  ["drivers/acme.h", "../drivers/acme.h"],
])("a struct in %s is included as <%s>", (file, include) => {
  expect(structsIn({ [file]: `\n${PRIV}struct unused {\n};\n` })).toEqual([
    { name: "priv", file, line: 2, include },
  ]);
});

test("a struct in the driver's own file has no header, and one in another C file does not count", () => {
  expect(structsIn({ "drivers/a.c": PRIV + USER, "drivers/b.c": PRIV })).toEqual([
    { name: "priv", file: "drivers/a.c", line: 1 },
  ]);
});

test.each([
  "struct priv\n{ int a; };",
  "typedef struct priv { int a; } priv_t;",
  "struct __packed priv { int a; };",
  "struct __attribute__((aligned(8))) priv { int a; };",
  "struct priv /* one per device */ {\n};",
  "struct outer { struct priv { int a; } inner; };",
])("%j is a definition", (text) => {
  expect(structsIn({ "include/a.h": text })).toMatchObject([{ name: "priv", line: 1 }]);
});

test.each([
  "struct priv;",
  "struct priv *get(void) {\n}",
  `/*\n${PRIV}*/`,
  `struct other {\n};\n/* as in\n${PRIV}*/`,
  "// struct priv {",
  `#if 0\n${PRIV}#endif`,
  "#define MAKE \\\nstruct priv { }",
  "my_struct priv {",
])("%j is none", (text) => {
  expect(structsIn({ "include/a.h": text })).toEqual([]);
});

test.each([
  ["#include <acme.h>\n", ["include/acme.h"]],
  ['#include "../drivers/own.h"\n', ["drivers/own.h"]],
  [
    "#include <asm/arch/p.h>\n",
    ["arch/arm/include/asm/arch-x/p.h", "arch/arm/mach-y/include/mach/p.h"],
  ],
  ["#include <asm/p.h>\n", ["arch/x86/include/asm/p.h"]],
  [PRIV, ["drivers/a.c"]],
  ["#include <dm.h>\n", []],
])("of several definitions, a driver with %j sees %j", (start, seen) => {
  const headers = [
    ...["include/acme.h", "drivers/own.h", "arch/x86/include/asm/p.h"],
    ...["arch/arm/include/asm/arch-x/p.h", "arch/arm/mach-y/include/mach/p.h"],
  ];
  const files = Object.fromEntries(headers.map((header) => [header, PRIV]));
  const structs = structsIn({ ...files, "drivers/a.c": start + USER }) ?? [];
  expect(
    structs.filter(({ seenBy }) => seenBy?.includes("drivers/a.c")).map(({ file }) => file),
  ).toEqual(seen);
});

test.each([
  ["struct plat { int a; };", true],
  ["struct plat {\n\tint a; /* no dtplat } */\n};\nstruct b { struct dtd_b dtplat; };", true],
  ["struct plat {\n\tunion { int a; };\n#if A\n\tstruct dtd_a dtplat;\n#endif\n};", undefined],
  ["struct plat {\n\tCOMMON_MEMBERS;\n};", undefined],
  ["struct plat {\n\tstruct inner { int a; } b;\n\tstruct dtd_a dtplat;\n};", undefined],
  ["#if A\nstruct plat { struct dtd_a dtplat; };\n#else\nstruct plat { };\n#endif", undefined],
])("whether %j lacks dtplat: %s", (text, lacks) => {
  expect(structsIn({ "include/a.h": text })?.map(({ lacksDtplat }) => lacksDtplat)).toEqual([
    lacks,
  ]);
});
