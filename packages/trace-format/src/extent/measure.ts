import { RECORD_BYTES } from "../dump/format";
import { callLists } from "../dump/read";
import type { FunctionTable } from "../symbols/function-table";
import { pausesTracing, U_BOOT } from "../u-boot";
import type { Coverage, ToldCounts, TraceEnding } from "./coverage";
import { packedEnding } from "./packed";

const MAX_ENDS_IN = 256;

/** What a pass infers from the records alone. */
export interface Findings
  extends Omit<Coverage, keyof ToldCounts | "ending" | "endsIn" | "depthLimited"> {
  /** The functions of the calls that are open at the end, innermost first. */
  readonly open: readonly number[];
  /** The options of the depth limits that evidently hid calls. */
  readonly depthOptions: readonly string[];
}

/** The one place where what the board told replaces what the records suggest. */
export function measureCoverage(
  table: FunctionTable,
  { open, depthOptions, ...found }: Findings,
  told: ToldCounts,
): Coverage {
  const names = open.map((func) => table.names[func]!);
  const depthLimited =
    told.tooDeepRecords === undefined ? depthOptions.length > 0 : told.tooDeepRecords > 0;
  const { packed } = table.dump;
  const ending = packedEnding(packed) ?? endingOf(table, names, depthLimited, told);
  const endsIn = names.slice(0, MAX_ENDS_IN);
  return { ...found, depthLimited, ending, endsIn, ...told, ...(packed && { packed }) };
}

function endingOf(
  { dump, symbols, exact }: FunctionTable,
  open: readonly string[],
  depthLimited: boolean,
  { droppedRecords, truncatedRecords }: ToldCounts,
): TraceEnding {
  if (callLists(dump).some(({ count, claimedCount }) => count < claimedCount)) return "cut-short";
  if (truncatedRecords) return "truncated";
  if (droppedRecords) return "buffer-full";
  if (open.some(pausesTracing)) return "paused";
  // U-Boot stops short of the end of a buffer that is too small, and then reports the whole buffer.
  const hasSlack = dump.ignoredBytes > 0 && dump.ignoredBytes <= RECORD_BYTES.calls;
  if (hasSlack && truncatedRecords === undefined && !exact && open.length > 0) return "truncated";
  // A depth limit may hide the command that paused the trace.
  const shouldPause = !exact && !depthLimited && symbols.names.includes(U_BOOT.pausers[0]);
  if (shouldPause) return "early";
  return open.length === 0 ? "returned" : "inside";
}
