import type { Member, MemberType, Model, Struct } from "@ub/dtoc-model";
import { banner, joinLines, tabTo } from "../c-text";

/** The header includes nothing that has U-Boot's `u16` and the like, so these are C's own types. */
const C_TYPES: Readonly<Record<Exclude<MemberType, "phandle">, string>> = {
  bool: "bool",
  string: "const char *",
  u8: "unsigned char",
  u16: "unsigned short",
  u32: "fdt32_t",
  u64: "fdt64_t",
  s8: "signed char",
  s16: "short",
  s32: "int",
  s64: "long long",
};

/** `dt-structs-gen.h` */
export function emitStructs({ structs }: Model): string {
  return joinLines([
    ...banner("A struct for each driver, to hold the properties of its nodes."),
    "#include <stdbool.h>",
    "#include <linux/libfdt.h>",
    ...structs.flatMap(({ name, members }) => [
      `struct dtd_${name} {`,
      ...members.map(declare),
      "};",
    ]),
    ...structs.flatMap(defineAliases),
  ]);
}

function declare({ name, type, length, args = 0 }: Member): string {
  const cType = type === "phandle" ? `struct phandle_${args}_arg` : C_TYPES[type];
  return `\t${tabTo(2, cType)}${name}${length === undefined ? "" : `[${length}]`};`;
}

function defineAliases({ name, aliases }: Struct): string[] {
  return aliases.map((alias) => `#define dtd_${alias} dtd_${name}`);
}
