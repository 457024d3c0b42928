import type { FlagValues } from "@ub/cli";

/** The flags of every command. Each of the first three stands in for what the build folder has. */
export const buildFlags = {
  srctree: { value: "DIR", help: "U-Boot's source; else that of the build" },
  config: { value: "FILE", help: "The configuration; else the build's .config" },
  "dtb-file": {
    short: "d",
    value: "FILE",
    help: "The board's whole devicetree, as a blob or source; else the build's",
  },
  phase: { short: "p", choices: ["spl", "tpl", "vpl"], help: "The boot phase" },
  include: { short: "I", value: "DIR", repeatable: true, help: "Look for included source here" },
  "no-cache": { help: "Scan the source afresh, and keep nothing under $XDG_CACHE_HOME" },
} as const;

export type BuildFlags = FlagValues<typeof buildFlags>;

export const outputFlag = {
  output: { short: "o", value: "FILE", default: "-", help: "Where to write; - is stdout" },
} as const;
