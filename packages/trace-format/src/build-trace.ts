import { compareText } from "@ub/text";
import { CLOCK_MASK, KIND_SHIFT } from "./dump/format";
import { callLists, type Dump } from "./dump/read";
import { readCallCounts } from "./dump/records";
import { readWordRuns } from "./dump/words";
import { EventKind } from "./events/batch";
import { inferDepthLimits } from "./events/depth-limit";
import { eventReader } from "./events/read";
import { FunctionTable } from "./symbols/function-table";
import { locateFunction } from "./symbols/site";
import type { SymbolTable } from "./symbols/table";
import { chooseTextBase } from "./symbols/text-base";
import type { FunctionCalls, Trace } from "./trace";

/** Options of {@link buildTrace}. */
export interface BuildTraceOptions {
  /** An address for offsets to count from. It is used unless another resolves more functions. */
  readonly textBase?: bigint | undefined;
  /** The depth limit of a recorder from before v2023.04, or `Infinity`. Inferred by default. */
  readonly depthLimit?: number | undefined;
  /** Count the compiler's clones, such as `probe.isra.0`, as the function they were made from. */
  readonly mergeClones?: boolean | undefined;
}

/** Joins a dump to the symbols of its build. Those of another build are refused. */
export function buildTrace(
  dump: Dump,
  symbols: SymbolTable,
  options: BuildTraceOptions = {},
): Trace {
  const { textBase, diagnostics } = chooseTextBase(dump, symbols, options.textBase);
  const table = new FunctionTable(dump, symbols, textBase, options.mergeClones ?? false);
  const limits = depthLimits(dump, options.depthLimit);
  return {
    dump,
    symbols: table.symbols,
    textBase,
    startUs: firstTime(dump),
    depthLimit: limits?.findLast(Number.isFinite),
    names: table.names,
    addresses: table.addresses,
    diagnostics: [...dump.diagnostics, ...diagnostics],
    events: eventReader(table, limits),
    callCounts: () => nameCallCounts(table),
  };
}

function nameCallCounts(table: FunctionTable): FunctionCalls[] | undefined {
  const counts = readCallCounts(table.dump);
  if (!counts) return undefined;
  const rows = new Map<string | bigint, FunctionCalls>();
  for (const [i, offset] of Array.from(counts.functionOffsets).entries()) {
    const { name, address } = locateFunction(table, offset);
    const key = table.isMerged(name) ? name : address;
    rows.set(key, { name, calls: (rows.get(key)?.calls ?? 0) + counts.calls[i]! });
  }
  return [...rows.values()].sort((a, b) => b.calls - a.calls || compareText(a.name, b.name));
}

function depthLimits(dump: Dump, given: number | undefined): number[] | undefined {
  if (dump.format.layout === "v1") return undefined;
  return given === undefined ? inferDepthLimits(dump) : [given];
}

function firstTime(dump: Dump): number {
  for (const list of callLists(dump)) {
    for (const words of readWordRuns(dump, list, 256)) {
      const flags = words.find(
        (word, at) => at % 3 === 2 && word >>> KIND_SHIFT <= EventKind.entry,
      );
      if (flags !== undefined) return flags & CLOCK_MASK;
    }
  }
  return 0;
}
