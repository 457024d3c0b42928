import type { FlagValues } from "@ub/cli";

/** The flags of every command that builds a model. */
export const modelFlags = {
  "dtb-file": {
    short: "d",
    value: "FILE",
    required: true,
    help: "The devicetree, as a blob or source",
  },
  phase: { short: "p", choices: ["spl", "tpl", "vpl"], help: "The boot phase" },
  instantiate: { short: "i", help: "Make the devices at build time, for OF_PLATDATA_INST" },
  "include-disabled": { help: "Make devices of disabled nodes too" },
  "compat-defines": { help: "#define a struct name for each node's other compatible strings" },
  "all-structs": { help: "Define every dtd_ struct and member that the source names, set or not" },
  srctree: { value: "DIR", help: "U-Boot's source; else $srctree, ./source or the current folder" },
  "no-cache": { help: "Scan the source afresh, and keep nothing under $XDG_CACHE_HOME" },
  index: {
    value: "FILE",
    help: "Take the drivers from a file of 'dtoc scan', not from the source",
  },
  filter: { help: "Trim a whole tree to the phase, as U-Boot's fdtgrep step does" },
  tags: {
    choices: ["new", "old", "both"],
    help: "The tags that count: bootph-*, u-boot,dm-* or both; else as the source tree's build",
  },
  "remove-prop": { value: "NAME", repeatable: true, help: "With --filter, drop these properties" },
  types: { value: "FILE", help: "Set the types of members from a JSON file" },
  bindings: { value: "DIR", help: "Take the types of members from dt-schema bindings" },
  include: { short: "I", value: "DIR", repeatable: true, help: "Look for included source here" },
  define: {
    short: "D",
    value: "NAME[=VALUE]",
    repeatable: true,
    help: "Define a macro for source",
  },
  cpp: { value: "COMMAND", help: "The C preprocessor; else $CPP, cpp, gcc, clang or cc" },
  "build-dir": { short: "B", value: "DIR", help: "Ignored; U-Boot's dtoc takes it for its tests" },
  processes: { short: "P", value: "COUNT", help: "Ignored; U-Boot's dtoc takes it for its tests" },
} as const;

/** `struct --all-structs` can do without a tree. */
export type ModelFlags = Omit<FlagValues<typeof modelFlags>, "dtb-file"> & {
  readonly "dtb-file": string | undefined;
};

/** The flag of the commands whose result is one text. */
export const outputFlag = {
  output: { short: "o", value: "FILE", default: "-", help: "Where to write; - is stdout" },
} as const;
