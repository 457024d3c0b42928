import { type Diagnostic, fail } from "@ub/diagnostics";
import type { Dump } from "../dump/read";
import { EventBuffer, EventKind, EventOrigin } from "../events/batch";
import { checkBatchSize, checkEventsOptions } from "../events/read";
import { NO_REPAIRS } from "../events/repairs";
import type { Coverage } from "../extent/coverage";
import { describeCoverage } from "../extent/describe";
import { packedEnding } from "../extent/packed";
import { findPacked } from "../packed/find";
import { type Block, readPayload } from "../packed/scan";
import type { SymbolTable } from "../symbols/table";
import type { EventsOptions, PassSummary, Trace } from "../trace";
import { placeSamples, SampledFunctions } from "./functions";
import { readSampleBlock, type SampleBlock } from "./sample-block";

/** Makes a trace of a dump of samples. A function's frame lasts while the samples have it. */
export function buildSampledTrace(
  dump: Dump,
  symbols: SymbolTable,
  askedBase: bigint | undefined,
  mergeClones: boolean,
): Trace {
  const { file } = dump;
  const { header, blocks } = findPacked(dump.source)!;
  let first: SampleBlock | undefined;
  let [samples, frames] = [0, 0];
  for (const block of readBlocks(dump, blocks)) {
    first ??= block;
    samples += block.ends.length;
    frames += block.offsets.length;
  }
  if (!first || samples === 0) {
    const fix = "check that the timer's interrupt arrives, and that its handler calls the sampler";
    fail({ code: "no-calls", place: { file }, message: "the dump has no samples", fix });
  }
  const placed = placeSamples(file, symbols, first.landmark, askedBase, header?.textBase);
  const functions = new SampledFunctions(symbols, placed.textBase, mergeClones);
  const notes = frames === samples ? [noCallers(file)] : [];
  return {
    dump,
    symbols: functions.symbols,
    textBase: placed.textBase,
    startUs: 0,
    depthLimit: undefined,
    names: functions.names,
    addresses: functions.addresses,
    diagnostics: [...dump.diagnostics, ...placed.diagnostics, ...notes],
    sampling: { periodUs: first.periodUs, samples },
    events(options = {}) {
      checkEventsOptions(options);
      return pass(dump, blocks, functions, options, checkBatchSize(options.batchSize));
    },
    callCounts: () => undefined,
  };
}

function noCallers(file: string): Diagnostic {
  return {
    code: "samples-without-callers",
    severity: "note",
    place: { file },
    message: "no sample has a caller, so a function's total time is only its own",
    fix: "for stacks, build with -fno-omit-frame-pointer and give the sampler the frame pointer",
  };
}

function* readBlocks({ source }: Dump, blocks: readonly Block[]): Generator<SampleBlock> {
  for (const block of blocks) {
    const samples = readSampleBlock(readPayload(source, block));
    if (samples) yield samples;
  }
}

function* pass(
  dump: Dump,
  blocks: readonly Block[],
  functions: SampledFunctions,
  options: EventsOptions,
  batchSize: number,
): Generator<EventBuffer> {
  const events = new EventBuffer();
  let open: number[] = [];
  let [nowUs, blocksRead, samplesRead] = [0, 0, 0];
  const moveTo = (stack: number[]) => {
    let shared = 0;
    while (shared < open.length && open[shared] === stack[shared]) shared++;
    const add = (kind: number, func: number) =>
      events.push(kind, EventOrigin.inferred, func, nowUs, 0);
    for (let i = open.length - 1; i >= shared; i--) add(EventKind.exit, open[i]!);
    for (let i = shared; i < stack.length; i++) add(EventKind.entry, stack[i]!);
    open = stack;
  };
  for (const block of readBlocks(dump, blocks)) {
    blocksRead++;
    for (const [sample, periods] of block.periods.entries()) {
      moveTo(stackOf(block, sample, functions));
      nowUs += periods * block.periodUs;
      if (++samplesRead % batchSize !== 0 || events.length === 0) continue;
      options.onProgress?.(blocksRead / blocks.length);
      yield events;
      events.length = 0;
    }
  }
  moveTo([]);
  options.onEnd?.(summarize(dump, nowUs));
  yield events;
}

/** The functions of a sample, outermost first. */
function stackOf(block: SampleBlock, sample: number, functions: SampledFunctions): number[] {
  const offsets = block.offsets.slice(block.ends[sample - 1] ?? 0, block.ends[sample]);
  const link = block.links[sample]!;
  const [here, ...stack] = offsets.map((offset) => functions.numberOf(offset));
  const [caller, callee = here] = stack.splice(0, link);
  // After a call has returned, the link register is left in the function that made it, or in another.
  if (caller !== undefined && caller !== here && callee === here) stack.unshift(caller);
  stack.unshift(here!);
  if (block.isCut[sample]) stack.push(functions.deeper());
  return stack.reverse();
}

function summarize({ file, packed }: Dump, endUs: number): PassSummary {
  const coverage: Coverage = {
    startUs: 0,
    endUs,
    gaps: [],
    unrecordedUs: 0,
    stalledRecords: 0,
    depthLimited: false,
    threads: 1,
    threadsMixed: false,
    shifts: [],
    // Where the last sample fell is chance, and tells nothing of whether the run was whole.
    ending: packedEnding(packed) ?? "returned",
    endsIn: [],
    packed,
  };
  return {
    endUs,
    repairs: NO_REPAIRS,
    coverage,
    diagnostics: describeCoverage(file, coverage, []),
  };
}
