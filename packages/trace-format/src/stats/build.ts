import { checkShape } from "@ub/text";
import { callLists, countCallRecords } from "../dump/read";
import { type EventBatch, EventKind, EventOrigin } from "../events/batch";
import { NO_REPAIRS } from "../events/repairs";
import { hex } from "../symbols/site";
import type { PassSummary, Trace } from "../trace";
import type { BuiltTraceStats, TraceStats } from "./stats";

/** Makes one pass over a trace, and says what it holds and what had to be repaired. */
export function buildTraceStats(trace: Trace): BuiltTraceStats {
  checkShape("trace", trace, "a Trace", ["dump", "events"]);
  const { dump, startUs, sampling } = trace;
  const records = countCallRecords(dump);
  let summary: PassSummary = { endUs: startUs, repairs: NO_REPAIRS, diagnostics: [] };
  const onEnd = (found: PassSummary) => {
    summary = found;
  };
  // A dump with no call records still has a format, and may have a function list.
  const isEmpty = records === 0 && !sampling;
  const { cut, ...counted } = countCalls(isEmpty ? [] : trace.events({ strayExits: true, onEnd }));
  const openCalls = cut
    .filter(({ endUs }) => endUs === summary.endUs && !sampling)
    .map(({ func, startUs, endUs }) => ({ name: trace.names[func]!, runningUs: endUs - startUs }));
  const stats: TraceStats = {
    version: 1,
    format: dump.format,
    textBase: hex(trace.textBase),
    depthLimit: trace.depthLimit ?? null,
    callLists: callLists(dump).length,
    repeatedLists: dump.repeatedLists,
    records,
    missingRecords: dump.lists.reduce((sum, list) => sum + list.claimedCount - list.count, 0),
    ignoredBytes: dump.ignoredBytes,
    startUs,
    spanUs: summary.endUs - startUs,
    ...counted,
    ...(sampling && { calls: 0, sampling }),
    repairs: summary.repairs,
    openCalls,
    ...(summary.coverage && { coverage: summary.coverage }),
    callCounts: trace.callCounts() ?? null,
  };
  return { stats, diagnostics: summary.diagnostics };
}

function countCalls(batches: Iterable<EventBatch>) {
  const isCalled: boolean[] = [];
  const startsUs: number[] = [];
  /** Calls that the end of the trace, or of a window, cuts off. */
  const cut: { func: number; startUs: number; endUs: number }[] = [];
  let [calls, depth, maxDepth] = [0, 0, 0];
  for (const { length, kinds, origins, functions, timesUs } of batches) {
    for (let i = 0; i < length; i++) {
      if (kinds[i] === EventKind.entry) {
        if (origins[i] !== EventOrigin.switched) calls++;
        startsUs[depth] = timesUs[i]!;
        maxDepth = Math.max(maxDepth, ++depth);
        isCalled[functions[i]!] = true;
      } else if (origins[i] !== EventOrigin.stray) {
        depth--;
        if (origins[i] !== EventOrigin.edge) continue;
        cut.push({ func: functions[i]!, startUs: startsUs[depth]!, endUs: timesUs[i]! });
      }
    }
  }
  return { cut, calls, maxDepth, functions: isCalled.filter(Boolean).length };
}
