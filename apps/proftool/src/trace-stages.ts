import { inputName, UsageError } from "@ub/cli";
import { type FilterTraceOptions, markTrace, type Overhead, type Trace } from "@ub/trace-format";
import { findMark, loadBootstage } from "./stage-input";
import type { TraceFlagValues } from "./trace-flags";
import { isStageName } from "./trace-options";
import { lessOverhead } from "./trace-overhead";

export type StageFlags = TraceFlagValues & {
  /** Placing marks takes a pass, so those of a log are read only for a command that shows them. */
  readonly wantsMarks?: boolean;
  /** What `--overhead` came to for another run of a comparison. */
  readonly knownOverhead?: Overhead | undefined;
};

/** A whole trace with its marks, before and after `--overhead`, and the filters for the latter. */
export interface StagedTrace {
  readonly traced: Trace;
  readonly timed: Trace;
  readonly filters: FilterTraceOptions;
}

/**
 * Gives a trace the marks of `--stages` or its log, and its filters the times of named stages.
 * `--overhead` comes between the two, as it moves the marks.
 */
export async function addStages(
  plain: Trace,
  flags: StageFlags,
  filters: FilterTraceOptions,
): Promise<StagedTrace> {
  const traced = await withMarks(plain, flags);
  const trace = await lessOverhead(traced, flags.overhead, flags.knownOverhead);
  const timeOf = (flag: "from" | "to") => {
    const text = flags[flag];
    if (text === undefined || !isStageName(text)) return undefined;
    if (!trace.marks) {
      throw new UsageError(
        `--${flag} takes a time with a unit, such as 500us, 2ms or 1.5s, not '${text}'; for a stage's name, add --stages FILE, or a --log with a bootstage report`,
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
  return { traced, timed: trace, filters: { ...filters, fromUs, toUs } };
}

async function withMarks(trace: Trace, flags: StageFlags): Promise<Trace> {
  const found = await findStages(trace, flags);
  if (!found) return trace;
  const warned = { ...trace, diagnostics: [...trace.diagnostics, ...found.boot.diagnostics] };
  return markTrace(warned, found.boot.marks, { file: found.file });
}

async function findStages({ dump }: Trace, { stages, from, to, wantsMarks }: StageFlags) {
  if (stages !== undefined) return { boot: await loadBootstage(stages), file: inputName(stages) };
  const { file = dump.file, text } = dump.told ?? {};
  if (!text || !(wantsMarks || isStageName(from) || isStageName(to))) return undefined;
  const boot = (await import("@ub/bootstage")).findBootstage(text);
  if (!boot) return undefined;
  // The text is only part of the log, so its lines have other numbers.
  const diagnostics = boot.diagnostics.map((one) => ({ ...one, place: { file } }));
  return { boot: { ...boot, diagnostics }, file };
}
