import { escapeControls } from "@ub/text";
import { type EventsOptions, sourceOf, type Trace, UNRECORDED } from "@ub/trace-format";
import type { PageFunction } from "./data";

/** Numbers a page's functions. Those that a reader could not tell apart get one number. */
export class PageFunctions {
  readonly list: PageFunction[] = [];
  private readonly numbers = new Map<string, number>();

  numberOf(func: PageFunction): number {
    const key = JSON.stringify([func.name, func.file]);
    if (!this.numbers.has(key)) this.numbers.set(key, this.list.push(func) - 1);
    return this.numbers.get(key)!;
  }

  /** The same events, with the page's numbers for their functions. */
  renumber(trace: Trace): Pick<Trace, "events"> {
    const known: number[] = [];
    const numberOf = (func: number) => this.numberOf(describe(trace, func));
    return {
      *events(options?: EventsOptions) {
        let functions = new Int32Array(0);
        for (const batch of trace.events(options)) {
          const { length, kinds, origins, timesUs, callerOffsets } = batch;
          if (functions.length < length) functions = new Int32Array(2 * length);
          for (let i = 0; i < length; i++) {
            const func = batch.functions[i]!;
            known[func] ??= numberOf(func);
            functions[i] = known[func];
          }
          yield { length, kinds, origins, functions, timesUs, callerOffsets };
        }
      },
    };
  }
}

function describe(trace: Trace, func: number): PageFunction {
  const name = trace.names[func]!;
  if (name === UNRECORDED) return { name, kind: "gap" };
  // A page is made to be passed on, so it gets the path within the tree and not the builder's own.
  const { file, line } = sourceOf(trace, func) ?? {};
  return { name: escapeControls(name), file: file && escapeControls(file), line };
}
