import type { FlagValues } from "@ub/cli";
import type { buildFlags } from "./flags";

export const checkFlags = {
  fix: { help: "Print the tags for the board's -u-boot.dtsi, and the options to set" },
  output: { short: "o", value: "FILE", help: "Where to write; else stdout" },
  baseline: { value: "FILE", help: "Hide the problems in this file, and fail on any other" },
  "update-baseline": { help: "Write today's problems to the file of --baseline" },
} as const;

export type CheckFlags = FlagValues<typeof checkFlags & typeof buildFlags> & {
  readonly silence?: readonly string[];
};
