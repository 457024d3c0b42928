import { guardInputs, optimizeLess, type Reporter } from "@ub/cli";
import type { Diagnostic } from "@ub/diagnostics";
import { formatCount } from "@ub/text";
import { type FilterTraceOptions, filterTrace, type Trace } from "@ub/trace-format";
import { loadTrace } from "@ub/trace-format/node";
import { filterOptions, loadOptions, verbosityOf } from "./trace-options";
import { addStages, type StagedTrace, type StageFlags } from "./trace-stages";

type OpenFlags = StageFlags & { readonly werror?: boolean; readonly wantsSources?: boolean };

const LEAST_VERBOSITY = { error: 0, warning: 1, note: 2 };

/**
 * Opens and filters the trace that the flags name. Its passes show progress, and the first one to
 * end reports what was repaired. The file stays open until the process ends.
 */
export async function openTrace(
  flags: OpenFlags,
  reporter: Reporter,
  filters?: FilterTraceOptions,
): Promise<Trace> {
  return (await openStagedTrace(flags, reporter, filters)).trace;
}

/** Gives what {@link openTrace} does, and the steps that led to it. */
export async function openStagedTrace(
  flags: OpenFlags,
  reporter: Reporter,
  filters: FilterTraceOptions = filterOptions(flags),
): Promise<StagedTrace & { readonly trace: Trace }> {
  optimizeLess(4);
  const verbosity = verbosityOf(flags);
  const isShown = ({ severity }: Diagnostic) =>
    verbosity >= LEAST_VERBOSITY[severity] || (flags.werror && severity === "warning");
  const onCopy = (bytes: number) =>
    reporter.progress(`copying the input, ${Math.round(bytes / 1e6)} MB`);
  // Source lines take a run of addr2line, so they are found only where they are used.
  const sources = flags.wantsSources || flags.path.length + flags["hide-path"].length > 0;
  const options = { ...loadOptions(flags), sources, onCopy };
  const loaded = await loadTrace(flags.trace, flags.map, options);
  // The log beside the dump is an input that no flag names.
  guardInputs([loaded.dump.told?.file]);
  const staged = await addStages(loaded, flags, filters);
  const trace = await filterTrace(staged.timed, staged.filters);
  reporter.report([...describeInput(trace, verbosity), ...trace.diagnostics.filter(isShown)]);

  let passesEnded = 0;
  const watched: Trace = {
    ...trace,
    events(pass = {}) {
      const activity = `${passesEnded === 0 ? "reading" : "converting"} ${trace.dump.file}`;
      return trace.events({
        ...pass,
        onProgress: (fraction) => reporter.progress(activity, fraction),
        onEnd(summary) {
          if (passesEnded++ === 0) reporter.report(summary.diagnostics.filter(isShown));
          pass.onEnd?.(summary);
        },
      });
    },
  };
  return { ...staged, trace: watched };
}

function describeInput({ dump, symbols, textBase }: Trace, verbosity: number): Diagnostic[] {
  if (verbosity < 3) return [];
  const note = (file: string, message: string, offset?: number): Diagnostic => ({
    code: "trace-info",
    severity: "note",
    place: { file, ...(offset !== undefined && { offset }) },
    message,
  });
  const { layout, byteOrder } = dump.format;
  const { packed } = dump;
  const form = packed ? `packed ${packed.content}` : `layout ${layout}, ${byteOrder}-endian`;
  const base = `0x${textBase.toString(16)}`;
  return [
    note(symbols.file, `${formatCount(symbols.names.length)} functions, text base ${base}`),
    note(dump.file, `${form}, ${formatCount(packed?.bytes ?? dump.source.size)} bytes`),
    ...(verbosity < 4 ? [] : dump.lists).map(({ type, count, offset }) =>
      note(dump.file, `a list of ${type}, ${formatCount(count)} records`, offset),
    ),
  ];
}
