import { fail } from "@ub/diagnostics";
import { checkShape, formatDuration } from "@ub/text";
import type { EventBatch } from "../events/batch";
import { requireCalls } from "../samples/sampling";
import { sourceName } from "../symbols/clones";
import type { EventsOptions, PassSummary, Trace, TraceMark } from "../trace";
import { selectCalls, type Verdict } from "./by-call";
import { selectLongCalls } from "./by-duration";
import { buildJudge } from "./by-name";
import { pathHider } from "./by-path";
import { selectWindow } from "./by-time";
import { checkFilters, type Filters, type FilterTraceOptions } from "./options";

export type { FilterTraceOptions };

/**
 * Gives a trace with only some of the calls. It is asynchronous because the engine for patterns is
 * loaded only when there is one. A pass that selects nothing throws a `DiagnosticError`.
 */
export async function filterTrace(trace: Trace, options: FilterTraceOptions): Promise<Trace> {
  checkShape("trace", trace, "a Trace", ["events", "symbols"]);
  const filters = checkFilters(options);
  const { rules, focus, hide, drop } = filters;
  if (filters.minTimeUs > 0) requireCalls(trace, "leaving out short calls");
  const byName = rules.length + focus.length + hide.length + drop.length > 0;
  const { judge, diagnostics } = await buildJudge(trace.symbols, filters);
  const hides = pathHider(trace, filters);
  const judgeNumber = (func: number) => {
    const verdict = judge(trace.names[func]!);
    return hides?.(func) ? { ...verdict, hide: true } : verdict;
  };
  const stages = chooseStages(trace, filters, judgeNumber, byName || hides !== undefined);
  const thins = rules.length + hide.length + drop.length + filters.minTimeUs > 0;
  return {
    ...trace,
    ...((thins || hides || filters.maxDepth < Infinity) && { thinned: true }),
    ...(trace.marks && { marks: trace.marks.filter((mark) => isInWindow(mark, trace, filters)) }),
    diagnostics: [...trace.diagnostics, ...diagnostics],
    events: stages.length === 0 ? trace.events : (pass = {}) => run(trace, stages, filters, pass),
    callCounts: () => trace.callCounts()?.filter(({ name }) => isShown(judge(name))),
  };
}

function isInWindow({ timeUs }: TraceMark, { startUs }: Trace, { fromUs, toUs }: Filters): boolean {
  return (fromUs <= 0 || timeUs - startUs >= fromUs) && timeUs - startUs <= toUs;
}

function isShown({ hide, drop }: Verdict): boolean {
  return !hide && !drop;
}

type Stage = (batches: Iterable<EventBatch>) => Iterable<EventBatch>;

function chooseStages(
  { names, startUs }: Trace,
  { focus, maxDepth, minTimeUs, fromUs, toUs }: Filters,
  judge: (func: number) => Verdict,
  byName: boolean,
): Stage[] {
  const stages: Stage[] = [];
  if (byName || maxDepth < Infinity) {
    const selection = { names, judge, focused: focus.length > 0, maxDepth };
    stages.push((batches) => selectCalls(batches, selection));
  }
  // Before the window, so that a call is judged by its whole length.
  if (minTimeUs > 0) stages.push((batches) => selectLongCalls(batches, minTimeUs));
  if (fromUs > 0 || toUs < Infinity) {
    // Events have whole microseconds, and so must the ones made at the window's ends.
    const from = fromUs > 0 ? startUs + Math.floor(fromUs) : -1;
    const to = startUs + Math.ceil(toUs);
    stages.push((batches) => (toUs > fromUs ? selectWindow(batches, [from, to]) : []));
  }
  return stages;
}

function* run(
  trace: Trace,
  stages: readonly Stage[],
  filters: Filters,
  options: EventsOptions,
): Generator<EventBatch> {
  let spanUs: number | undefined;
  const onEnd = (summary: PassSummary) => {
    spanUs = summary.endUs - trace.startUs;
    options.onEnd?.(summary);
  };
  let batches = trace.events({ ...options, onEnd });
  for (const stage of stages) batches = stage(batches);
  let empty = true;
  for (const batch of batches) {
    empty = false;
    yield batch;
  }
  if (!empty) return;
  fail({
    code: "empty-selection",
    place: { file: trace.dump.file },
    message: `the filters leave no calls${explainEmpty(trace, filters, spanUs)}`,
    fix: "loosen or remove a filter",
  });
}

function explainEmpty(trace: Trace, filters: Filters, spanUs = Infinity): string {
  const { focus, minTimeUs, fromUs } = filters;
  if (fromUs >= spanUs || minTimeUs > spanUs) return `: the trace lasts ${formatDuration(spanUs)}`;
  const isTraced = (name: string) => focus.includes(name) || focus.includes(sourceName(name));
  if (focus.length === 0 || trace.names.some(isTraced)) return "";
  return `: the trace has no call of ${focus.join(" or ")}`;
}
