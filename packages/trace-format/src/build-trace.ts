import {
  addressArgument,
  booleanOption,
  checkOptions,
  checkShape,
  compareText,
  numberOption,
  refuseArgument,
} from "@ub/text";
import { CLOCK_MASK, KIND_SHIFT } from "./dump/format";
import { callLists, checkDump, type Dump, type Told } from "./dump/read";
import { readCallCounts } from "./dump/records";
import { readWordRuns } from "./dump/words";
import { EventKind } from "./events/batch";
import { inferDepthLimits } from "./events/depth-limit";
import { eventReader } from "./events/read";
import type { ToldCounts } from "./extent/coverage";
import { buildSampledTrace } from "./samples/trace";
import { FunctionTable } from "./symbols/function-table";
import { shiftsOf } from "./symbols/shifts";
import { hasExactOffsets, locateFunction } from "./symbols/site";
import type { SymbolTable } from "./symbols/table";
import { chooseTextBase } from "./symbols/text-base";
import type { FunctionCalls, Trace } from "./trace";

/** Options of {@link buildTrace}. */
export interface BuildTraceOptions {
  /** An address for offsets to count from. It is used unless another resolves more functions. */
  readonly textBase?: bigint | undefined;
  /**
   * Addresses that the image ran at other than its text base: U-Boot's `relocaddr`, and where a
   * position-independent build was loaded. They are worked out from the records by default.
   */
  readonly runAddresses?: readonly bigint[] | undefined;
  /** What the board said of the recording, as in `trace stats`. It adds to the dump's `told`. */
  readonly told?: ToldCounts | undefined;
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
  checkDump(dump);
  checkShape("symbols", symbols, "a SymbolTable from readSymbols", ["addresses", "names"]);
  const { askedBase, depthLimit, mergeClones, ...given } = readOptions(options);
  if (dump.packed?.content === "samples") {
    return buildSampledTrace(dump, symbols, askedBase, mergeClones);
  }
  const unplaced = { dump, symbols, exact: hasExactOffsets(dump) };
  // A console tells of U-Boot's own recorder, whose offsets are never exact.
  const heard = unplaced.exact ? undefined : dump.told;
  const told = { ...toldOption(heard?.counts ?? {}), ...given.told };
  const runAddresses = [...given.runAddresses, ...runAddressesOf(heard, dump, symbols)];
  const { textBase, diagnostics } = chooseTextBase(unplaced, askedBase, runAddresses);
  const table = new FunctionTable({ ...unplaced, textBase }, mergeClones);
  const limits = depthLimits(
    dump,
    depthLimit ?? (told.tooDeepRecords === 0 ? Infinity : undefined),
  );
  return {
    dump,
    symbols: table.symbols,
    textBase,
    startUs: firstTime(dump),
    depthLimit: limits?.findLast(Number.isFinite),
    names: table.names,
    addresses: table.addresses,
    diagnostics: [...dump.diagnostics, ...diagnostics],
    events: eventReader(table, limits, shiftsOf(table, runAddresses), told),
    callCounts: () => nameCallCounts(table),
  };
}

function readOptions(options: BuildTraceOptions) {
  checkOptions(options);
  const textBase = options.textBase ?? undefined;
  return {
    askedBase: textBase === undefined ? undefined : addressArgument("textBase", textBase),
    runAddresses: [options.runAddresses ?? []]
      .flat()
      .map((address, i) => addressArgument(`runAddresses[${i}]`, address)),
    depthLimit: numberOption("depthLimit", options.depthLimit, { least: 0, whole: true }),
    mergeClones: booleanOption("mergeClones", options.mergeClones) ?? false,
    told: toldOption(options.told ?? {}),
  };
}

function toldOption(told: ToldCounts): ToldCounts {
  if (typeof told !== "object") refuseArgument("told", "such as { droppedRecords: 0 }", told);
  const keys = [
    "droppedRecords",
    "earlyDroppedRecords",
    "tooDeepRecords",
    "truncatedRecords",
  ] as const;
  const counts = keys.map((key) => [
    key,
    numberOption(`told.${key}`, told[key], { least: 0, whole: true }),
  ]);
  return Object.fromEntries(counts.filter(([, count]) => count !== undefined));
}

/** Where U-Boot ran after relocation, and before it. */
function runAddressesOf(told: Told | undefined, dump: Dump, symbols: SymbolTable): bigint[] {
  const { relocationAddress: after, relocationOffset: offset } = told ?? {};
  if (offset === undefined) return after === undefined ? [] : [after];
  const linked = dump.lists.find((list) => list.textBase)?.textBase ?? symbols.addresses[0]!;
  return after === undefined ? [linked + offset] : [after, after - offset];
}

function nameCallCounts(table: FunctionTable): FunctionCalls[] | undefined {
  const counts = readCallCounts(table.dump);
  if (!counts) return undefined;
  const rows = new Map<string | bigint, FunctionCalls>();
  // Any recorder counts by site.
  const placement = { ...table, exact: false };
  for (const [i, offset] of Array.from(counts.functionOffsets).entries()) {
    const { name, address } = locateFunction(placement, offset);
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
