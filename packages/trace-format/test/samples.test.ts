import { DiagnosticError } from "@ub/diagnostics";
import {
  captureOfSamples,
  packedDump,
  packedNumbers,
  packedStep,
  printWithCommand,
  refusal,
} from "@ub/testing";
import {
  type BuildTraceOptions,
  buildTrace,
  buildTraceStats,
  EventKind,
  filterTrace,
  formatTraceStats,
  parseTraceStats,
  readDump,
  readSymbols,
  type Trace,
} from "@ub/trace-format";
import fc from "fast-check";
import { expect, test } from "vitest";
import { MAP } from "./fixture";

function open({ dump, map }: { dump: Uint8Array; map: string }, options?: BuildTraceOptions) {
  return buildTrace(readDump(dump), readSymbols(map), options);
}

/** The time of each stack. */
function timesOf(trace: Trace, batchSize?: number): Record<string, number> {
  const times: Record<string, number> = {};
  const stack: string[] = [];
  let lastUs = 0;
  for (const { length, kinds, functions, timesUs } of trace.events({ batchSize })) {
    for (let i = 0; i < length; i++) {
      const key = stack.join(";");
      if (key && timesUs[i]! > lastUs) times[key] = (times[key] ?? 0) + timesUs[i]! - lastUs;
      lastUs = timesUs[i]!;
      if (kinds[i] === EventKind.entry) stack.push(trace.names[functions[i]!]!);
      else expect(stack.pop()).toBe(trace.names[functions[i]!]);
    }
  }
  expect(stack).toEqual([]);
  return times;
}

/** One sample, 10 us long for each of its periods, of offsets from the innermost on. */
function oneSample(first: number, offsets: number[], end = 0, map = MAP) {
  const steps = offsets.map((at, i) =>
    at < 0 ? 2 : 3 + packedStep(Math.max(0, offsets[i - 1] ?? 0), at),
  );
  const payload = packedNumbers(10, 0, first, ...steps, end);
  return { dump: packedDump("samples", [payload], { textBase: 0x8000n }), map };
}

test("each stack gets a period for each of its samples, in batches of any size", () => {
  const stack = fc.array(fc.constantFrom("a", "b", "c"), { minLength: 1, maxLength: 5 });
  const stacks = fc.array(
    stack.map((names) => names.join(";")),
    { minLength: 1, maxLength: 20 },
  );
  const blocks = fc.array(stacks, { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(blocks, fc.integer({ min: 1, max: 9 }), (all, batchSize) => {
      const trace = open(captureOfSamples(all.map((one) => one.join(" "))));
      const truth: Record<string, number> = {};
      for (const key of all.flat()) truth[key] = (truth[key] ?? 0) + 1000;
      expect(timesOf(trace, batchSize)).toEqual(truth);
      expect(trace.sampling).toEqual({ periodUs: 1000, samples: all.flat().length });
    }),
    { seed: 18, numRuns: 50 },
  );
});

test.for<[string, Parameters<typeof oneSample>, Record<string, number>]>([
  ["several periods", [12, [0x210, 0x110]], { "main;a": 30 }],
  ["a link to the caller", [5, [0x310, 0x210, 0x110]], { "main;a;b": 10 }],
  ["a link left by a call that returned", [5, [0x310, 0x304, 0x110]], { "main;b": 10 }],
  ["a link from a call of its function", [6, [0x310, 0x210, 0x300, 0x110]], { "main;a;b": 10 }],
  ["a link from a call of another", [6, [0x310, 0x210, 0x400, 0x110]], { "main;b": 10 }],
  ["recursion", [4, [0x310, 0x304, 0x110]], { "main;b;b": 10 }],
  ["a place outside the text", [4, [-1, 0x110]], { "main;(outside the text)": 10 }],
  ["a stack that goes on", [4, [0x210], 1], { "(deeper stack);a": 10 }],
  ["a place before the map", [4, [4], 0, "8100 T main\n"], { "(no symbol)": 10 }],
  ["a place past a size", [4, [0x20], 0, "00008000 00000010 T f\n"], { "(no symbol)": 10 }],
  ["the start of Thumb code", [4, [0x10], 0, "8001 T f\n8011 T g\n"], { g: 10 }],
  ["the byte before an odd address", [4, [0x10], 0, "8000 T f\n8011 T g\n"], { f: 10 }],
])("a sample with %s", ([, sample, times]) => {
  expect(timesOf(open(oneSample(...sample)))).toEqual(times);
});

test("clones can be merged, and filters by name and time apply", async () => {
  const capture = captureOfSamples(["main;f.part.0*2 main;f main;g;h*4"]);
  const trace = open(capture, { mergeClones: true });
  expect(timesOf(trace)).toEqual({ "main;f": 3000, "main;g;h": 4000 });
  const filtered = await filterTrace(trace, { hide: ["^h$"], fromUs: 2500 });
  expect(timesOf(filtered)).toEqual({ "main;f": 500, "main;g": 4000 });
  expect(filtered.sampling).toBe(trace.sampling);
  await expect(filterTrace(trace, { minTimeUs: 5 })).rejects.toThrow("short calls needs calls");
});

test("the sampler's own place catches another build's map, and a wrong base", () => {
  const { dump, map } = captureOfSamples(["main;a"]);
  const other = map.replace("8100 T", "8104 T");
  expect(refusal(() => open({ dump, map: other }))).toMatchObject([{ code: "map-mismatch" }]);
  const moved = open({ dump, map: map.replace(/^8/gm, "408") }, { textBase: 0x1000n });
  expect(moved.diagnostics).toMatchObject([{ code: "text-base-ignored" }]);
  expect(timesOf(moved)).toEqual({ "main;a": 1000 });
});

test("the facts of samples have no calls, and say what is missing", () => {
  const capture = captureOfSamples(["a*2", "b*3", "c"], { flags: 2, dropped: 4 });
  capture.dump[32 + 1024 + 15]! ^= 1;
  const trace = open(capture);
  const { stats } = buildTraceStats(trace);
  expect(timesOf(trace)).toEqual({ a: 2000, c: 1000 });
  expect(trace.diagnostics.map(({ code }) => code)).toEqual([
    "block-damaged",
    "samples-without-callers",
  ]);
  expect(parseTraceStats(JSON.stringify(stats))).toEqual(stats);
  const text = formatTraceStats(stats);
  expect(text).toMatch(
    /Samples +3\nPeriod +1.00 ms\n.*samples of 1 block.*4 more samples did not/s,
  );
  expect(text).not.toMatch(/call/i);
});

test.for(["little", "big"] as const)("samples are read from a %s-endian log", (byteOrder) => {
  const { dump, map } = captureOfSamples(["main;a*2", "main;b"]);
  const memory = Buffer.concat([Buffer.alloc(88), dump]);
  const log = Buffer.from(`${printWithCommand(0x2000_0000n, memory, { byteOrder }).join("\n")}\n`);
  expect(timesOf(open({ dump: log, map }))).toEqual({ "main;a": 2000, "main;b": 1000 });
});

test("a dump with no sample says what to check", () => {
  const empty = { dump: packedDump("samples", []), map: MAP };
  expect(refusal(() => open(empty))).toMatchObject([{ message: "the dump has no samples" }]);
});

test("any payloads give balanced events or a refusal", () => {
  const payload = fc.array(fc.oneof(fc.nat(6), fc.nat(255)), { maxLength: 12 });
  fc.assert(
    fc.property(fc.array(payload, { maxLength: 12 }), (payloads) => {
      const dump = packedDump(
        "samples",
        payloads.map((bytes) => [5, 0, 4, ...bytes, 0]),
      );
      let trace: Trace;
      try {
        trace = open({ dump, map: MAP });
      } catch (error) {
        expect(error).toBeInstanceOf(DiagnosticError);
        return;
      }
      const totalUs = Object.values(timesOf(trace)).reduce((sum, us) => sum + us);
      expect(totalUs).toBeGreaterThanOrEqual(5 * trace.sampling!.samples);
    }),
    { seed: 18, numRuns: 150 },
  );
});
