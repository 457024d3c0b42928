import {
  buildDriverIndex,
  type DtdStruct,
  findMemberReads,
  formatDriverIndex,
  parseDriverIndex,
} from "@ub/driver-scan";
import { loadDriverIndex } from "@ub/driver-scan/node";
import { savedForms, scratchFolder, writeFiles } from "@ub/testing";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

type Files = Record<string, string | Uint8Array>;

const PLAT = "struct plat { DTPLAT(struct dtd_a); int more; };\n";

function indexOf(files: Files) {
  const sources = Object.entries(files).map(([path, content]) => ({ path, content }));
  return buildDriverIndex(sources, { dtdStructs: true });
}

const structsOf = (files: Files): readonly DtdStruct[] => indexOf(files).dtdStructs!;

/** Each struct as `name: member member`. */
function outline(files: Files): string[] {
  return structsOf(files).map(({ name, members }) =>
    [`${name}:`, ...members.map((member) => member.name)].join(" "),
  );
}

describe("a member is found", () => {
  test.each([
    "int f(struct dtd_a *dt) { return dt->x; }",
    `${PLAT} int f(struct plat *p) { return dtplat_of(p)->x; }`,
    `${PLAT} struct priv { struct plat plat; };\nint f(struct priv *p) { return dtplat_of(&p->plat)->x; }`,
    `${PLAT} int f(void *p) { return dtplat_of((struct plat *)p)->x; }`,
    `${PLAT} #define X(p) ((p)->dtplat.x)`,
    `${PLAT} #define X(p) dtplat_of(p)->x`,
    "#define ID(v) v\nint f(struct dtd_a *dt) { return ID(dt->x); }",
    "int f(struct dtd_a *dt) { return CONFIG_IS_ENABLED(FIFO, (dt->x), (0)); }",
    "struct dtd_a *get(void);\nint f(void) { return get()->x; }",
    "int f(struct dtd_a *dt) {\n#ifndef CONFIG_XPL_BUILD\nreturn dt->x;\n#endif\n}",
    "int f(struct dtd_a *dt) {\n#if 0\ndt->y;\n#endif\nreturn dt->x; /* dt->z */ }",
    "#if CONFIG_IS_ENABLED(OF_PLATDATA)\n#define dtd_b dtd_a\n#endif\nint f(struct dtd_b *dt) { dt->x; }",
  ])("in %j", (code) => expect(outline({ "a.c": code })).toEqual(["a: x"]));

  test.each([
    "#ifdef BIG\n#define dtd_c dtd_a\n#else\n#define dtd_c dtd_b\n#endif\nint f(struct dtd_c *dt) { dt->x; }",
    "#ifdef BIG\n#define T struct dtd_a\n#else\n#define T struct dtd_b\n#endif\nint f(T *dt) { dt->x; }",
  ])("in each struct that an #if may choose, though check cannot be sure of it: %j", (code) => {
    expect(outline({ "a.c": code })).toEqual(["a: x", "b: x"]);
    expect(findMemberReads(() => code, "a.c")).toEqual([]);
  });

  test.each([
    ["include/plat.h", "<plat.h>"],
    ["drivers/plat.h", '"plat.h"'],
    ["arch/arm/include/asm/arch-acme/plat.h", "<asm/arch/plat.h>"],
    ["include/plat.h", "<includes-plat.h>"],
  ])("through %s, by %s", (header, name) => {
    const [struct] = structsOf({
      [header]: "struct plat { struct dtd_a values; };",
      "drivers/a.c": `#include ${name}\nint f(struct plat *p) { return p->values.x; }
        U_BOOT_DRIVER(a) = { .id = UCLASS_MISC };`,
    });
    expect(struct).toMatchObject({ file: header, members: [{ name: "x", line: 2 }] });
    expect(struct!.files).toEqual([header, "drivers/a.c"].sort());
  });

  test("in the struct of the header that is included, of two with one name", () => {
    const files = {
      "include/a.h": PLAT,
      "include/b.h": PLAT.replace("dtd_a", "dtd_b"),
      "b.c": "#include <b.h>\nint f(struct plat *p) { return dtplat_of(p)->x; }",
    };
    expect(outline(files)).toEqual(["a:", "b: x"]);
  });

  test("by check too, whatever dtplat.h defines", () => {
    const files: Files = {
      "include/dtplat.h":
        "/* dtd_ */\n#define DTPLAT(t) t dtplat\n#define dtplat_of(p) (&p->dtplat)",
      "a.c": `#include <dtplat.h>\n${PLAT} int f(struct plat *p) { return dtplat_of(p)->x; }`,
    };
    expect(findMemberReads((path) => files[path], "a.c")).toMatchObject([{ member: "x" }]);
  });
});

test("a struct that the source defines, and a name that is no struct, are left out", () => {
  const files = {
    "usb.h": "struct dtd_node { int next; };",
    "a.c": "struct dtd_node *n; int dtd_count;",
  };
  expect(outline(files)).toEqual([]);
});

test.each<[string, object]>([
  ["v = dt->m + 1", { use: "value" }],
  ["f(&dt->m)", { use: "value" }],
  ["if (dt->m == 2) f()", { use: "value" }],
  ["if (a & dt->m) f()", { use: "value" }],
  ["v = a * dt->m", { use: "value" }],
  ["if (dt->m) f()", { use: "test" }],
  ["v = !dt->m", { use: "test" }],
  ["v = dt->m ? 1 : 2", { use: "test" }],
  ["if (a && dt->m) v = dt->m", { use: "value" }],
  ["v = dt->m[3] + dt->m[i[9]]", { use: "array", length: 4 }],
  ["v = dt->m[99999999999]", { use: "array", length: 65_536 }],
  ["v = *dt->m", { use: "array" }],
  ["v = ARRAY_SIZE(dt->m); p = dt->m", { use: "array" }],
  ["memcpy(f(a, b), dt->m, 8)", { use: "array" }],
  ["memcpy(a, b, dt->m)", { use: "value" }],
  ["p = (void *)dt->m", { use: "pointer" }],
  ["p = (void *)((struct dtd_a *)v)->m", { use: "pointer" }],
  ["p = (struct regs *)dt->m[0]; v = dt->m[1]", { use: "array", length: 2, holdsAddress: true }],
  ["p = (void *)&dt->m[0]", { use: "array", length: 1 }],
  ['strcmp(dt->m, "a")', { use: "string" }],
  ["const char *s = dt->m[1]", { use: "string", length: 2 }],
  ["v = dt->m->idx", { use: "phandle" }],
  ["v = dt->m[1].arg[1]", { use: "phandle", length: 2, leastArgs: 2 }],
  ["clk_get_by_phandle(dev, &dt->m[2], &clk)", { use: "phandle", length: 3, args: 1 }],
  ["struct phandle_2_arg *p = dt->m", { use: "phandle", args: 2 }],
])("%s is %j", (code, shape) => {
  const [struct] = structsOf({ "a.c": `void f(struct dtd_a *dt) { ${code}; }` });
  expect(struct!.members).toEqual([{ name: "m", file: "a.c", line: 1, ...shape }]);
});

test("a member has the property's name if the driver spells it", () => {
  const code = 'int f(struct dtd_a *dt) { return dt->acme_fifo_size + read("acme,fifo-size"); }';
  expect(structsOf({ "a.c": code })[0]!.members[0]!.property).toBe("acme,fifo-size");
});

test("a folder gives the same, in any encoding, and only when asked", () => {
  const code = "#include <plat.h>\nint f(struct plat *p)\n{\n\treturn dtplat_of(p)->x[1];\n}\n";
  const wanted = structsOf({ "include/plat.h": PLAT, "a.c": code });
  const folder = scratchFolder();
  for (const [, content] of savedForms(code)) {
    writeFiles(folder, { "include/plat.h": PLAT, "a.c": content });
    const { index } = loadDriverIndex(folder, { cache: false, structs: false, dtdStructs: true });
    expect(index.dtdStructs).toMatchObject([{ members: [{ name: "x", length: 2 }] }]);
    expect(index.dtdStructs![0]!.files).toEqual(wanted[0]!.files);
  }
  expect(loadDriverIndex(folder, { cache: false }).index).not.toHaveProperty("dtdStructs");
});

test("any run of tokens gives an index that passes its schema", () => {
  const words =
    `struct dtd_a dtd_ dt plat dtplat dtplat_of DTPLAT idx arg memcpy phandle_1_arg 1 * & . -> ,
    ; = ( ) [ ] { } ! ?`.split(/\s+/);
  const token = fc.constantFrom(...words, "dt->m", "\n#define dt ", "\n#if A\n", "\n#endif\n");
  let members = 0;
  const check = fc.property(fc.array(token, { maxLength: 40, size: "max" }), (tokens) => {
    const index = indexOf({ "a.c": `int f(struct dtd_a *dt) { ${tokens.join(" ")}` });
    members += index.dtdStructs![0]?.members.length ?? 0;
    const { checksum, ...edited } = JSON.parse(formatDriverIndex(index));
    expect(parseDriverIndex(JSON.stringify(edited))).toEqual(index);
  });
  fc.assert(check, { seed: 18, numRuns: 300 });
  expect(members).toBeGreaterThan(20);
});
