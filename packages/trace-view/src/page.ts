import { type Diagnostic, DiagnosticError } from "@ub/diagnostics";
import { checkOptions, checkShape, escapeControls, numberOption, stringArgument } from "@ub/text";
import { estimateOverhead, removeOverhead, type Trace } from "@ub/trace-format";
import { documentChunks } from "./document";
import { PageFunctions } from "./functions";
import { buildRecording } from "./recording";

/** Options of {@link renderPage}. */
export interface RenderPageOptions {
  /** The name that the page shows. The default is the dump's file. */
  readonly title?: string | undefined;
  /** The most calls that the timeline shows one by one; 2,000,000 by default. The shortest are merged. */
  readonly maxCalls?: number | undefined;
  /**
   * What the page's overhead switch changes to: the same calls after `removeOverhead`, or before it
   * if `trace` has been through that. By default it is made from `trace`, which must then have its
   * overhead and not be `thinned`; otherwise the page has no switch.
   */
  readonly counterpart?: Trace | undefined;
}

/** An HTML page, and what its timeline merges. */
export interface RenderedPage {
  /** The text, in chunks. It can be read once. */
  readonly html: Iterable<string>;
  readonly diagnostics: readonly Diagnostic[];
}

const DEFAULT_MAX_CALLS = 2_000_000;

/** Makes one HTML page that works offline: a summary, a timeline, a flame graph and a table. */
export async function renderPage(
  trace: Trace,
  options: RenderPageOptions = {},
): Promise<RenderedPage> {
  checkTrace("trace", trace);
  checkOptions(options);
  const title = escapeControls(stringArgument("title", options.title ?? trace.dump.file));
  const maxCalls = numberOption("maxCalls", options.maxCalls) ?? DEFAULT_MAX_CALLS;
  if (maxCalls < 1) throw new RangeError(`maxCalls must be 1 or more, not ${maxCalls}`);
  const counterpart = counterpartOf(trace, options.counterpart);

  const functions = new PageFunctions();
  const { recording, diagnostics } = await buildRecording(trace, functions, maxCalls);
  const other =
    counterpart && (await buildRecording(counterpart, functions, maxCalls).catch(ifEmpty));
  const recordings = other ? [recording, other.recording] : [recording];
  const data = { title, functions: functions.list, sampling: trace.sampling, recordings };
  return { html: documentChunks(data), diagnostics };
}

function checkTrace(name: string, trace: Trace): void {
  checkShape(name, trace, "a Trace, from loadTrace or buildTrace", ["events", "dump"]);
}

function counterpartOf(trace: Trace, given: Trace | undefined): Trace | undefined {
  if (given === undefined) {
    const overhead = !(trace.overhead || trace.thinned) && estimateOverhead(trace);
    return overhead && overhead.recordUs > 0 ? removeOverhead(trace, overhead) : undefined;
  }
  checkTrace("counterpart", given);
  if (!given.overhead !== !trace.overhead) return given;
  throw new TypeError("counterpart must have been through removeOverhead, or else trace, not both");
}

/** Calls that are long enough for a filter on one clock may all be too short on the other. */
function ifEmpty(error: unknown): undefined {
  if (error instanceof DiagnosticError && error.diagnostics[0]?.code === "empty-selection") return;
  throw error;
}
