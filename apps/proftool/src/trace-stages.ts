import { inputName, UsageError } from "@ub/cli";
import { type FilterTraceOptions, markTrace, type Trace } from "@ub/trace-format";
import { findMark, loadBootstage } from "./stage-input";
import type { TraceFlagValues } from "./trace-flags";
import { isStageName } from "./trace-options";
import { lessOverhead } from "./trace-overhead";

/**
 * Gives a trace the marks of `--stages`, and its filters the times of the stages that flags name.
 * `--overhead` comes between the two, as it moves the marks.
 */
export async function addStages(
  plain: Trace,
  flags: TraceFlagValues,
  filters: FilterTraceOptions,
): Promise<[Trace, FilterTraceOptions]> {
  const trace = await lessOverhead(await withMarks(plain, flags), flags.overhead);
  const timeOf = (flag: "from" | "to") => {
    const text = flags[flag];
    if (text === undefined || !isStageName(text)) return undefined;
    if (!trace.marks) {
      throw new UsageError(
        `--${flag} takes a time with a unit, such as 500us, 2ms or 1.5s, not '${text}'; for a stage's name, add --stages FILE`,
      );
    }
    const { marks, diagnostics } = trace;
    const doubts = diagnostics.filter(({ code }) => code === "stage-clock");
    const mark = marks[findMark(marks, `--${flag}`, text, plain.dump.file, doubts)]!;
    return Math.max(0, mark.timeUs - trace.startUs);
  };
  const [fromUs, toUs] = [timeOf("from") ?? filters.fromUs, timeOf("to") ?? filters.toUs];
  if (toUs !== undefined && toUs <= (fromUs ?? 0)) {
    throw new UsageError(`--to must be later than ${fromUs ? "--from" : "the trace's start"}`);
  }
  return [trace, { ...filters, fromUs, toUs }];
}

async function withMarks(trace: Trace, { stages }: TraceFlagValues): Promise<Trace> {
  if (stages === undefined) return trace;
  const { marks, diagnostics } = await loadBootstage(stages);
  const warned = { ...trace, diagnostics: [...trace.diagnostics, ...diagnostics] };
  return markTrace(warned, marks, { file: inputName(stages) });
}
