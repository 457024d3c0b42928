import { fail } from "@ub/diagnostics";
import { booleanOption, checkOptions, refuseArgument } from "@ub/text";
import { callLists, countCallRecords, type Dump } from "../dump/read";
import { RUN_LENGTH, readWordRuns } from "../dump/words";
import type { ToldCounts } from "../extent/coverage";
import { describeCoverage } from "../extent/describe";
import { measureCoverage } from "../extent/measure";
import type { FunctionTable } from "../symbols/function-table";
import { Shifts } from "../symbols/shifts";
import type { EventsOptions, Trace } from "../trace";
import { DepthLimit } from "./depth-limit";
import { Pairing } from "./pairing";
import { describeRepairs, describeUnknown } from "./repairs";
import { Workspace } from "./workspace";

/** Makes the function that starts a pass. `limits` are those of an old recorder, and the rest was told. */
export function eventReader(
  table: FunctionTable,
  limits: readonly number[] | undefined,
  shifts: readonly number[],
  told: ToldCounts,
): Trace["events"] {
  const { dump } = table;
  const total = countCallRecords(dump);
  // A later pass takes over the workspace of one that has ended, and with it the compiled loop.
  const spare: Workspace[] = [];

  function* pass(options: EventsOptions, runLength: number) {
    const workspace = spare.pop() ?? new Workspace(table);
    const depthLimit = limits && new DepthLimit(limits);
    const pairing = new Pairing(table, workspace, new Shifts(table, shifts), depthLimit, options);
    const { events } = workspace;
    let empty = true;
    for (const list of callLists(dump)) {
      pairing.startList(list);
      for (const words of readWordRuns(dump, list, runLength, workspace.words.buffer)) {
        pairing.pair(words.length);
        options.onProgress?.(pairing.recordsRead / total);
        if (events.length === 0) continue;
        empty = false;
        yield events;
      }
    }
    if (empty) refuseEmpty(dump);
    table.checkFit();
    const { repairs, findings } = pairing.finish();
    if (options.onEnd) {
      const coverage = measureCoverage(table, findings, told);
      const diagnostics = [
        ...describeUnknown(table),
        ...describeCoverage(dump.file, coverage, findings.depthOptions),
        ...describeRepairs(dump.file, repairs),
      ];
      options.onEnd({ endUs: pairing.clock.nowUs, repairs, coverage, diagnostics });
    }
    if (events.length > 0) yield events;
    spare.push(workspace);
  }

  return (options = {}) => pass(checkEventsOptions(options), checkBatchSize(options.batchSize));
}

export function checkEventsOptions(options: EventsOptions): EventsOptions {
  checkOptions(options);
  for (const name of ["strayExits", "callers"] as const) booleanOption(name, options[name]);
  for (const name of ["onProgress", "onEnd"] as const) {
    const value = options[name];
    if (value && typeof value !== "function") refuseArgument(name, "a function", value);
  }
  return options;
}

export function checkBatchSize(size: number = RUN_LENGTH): number {
  if (Number.isInteger(size) && size > 0) return Math.min(size, RUN_LENGTH);
  throw new RangeError(`batchSize must be a whole number above 0, not ${size}`);
}

function refuseEmpty(dump: Dump): never {
  if (dump.packed) {
    const fix = "build with -finstrument-functions, and check the text's place in the config";
    fail({ code: "no-calls", place: { file: dump.file }, message: "the trace has no calls", fix });
  }
  const hasCallList = callLists(dump).length > 0;
  fail({
    code: "no-calls",
    place: { file: dump.file },
    message: hasCallList ? "the trace has no calls" : "the dump has a function list, but no calls",
    fix: hasCallList
      ? "build U-Boot with FTRACE=1, and check with 'trace stats' that it records"
      : "run 'trace calls' after 'trace funclist', and then save the dump",
  });
}
