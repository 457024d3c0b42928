import { fail } from "@ub/diagnostics";
import { callLists, countCallRecords, type Dump } from "../dump/read";
import { RUN_LENGTH, readWordRuns } from "../dump/words";
import type { FunctionTable } from "../symbols/function-table";
import type { Trace } from "../trace";
import { DepthLimit } from "./depth-limit";
import { Pairing } from "./pairing";
import { describeRepairs, describeUnknown } from "./repairs";
import { Workspace } from "./workspace";

/** Makes the function that starts a pass. `limits` are those of an old recorder. */
export function eventReader(
  table: FunctionTable,
  limits: readonly number[] | undefined,
): Trace["events"] {
  const { dump } = table;
  const total = countCallRecords(dump);
  // A later pass takes over the workspace of one that has ended, and with it the compiled loop.
  const spare: Workspace[] = [];

  return function* (options = {}) {
    const workspace = spare.pop() ?? new Workspace(table);
    const pairing = new Pairing(table, workspace, limits && new DepthLimit(limits), options);
    const { events } = workspace;
    let empty = true;
    for (const list of callLists(dump)) {
      const runLength = checkBatchSize(options.batchSize);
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
    const repairs = pairing.finish();
    const diagnostics = [...describeUnknown(table), ...describeRepairs(dump.file, repairs)];
    options.onEnd?.({ endUs: pairing.clock.nowUs, repairs, diagnostics });
    if (events.length > 0) yield events;
    spare.push(workspace);
  };
}

function checkBatchSize(size = RUN_LENGTH): number {
  if (Number.isInteger(size) && size > 0) return Math.min(size, RUN_LENGTH);
  throw new RangeError(`batchSize must be a whole number above 0, not ${size}`);
}

function refuseEmpty(dump: Dump): never {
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
