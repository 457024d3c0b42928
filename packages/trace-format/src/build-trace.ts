import { fail } from "@ub/diagnostics";
import { CLOCK_MASK, KIND_SHIFT } from "./dump/format";
import { callLists, countCallRecords, type Dump } from "./dump/read";
import { readWordRuns } from "./dump/words";
import { type EventBatch, EventBuffer, EventKind } from "./events/batch";
import { DepthLimit, inferDepthLimits } from "./events/depth-limit";
import { Pairing } from "./events/pairing";
import { describeRepairs, describeUnknown } from "./events/repairs";
import { FunctionTable } from "./symbols/function-table";
import type { SymbolTable } from "./symbols/table";
import { chooseTextBase } from "./symbols/text-base";
import { DEFAULT_BATCH_SIZE, type EventsOptions, type Trace } from "./trace";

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
    events: (eventsOptions = {}) => readEvents(dump, table, limits, eventsOptions),
  };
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

function* readEvents(
  dump: Dump,
  table: FunctionTable,
  limits: readonly number[] | undefined,
  options: EventsOptions,
): Generator<EventBatch> {
  const { batchSize = DEFAULT_BATCH_SIZE, strayExits: keepStrayExits = false } = options;
  if (!Number.isInteger(batchSize) || batchSize < 1) {
    throw new RangeError(`batchSize must be a whole number above 0, not ${batchSize}`);
  }
  const events = new EventBuffer(batchSize);
  const depthLimit = limits && new DepthLimit(limits);
  const pairing = new Pairing({ dump, table, depthLimit, keepStrayExits }, events);
  const total = countCallRecords(dump);
  let done = 0;
  let empty = true;
  for (const list of callLists(dump)) {
    for (const words of readWordRuns(dump, list, batchSize)) {
      pairing.pair(words);
      done += words.length / 3;
      options.onProgress?.(done / total);
      if (events.length === 0) continue;
      empty = false;
      yield events;
    }
  }
  if (empty) refuseEmpty(dump);
  const repairs = pairing.finish();
  const diagnostics = [
    ...describeUnknown(table.symbols.file, table.unknown, table.names.length),
    ...describeRepairs(dump.file, repairs),
  ];
  options.onEnd?.({ endUs: pairing.clock.nowUs, repairs, diagnostics });
  if (events.length > 0) yield events;
}

function refuseEmpty(dump: Dump): never {
  const hasCallList = callLists(dump).length > 0;
  fail({
    code: "no-calls",
    place: { file: dump.file },
    message: hasCallList ? "the trace has no calls" : "the dump has a function list, but no calls",
    fix: hasCallList
      ? "build U-Boot with FTRACE=1, and check with 'trace stats' that it records"
      : "run 'trace calls' after 'trace funclist', and then save the dump",
  });
}
