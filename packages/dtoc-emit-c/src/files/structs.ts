import type { Member, MemberType, Model, Struct } from "@ub/dtoc-model";
import { banner, joinLines, remark, tabTo } from "../c-text";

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
export function emitStructs({ structs, allStructs }: Model): string {
  return joinLines([
    ...banner("A struct for each driver, to hold the properties of its nodes."),
    "#include <stdbool.h>",
    "#include <linux/libfdt.h>",
    ...structs.flatMap(({ name, members, namedIn }) => [
      ...(namedIn === undefined ? [] : [remark(`No device has this; ${namedIn} names it`)]),
      `struct dtd_${name} {`,
      ...members.map((member) => declare(member, allStructs) + explain(member)),
      "};",
    ]),
    ...structs.flatMap(defineAliases),
  ]);
}

function declare(member: Member, standsAlone = false): string {
  const { name, type, length, args = 0, pointerSized } = member;
  const plain = type === "phandle" ? phandleType(args, standsAlone) : C_TYPES[type];
  const cType = pointerSized ? "unsigned long" : plain;
  return `\t${tabTo(2, cType)}${name}${length === undefined ? "" : `[${length}]`};`;
}

/** U-Boot has structs for up to two arguments, and a whole tree's interrupts often have three. */
function phandleType(args: number, standsAlone: boolean): string {
  const isSpelt = standsAlone && args > 2;
  return isSpelt ? `struct { unsigned int idx; int arg[${args}]; }` : `struct phandle_${args}_arg`;
}

function explain({ added, origin }: Member): string {
  if (!added) return "";
  const sources = {
    binding: "from its binding",
    override: "from --types",
    guess: added === "tree" ? "guessed from the whole tree" : "guessed from its name and use",
  };
  return `\t${remark(`Not set; type ${sources[origin]}`)}`;
}

function defineAliases({ name, aliases }: Struct): string[] {
  return aliases.map((alias) => `#define dtd_${alias} dtd_${name}`);
}
