import { fail } from "@ub/diagnostics";
import { checkShape, stringArgument } from "@ub/text";

/** Says that a trace, or what was made of one, is of samples and not of calls. */
export interface Sampling {
  /** The time from one sample to the next. */
  readonly periodUs: number;
  /** How many the dump holds, whatever filters were applied. */
  readonly samples: number;
}

/**
 * Throws a `DiagnosticError` if a trace, a call tree or a report is of samples. `output` names what
 * cannot do without calls, such as `a replay`.
 */
export function requireCalls(
  subject: { readonly sampling?: Sampling | undefined },
  output: string,
): void {
  checkShape("subject", subject, "a Trace, a CallTree or a Report", []);
  const what = stringArgument("output", output);
  if (!subject.sampling) return;
  fail({
    code: "needs-calls",
    message: `${what} needs calls, and this trace holds samples, which do not show when a call began or ended, or how many there were`,
    fix: "look at shares of time, with report, flamegraph, diff, view or a pprof or speedscope export; or record calls, with -finstrument-functions",
  });
}
