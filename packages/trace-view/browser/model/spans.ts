/** From one time to a later one, in microseconds. */
export type Range = readonly [from: number, to: number];

/** The parent of an outermost span, and the result of a search that finds nothing. */
export const NONE = -1;

/** Nested boxes: the calls of the timeline, or the stacks of the flame graph. Each is followed by those in it. */
export interface Spans {
  readonly functions: Int32Array;
  readonly depths: Int32Array;
  readonly parents: Int32Array;
  readonly starts: Float64Array;
  readonly ends: Float64Array;
  /** Those that are drawn, from left to right. */
  readonly order: Int32Array;
  readonly extent: Range;
}

export function rangeOf({ starts, ends }: Spans, span: number): Range {
  return [starts[span]!, ends[span]!];
}

/** A span and those around it, the outermost first. */
export function chainOf({ parents }: Spans, span: number): number[] {
  const chain: number[] = [];
  for (let at = span; at !== NONE; at = parents[at]!) chain.push(at);
  return chain.reverse();
}

export function childrenOf({ depths, parents }: Spans, span: number): number[] {
  const children: number[] = [];
  for (let at = span + 1; depths[at]! > depths[span]!; at++) {
    if (parents[at] === span) children.push(at);
  }
  return children;
}

/** The spans whose function passes a test, from left to right. */
export function spansOf({ order, functions }: Spans, test: (func: number) => boolean): Int32Array {
  const found = new Int32Array(order.length);
  let count = 0;
  for (let i = 0; i < order.length; i++)
    if (test(functions[order[i]!]!)) found[count++] = order[i]!;
  return found.slice(0, count);
}

/** The nearest span around one that is of a given function. */
export function enclosing({ parents, functions }: Spans, span: number, func: number): number {
  let at = parents[span]!;
  while (at !== NONE && functions[at] !== func) at = parents[at]!;
  return at;
}

/** The spans of a function; with `inner`, those that are the nearest around a span of that. */
export function peersOf(spans: Spans, func: number, inner: number | undefined): Int32Array {
  const all = func === NONE ? new Int32Array() : spansOf(spans, (other) => other === func);
  if (inner === undefined) return all;
  const meant = new Set(
    spansOf(spans, (other) => other === inner).map((span) => enclosing(spans, span, func)),
  );
  return all.filter((span) => meant.has(span));
}

export function widestOf({ starts, ends }: Spans, candidates: Iterable<number>): number {
  let [widest, most] = [NONE, -1];
  for (const span of candidates) {
    if (ends[span]! - starts[span]! > most) [widest, most] = [span, ends[span]! - starts[span]!];
  }
  return widest;
}

/** The widest span of `to` that is reached through the same functions as a span of `from`. */
export function twinOf(from: Spans, span: number, to: Spans): number {
  const path = chainOf(from, span).map((at) => from.functions[at]!);
  const twins: number[] = [];
  let matched = 0;
  for (let at = 0; at < to.depths.length; at++) {
    const depth = to.depths[at]!;
    if (depth > matched) continue;
    matched = to.functions[at] === path[depth] ? depth + 1 : depth;
    if (matched > depth && matched === path.length) twins.push(at);
  }
  return widestOf(to, twins);
}

/** The first index below `count` that passes a test which, once passed, stays so; else `count`. */
export function firstWhere(count: number, test: (index: number) => boolean, from = 0): number {
  let [low, high] = [from, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
