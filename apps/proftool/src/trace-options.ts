import { inputName, readInput, refuseSharedPipe, UsageError } from "@ub/cli";
import { type FilterTraceOptions, parseDuration, parseFunctionRules } from "@ub/trace-format";
import type { LoadTraceOptions } from "@ub/trace-format/node";
import type { TraceFlagValues } from "./trace-flags";

const MAX_CONFIG_BYTES = 1 << 20;

export function loadOptions(flags: TraceFlagValues): LoadTraceOptions {
  const { "depth-limit": limit, "text-base": base } = flags;
  return {
    log: flags.log,
    layout: flags.layout,
    byteOrder: flags["byte-order"],
    textBase: base === undefined ? undefined : addressFlag("--text-base", base),
    runAddresses: flags["run-address"].map((text) => addressFlag("--run-address", text)),
    depthLimit: limit === "none" ? Infinity : countFlag("--depth-limit", limit),
    mergeClones: flags["merge-clones"],
  };
}

export function filterOptions(flags: TraceFlagValues): FilterTraceOptions {
  const { config, focus, hide, drop } = flags;
  refuseSharedPipe([flags.trace, flags.map, flags.log, flags.stages, flags.overhead, config]);
  const fromUs = isStageName(flags.from) ? undefined : timeFlag("--from", flags.from);
  const toUs = isStageName(flags.to) ? undefined : timeFlag("--to", flags.to);
  if (toUs !== undefined && toUs <= (fromUs ?? 0)) {
    throw new UsageError(`--to must be later than ${fromUs === undefined ? "0" : "--from"}`);
  }
  const maxDepth = countFlag("--max-depth", flags["max-depth"]);
  const minTimeUs = timeFlag("--min-time", flags["min-time"]);
  const rules =
    config === undefined
      ? []
      : parseFunctionRules(readInput(config, MAX_CONFIG_BYTES), { file: inputName(config) });
  const { path: paths, "hide-path": hidePaths } = flags;
  return { rules, focus, hide, drop, paths, hidePaths, maxDepth, minTimeUs, fromUs, toUs };
}

/** What starts like a number is meant for a time. */
export function isStageName(text: string | undefined): boolean {
  return text !== undefined && /^\s*[^\s\d.+-]/.test(text);
}

export function verbosityOf({ verbosity }: TraceFlagValues): number {
  if (/^\d$/.test(verbosity)) return Number(verbosity);
  throw new UsageError(`-v takes a number from 0 to 4, not '${verbosity}'`);
}

/** Reads a flag such as `--from 2ms` as microseconds. */
export function timeFlag(name: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const timeUs = parseDuration(text);
  if (timeUs !== undefined) return timeUs;
  throw new UsageError(
    `${name} takes a time with a unit, such as 500us, 2ms or 1.5s, not '${text}'`,
  );
}

/** Reads a flag that is a whole number above 0. */
export function countFlag(name: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) > 0) return Number(text);
  throw new UsageError(`${name} takes a whole number above 0, not '${text}'`);
}

export function addressFlag(name: string, text: string): bigint {
  const digits = /^(?:0x)?([\da-f]{1,16})$/i.exec(text)?.[1];
  if (digits !== undefined) return BigInt(`0x${digits}`);
  throw new UsageError(`${name} takes a hexadecimal address, such as 0x80800000, not '${text}'`);
}
