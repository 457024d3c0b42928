import { fail } from "@ub/diagnostics";
import { booleanOption, checkOptions, checkShape, choiceArgument } from "@ub/text";
import { requireCalls, type Trace } from "@ub/trace-format";
import { functionEncoder, graphEncoder } from "./encode";
import { type Symbols, writeHeader } from "./header";
import { LARGE_PAGE_BYTES, MAX_USUAL_PAGES, USUAL_PAGE_BYTES } from "./page";
import { Pages } from "./pages";
import { functionSizes, graphSizes, recordSize } from "./records";
import { surveyEvents } from "./survey";

/** Options of {@link writeFtrace}. */
export interface WriteFtraceOptions {
  /** `function`, the default, names each function and its caller; `funcgraph` nests and times them. */
  readonly format?: "function" | "funcgraph" | undefined;
  /** With `function`, write no record for an exit. */
  readonly entriesOnly?: boolean | undefined;
  /**
   * Give chunks that share their memory, which is faster. Each then stays as it is only until the
   * one after the next is asked for, so write it out rather than keep it.
   */
  readonly reuseChunks?: boolean | undefined;
}

/** Linux calls the tracer that writes `funcgraph` records `function_graph`. */
const FORMATS = ["function", "funcgraph", "function_graph"];

/**
 * Writes a trace as a version 6 trace.dat. The header has the size of the records, which takes a
 * pass of its own, so any problem with the trace is thrown before the first chunk.
 */
export function writeFtrace(trace: Trace, options: WriteFtraceOptions = {}): Iterable<Uint8Array> {
  checkShape("trace", trace, "a Trace, from loadTrace or buildTrace", ["events", "symbols"]);
  checkOptions(options);
  requireCalls(trace, "a trace.dat");
  return fileChunks(trace, {
    isGraph: choiceArgument("format", options.format ?? "function", FORMATS) !== "function",
    entriesOnly: booleanOption("entriesOnly", options.entriesOnly) ?? false,
    reuseChunks: booleanOption("reuseChunks", options.reuseChunks) ?? false,
  });
}

function* fileChunks(
  trace: Trace,
  { isGraph, entriesOnly, reuseChunks }: Record<"isGraph" | "entriesOnly" | "reuseChunks", boolean>,
): Generator<Uint8Array> {
  const sizes = isGraph ? graphSizes() : functionSizes(entriesOnly);
  const surveyWith = (pageBytes: number) =>
    surveyEvents(trace.events({ strayExits: true }), sizes, pageBytes);
  let survey = surveyWith(USUAL_PAGE_BYTES);
  if (survey.pageCount > MAX_USUAL_PAGES) survey = surveyWith(LARGE_PAGE_BYTES);
  if (survey.pageCount === 0) {
    fail({
      code: "empty-selection",
      place: { file: trace.dump.file },
      message: "the selection has no record that this format writes",
      fix: "loosen or remove a filter, or write funcgraph",
    });
  }
  yield writeHeader(isGraph ? trace : withWholeMap(trace), survey);

  const pages = new Pages(survey);
  const encode = isGraph
    ? graphEncoder(trace, pages, sizes, survey)
    : functionEncoder(trace, pages, sizes);
  const handOver = (chunk: Uint8Array) => (reuseChunks ? chunk : chunk.slice());
  for (const batch of trace.events({ strayExits: true, callers: !isGraph })) {
    for (let i = encode(batch, 0); i < batch.length; i = encode(batch, i)) {
      const chunk = pages.prepare(recordSize(sizes, batch, i), batch.timesUs[i]!);
      if (chunk) yield handOver(chunk);
    }
  }
  yield handOver(pages.finish());
}

/** A caller need not have been traced itself, so naming callers takes every symbol. */
function withWholeMap({ symbols, addresses, names }: Trace): Symbols {
  const isUnknown = (_: unknown, func: number) => names[func]!.startsWith("0x");
  return {
    addresses: [...symbols.addresses, ...addresses.filter(isUnknown)],
    names: [...symbols.names, ...names.filter(isUnknown)],
  };
}
