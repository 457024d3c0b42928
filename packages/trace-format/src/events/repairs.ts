import type { Diagnostic } from "@ub/diagnostics";
import { countOf, formatCount } from "@ub/text";
import type { FunctionTable } from "../symbols/function-table";
import { suggestRunAddress } from "../symbols/text-base";

/** What had to be done to make a trace's records into balanced calls in order of time. */
export interface Repairs {
  /** Exits of calls that began before the trace did. Every capture may have some. */
  readonly openAtStart: number;
  /** Calls that were closed at the last record. Every capture may have some. */
  readonly openAtEnd: number;
  /** Calls that were closed by the exit of a call below them. */
  readonly skippedExits: number;
  /** Exits inside a call that matched no open call. */
  readonly strayExits: number;
  /** Entries at the old recorder's depth limit, which became calls of no length. */
  readonly callsAtDepthLimit: number;
  readonly clockWraps: number;
  /** Steps back of the clock that were too small to be wraps. */
  readonly clockStepsBack: number;
  /** Records that are neither an entry nor an exit, or are blank. */
  readonly damagedRecords: number;
  /** Functions that the map lacks, which are named by their addresses. */
  readonly unknownFunctions: number;
}

export const NO_REPAIRS: Repairs = {
  openAtStart: 0,
  openAtEnd: 0,
  skippedExits: 0,
  strayExits: 0,
  callsAtDepthLimit: 0,
  clockWraps: 0,
  clockStepsBack: 0,
  damagedRecords: 0,
  unknownFunctions: 0,
};

/** Words the repairs as one diagnostic: a warning if any of them leaves the result in doubt. */
export function describeRepairs(file: string, repairs: Repairs): Diagnostic[] {
  const phrase = (count: number, verb: string, noun: string, rest = "") =>
    count === 0 ? [] : [`${verb} ${countOf(count, noun)}${rest}`];
  const doubtful = [
    ...phrase(repairs.skippedExits, "closed", "call", " with no exit"),
    ...phrase(repairs.strayExits, "ignored", "exit", " with no entry"),
    ...phrase(repairs.clockStepsBack, "clamped", "backward step", " of the clock"),
    ...phrase(repairs.damagedRecords, "skipped", "damaged record"),
  ];
  const routine = [
    ...phrase(repairs.clockWraps, "followed", "wrap", " of the clock"),
    ...phrase(repairs.callsAtDepthLimit, "closed", "call", " at the recorder's depth limit"),
  ];
  if (doubtful.length + routine.length === 0) return [];
  const message = `repaired the trace: ${[...doubtful, ...routine].join(", ")}`;
  const repaired = { code: "trace-repaired", place: { file }, message };
  if (doubtful.length === 0) return [{ ...repaired, severity: "note" }];
  return [{ ...repaired, severity: "warning", fix: "treat the times near those places with care" }];
}

/** In a map of a nearly equal build, a function that moved may also land on the site of another. */
export function describeUnknown(table: FunctionTable): Diagnostic[] {
  const { dump, symbols, names, unknown } = table;
  if (unknown.length === 0) return [];
  const examples = [...unknown.slice(0, 3), ...(unknown.length > 3 ? ["..."] : [])].join(", ");
  return [
    {
      code: "unknown-functions",
      severity: "warning",
      place: { file: symbols.file },
      message: `the map lacks ${formatCount(unknown.length)} of ${formatCount(names.length)} functions in ${dump.file}, which are shown by address (${examples})`,
      fix: `give the map of that very build: with another build's, the names that are shown may be wrong too${suggestRunAddress(table.fit())}`,
    },
  ];
}
