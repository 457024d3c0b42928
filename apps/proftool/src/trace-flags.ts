import type { FlagValues } from "@ub/cli";

/** The flags that name a trace and its map. */
export const fileFlags = {
  trace: {
    short: "t",
    value: "FILE",
    required: true,
    help: "A dump, a live buffer, or a log with md of one",
  },
  map: { short: "m", value: "FILE", default: "System.map", help: "The build's map or ELF file" },
} as const;

/** The flags that say how to read a trace, and how much to say about it. */
export const readingFlags = {
  layout: { choices: ["v1", "old32", "old64"], help: "The dump's layout, if it is misjudged" },
  "byte-order": { choices: ["little", "big"], help: "The dump's byte order, if it is misjudged" },
  "text-base": { value: "HEX", help: "The address that the dump's offsets count from" },
  "run-address": {
    value: "HEX",
    repeatable: true,
    help: "Where the image ran, if that is not found",
  },
  "depth-limit": { value: "N|none", help: "The depth limit of a recorder before v2023.04" },
  log: { value: "FILE", help: "The boot's console log (default: the dump's name and .log)" },
  stages: { value: "FILE", help: "The boot's bootstage report, stash or tree, for its marks" },
  overhead: {
    value: "auto|TIME|FILE",
    help: "Take out each record's cost; FILE is an untraced bootstage",
  },
  "merge-clones": { help: "Count f.isra.0, f.part.0 and the like as f" },
  verbosity: {
    short: "v",
    value: "0-4",
    default: "2",
    help: "0 errors, 1 warnings, 2 notes, 3 what was read, 4 each list",
  },
} as const;

/** The flags that choose calls. */
export const filterFlags = {
  config: { short: "c", value: "FILE", help: "A file of include-func and exclude-func lines" },
  focus: { value: "FUNC", repeatable: true, help: "Keep only this function and all below it" },
  hide: { value: "REGEX", repeatable: true, help: "Leave out functions, but not their children" },
  drop: { value: "REGEX", repeatable: true, help: "Leave out functions and all below them" },
  path: { value: "PATH", repeatable: true, help: "Keep only functions from this file or folder" },
  "hide-path": { value: "PATH", repeatable: true, help: "Leave out functions from there" },
  "max-depth": { value: "N", help: "Keep N levels of calls" },
  "min-time": { value: "TIME", help: "Leave out calls shorter than this, such as 2ms" },
  from: { value: "TIME|STAGE", help: "Start this long after the first record, or at a mark" },
  to: { value: "TIME|STAGE", help: "End this long after the first record, or at a mark" },
} as const;

/** All the flags of a command that reads one trace. */
export const traceFlags: typeof fileFlags & typeof filterFlags & typeof readingFlags = {
  ...fileFlags,
  ...filterFlags,
  ...readingFlags,
};

export type TraceFlagValues = FlagValues<typeof traceFlags>;
