import { fail } from "@ub/diagnostics";
import type { Trace } from "@ub/trace-format";
import { functionEncoder, graphEncoder } from "./encode";
import { writeHeader } from "./header";
import { Pages } from "./pages";
import { functionSizes, graphSizes } from "./records";
import { Survey } from "./survey";

/** Options of {@link writeFtrace}. */
export interface WriteFtraceOptions {
  /** `function`, the default, names each function and its caller; `funcgraph` nests and times them. */
  readonly format?: "function" | "funcgraph" | undefined;
  /** With `function`, write no record for an exit. */
  readonly entriesOnly?: boolean | undefined;
}

/**
 * Writes a trace as a version 6 trace.dat. It makes two passes, as the header has the size of the
 * records, so any problem with the trace is thrown before the first chunk.
 */
export function* writeFtrace(trace: Trace, options: WriteFtraceOptions = {}): Iterable<Uint8Array> {
  const isGraph = options.format === "funcgraph";
  const sizes = isGraph ? graphSizes() : functionSizes(options.entriesOnly ?? false);
  const survey = new Survey(sizes);
  for (const batch of trace.events({ strayExits: true })) survey.add(batch);
  if (survey.pageCount === 0) {
    fail({
      code: "empty-selection",
      place: { file: trace.dump.file },
      message: "the selection has no record that this format writes",
      fix: "loosen or remove a filter, or write funcgraph",
    });
  }
  yield writeHeader(trace, survey.pageCount);

  const pages = new Pages();
  const encode = isGraph
    ? graphEncoder(trace, pages, sizes, survey.startDepth)
    : functionEncoder(trace, pages, sizes);
  for (const batch of trace.events({ strayExits: true })) {
    encode(batch);
    yield* pages.take();
  }
  yield* pages.finish();
}
