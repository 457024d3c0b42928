import { checkShape } from "@ub/text";
import {
  type Coverage,
  type Overhead,
  type PassSummary,
  type Sampling,
  type SourcePlace,
  sourceOf,
  type Trace,
} from "@ub/trace-format";
import { ROOT, StackNumbers } from "./stack-numbers";
import { sumCalls } from "./sum-calls";

/**
 * The calls of a trace, merged by their chain of callers. A stack is an index into the typed
 * arrays. Each stack is followed by its descendants, and children are in order of first call.
 */
export interface CallTree {
  /** Two static functions may have one name. They stay apart. */
  readonly names: readonly string[];
  /** Where each of those is defined. It is there if the map has sources. */
  readonly sources?: readonly (SourcePlace | undefined)[] | undefined;
  /** The innermost function of each stack, as an index into `names`. */
  readonly functions: Int32Array;
  /** The stack without that function, or -1 for an outermost call. */
  readonly parents: Int32Array;
  /** 0 for an outermost call. */
  readonly depths: Int32Array;
  /** How often the stack was entered. A thread that goes on with a call does not enter it again. */
  readonly calls: Float64Array;
  /** The time during which it was the whole stack. */
  readonly selfUs: Float64Array;
  /** Its own time and that of its descendants. */
  readonly totalUs: Float64Array;
  /** The length of its longest call. */
  readonly longestUs: Float64Array;
  /** What the trace lacks, and where it ends. */
  readonly coverage?: Coverage | undefined;
  /** It is there if the trace is of samples. The times are then estimates, and `calls` and `longestUs` are 0. */
  readonly sampling?: Sampling | undefined;
  /** It is there if the times are estimates of those without tracing. */
  readonly overhead?: Overhead | undefined;
}

/** Merges a trace in one pass. Memory grows with the distinct stacks, not with the records. */
export function buildCallTree(trace: Trace): CallTree {
  checkShape("trace", trace, "a Trace", ["dump", "names", "events"]);
  const stacks = new StackNumbers(trace.dump.file);
  let coverage: Coverage | undefined;
  const onEnd = (summary: PassSummary) => {
    coverage = summary.coverage;
  };
  const sums = sumCalls(trace.events({ onEnd }), stacks);

  const size = stacks.count - 1;
  const tree = {
    names: [...trace.names],
    sources: trace.symbols.sources && trace.names.map((_, func) => sourceOf(trace, func)),
    functions: new Int32Array(size),
    parents: new Int32Array(size),
    depths: new Int32Array(size),
    calls: new Float64Array(size),
    selfUs: new Float64Array(size),
    totalUs: new Float64Array(size),
    longestUs: new Float64Array(size),
    coverage,
    sampling: trace.sampling,
    overhead: trace.overhead,
  };
  const places = depthFirstPlaces(stacks);
  for (let stack = 1; stack <= size; stack++) {
    const at = places[stack]!;
    const parent = places[stacks.parents[stack]!]!;
    tree.functions[at] = stacks.functions[stack]!;
    tree.parents[at] = parent;
    tree.totalUs[at] = sums.totalUs[stack]!;
    tree.selfUs[at] = sums.totalUs[stack]!;
    if (!trace.sampling) {
      tree.calls[at] = sums.calls[stack]!;
      tree.longestUs[at] = sums.longestUs[stack]!;
    }
    if (parent < 0) continue;
    tree.depths[at] = tree.depths[parent]! + 1;
    tree.selfUs[parent]! -= sums.totalUs[stack]!;
  }
  return tree;
}

/** Where each stack goes in depth-first order. A parent's number is lower than its children's. */
function depthFirstPlaces({ count, parents }: StackNumbers): Int32Array {
  const sizes = new Int32Array(count).fill(1);
  for (let stack = count - 1; stack > ROOT; stack--) sizes[parents[stack]!]! += sizes[stack]!;

  const places = new Int32Array(count);
  const nextChildPlaces = new Int32Array(count);
  places[ROOT] = -1;
  for (let stack = 1; stack < count; stack++) {
    const parent = parents[stack]!;
    places[stack] = nextChildPlaces[parent]!;
    nextChildPlaces[parent]! += sizes[stack]!;
    nextChildPlaces[stack] = places[stack]! + 1;
  }
  return places;
}
