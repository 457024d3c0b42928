import {
  buildTrace,
  buildTraceStats,
  EventKind,
  readDump,
  readRecords,
  type Trace,
  UNRECORDED,
} from "@ub/trace-format";
import fc from "fast-check";
import { expect, test } from "vitest";
import { callCounts } from "./calls";
import { scriptPlayer } from "./script";

const play = scriptPlayer(true);
const SEED = 18;
const BLOCK = 1024;

/** Some 3,600 calls, three to five deep, in which no two records have one time. */
const WORK =
  "a( +1 loop=60( b( +1 loop=19( c( +2 d( +1 ) +70 e( +3 ) +1 ) +1 ) ) +1 d( +300 e( +1 ) +1 ) +1 ) )";

function recordsOf(dump: Uint8Array): string[] {
  return [...readRecords(readDump(dump))].flatMap((batch) =>
    Array.from(batch.kinds, (kind, i) =>
      [kind, batch.functionOffsets[i], batch.callerOffsets[i], batch.timesUs[i]].join(),
    ),
  );
}

/** Each event with its whole stack, such as `+a/b@5`. */
function eventsOf(trace: Trace): string[] {
  const [stack, events]: [string[], string[]] = [[], []];
  for (const { length, kinds, functions, timesUs } of trace.events()) {
    for (let i = 0; i < length; i++) {
      const isEntry = kinds[i] === EventKind.entry;
      if (isEntry) stack.push(trace.names[functions[i]!]!);
      events.push(`${isEntry ? "+" : "-"}${stack.join("/")}@${timesUs[i]}`);
      if (!isEntry) stack.pop();
    }
  }
  return events;
}

const timeOf = (event: string) => Number(event.split("@")[1]);
const between = (events: string[], fromUs: number, toUs: number) =>
  events.filter((event) => timeOf(event) > fromUs && timeOf(event) < toUs);

function scripts(requests: readonly string[]): fc.Arbitrary<string> {
  const times = [0, 1, 62, 63, 64, 191, 20_000, 2 ** 29, 2 ** 30 - 1].map((us) => `+${us}`);
  const steps = (levels: number): fc.Arbitrary<string> => {
    const word = fc.constantFrom(...times, ...requests);
    if (levels === 0) return word;
    const opening = fc.constantFrom(..."abcde".split("").map((name) => `${name}(`), "loop=4(");
    const call = fc
      .tuple(opening, steps(levels - 1), fc.boolean())
      .map(([open, body, jumps]) =>
        jumps && open.length === 2 ? `catch( ${open} ${body} throw ) )` : `${open} ${body} )`,
      );
    const step = fc.oneof({ arbitrary: call, weight: 3 }, word);
    return fc.array(step, { minLength: 1, maxLength: 3 }).map((words) => words.join(" "));
  };
  return steps(4).map((body) => `loop=12( ${body} ) all limit=4 resume a( )`);
}

test("any program, with any requests, gives the very records of the plain form", () => {
  const requests = [
    "pause",
    "resume",
    "wipe",
    "limit=1",
    "limit=4",
    "except=b",
    "all",
    "hand-over",
  ];
  fc.assert(
    fc.property(scripts(requests), fc.nat(1), (script, ring) => {
      const plain = play(`frames=4 calls=20000 start ${script} stats`);
      const packed = play(`frames=4 packed=200000 ring=${ring} skew=3 start ${script} stats`);
      expect(recordsOf(packed.dump).join(" ")).toBe(recordsOf(plain.dump).join(" "));
      expect({ ...packed.stats[0], freeSize: 0 }).toEqual({ ...plain.stats[0], freeSize: 0 });
    }),
    { seed: SEED, numRuns: 20 },
  );
});

test("buffers that fill, turn and are handed over anywhere leave nothing to repair", () => {
  const sizes = [90, 1100, 2048, 2500, 5000].map((size) => `packed=${size} hand-over`);
  const starts = fc.constantFrom("packed=70", "packed=1060", "packed=2048 ring=1");
  const body = scripts([...sizes, "pause", "resume", "limit=2", "loop=300( b( +1 ) )"]);
  fc.assert(
    fc.property(starts, body, (start, script) => {
      const { stats } = buildTraceStats(play(`frames=4 ${start} start a( ) ${script}`).trace());
      expect(stats.repairs).toMatchObject({ openAtStart: 0, skippedExits: 0, strayExits: 0 });
      expect(stats.coverage!.packed).toMatchObject({ lostBlocks: 0, lacksEnd: false });
      expect(stats.maxDepth).toBeLessThanOrEqual(5);
    }),
    { seed: SEED, numRuns: 25 },
  );
});

test("a dump is under a fifth of the size, and has the same call counts", () => {
  const plain = play(`counts=1 calls=9000 start ${WORK}`);
  const packed = play(`counts=1 packed=99999 start ${WORK}`);
  expect(5 * packed.dump.length).toBeLessThan(plain.dump.length);
  expect(callCounts(packed.trace())).toEqual(callCounts(plain.trace()));
});

test("a buffer of any size holds the first records, and counts the other calls", () => {
  const whole = play(`packed=99999 start ${WORK} stats`);
  const records = recordsOf(whole.dump);
  for (const size of [64, 100, BLOCK, BLOCK + 30, BLOCK + 90, 3 * BLOCK + 500]) {
    const { dump, stats } = play(`packed=${size} start ${WORK} stats`);
    const kept = recordsOf(dump);
    expect(kept).toEqual(records.slice(0, kept.length));
    expect(dump.length).toBeLessThanOrEqual(32 + size);
    expect(dump.length).toBeGreaterThan(size - 80);
    const { recorded, dropped, freeSize } = stats[0]!;
    expect([recorded! + dropped!, freeSize]).toEqual([whole.stats[0]!.recorded, 0]);
    expect(readDump(dump).packed).toMatchObject({ full: true, dropped, lostBlocks: 0 });
  }
});

test("a ring holds the latest calls under their true parents, as it grows too", () => {
  const twice = `e( +1 ${WORK} +1 packed=9000 hand-over +1 ${WORK} +1 ${WORK} +1 )`;
  const script = (form: string) => `frames=8 ${form} start ${twice}`;
  const truth = eventsOf(play(script("calls=12000").replace("packed=9000 ", "")).trace());
  for (const size of [2 * BLOCK, 3 * BLOCK + 7]) {
    const trace = play(script(`packed=${size} ring=1`)).trace();
    expect(trace.dump.packed).toMatchObject({ blocks: 8, lostBlocks: 0, lacksStart: true });
    const latest = between(eventsOf(trace), trace.startUs, Infinity);
    expect(latest.length).toBeGreaterThan(4000);
    expect(latest).toEqual(between(truth, trace.startUs, Infinity));
  }
});

test("a ring that starts deeper than a block lists keeps the innermost calls", () => {
  const script = `frames=300 packed=${2 * BLOCK} ring=1 start ${"b( ".repeat(200)} ${WORK} ${") ".repeat(200)} c( +5 )`;
  const { stats } = buildTraceStats(play(script).trace());
  expect(stats.maxDepth).toBeGreaterThanOrEqual(128);
  expect(stats.maxDepth).toBeLessThan(135);
  expect(Object.values(stats.repairs).filter(Boolean)).toEqual([]);
  expect(eventsOf(play(script).trace()).at(-1)).toMatch(/^-c@/);
});

test("what is dropped before a hand-over is a gap, and the open calls go on after it", () => {
  const script = `packed=200 start e( ${WORK} d( +9 packed=4000 hand-over +1 c( +1 ) ) )`;
  const events = eventsOf(play(script).trace()).map((event) => event.split("@")[0]);
  expect(events.slice(-8).join(" ")).toBe(
    `-e/a +e/${UNRECORDED} -e/${UNRECORDED} +e/d +e/d/c -e/d/c -e/d -e`,
  );
});

test.for([
  ["packed=63 start", "TOO_SMALL"],
  ["packed=2047 ring=1 start", "TOO_SMALL"],
  ["packed=4000 ring=2 start", "INVALID"],
  ["packed=4000 start a( ) packed=1000 hand-over", "TOO_SMALL"],
  ["packed=4000 ring=1 start packed=2047 hand-over", "TOO_SMALL"],
])("%s fails as %s", ([script, status]) => {
  expect(play(script!).failures).toEqual([`${script!.split(" ").at(-1)}: ${status}`]);
});

test("a byte that is changed, lost or added anywhere costs no more than its block", () => {
  const played = play(`packed=99999 start ${WORK}`);
  const { dump } = played;
  const whole = played.trace();
  const truth = eventsOf(whole);
  const blocks = whole.dump.packed!.blocks;
  const harm = fc.tuple(fc.nat(dump.length - 1), fc.nat(1), fc.uint8Array({ maxLength: 1 }));
  fc.assert(
    fc.property(harm, ([at, removed, added]) => {
      const bytes = Buffer.concat([dump.subarray(0, at), added, dump.subarray(at + removed)]);
      const trace = buildTrace(readDump(bytes), whole.symbols);
      const { gaps, startUs, endUs, packed } = buildTraceStats(trace).stats.coverage!;
      expect(packed!.blocks).toBeGreaterThanOrEqual(blocks - 1);
      const [lostFrom, lostTo] = gaps[0] ? [gaps[0].startUs, gaps[0].endUs] : [endUs, endUs];
      const outside = (events: string[]) =>
        [...between(events, startUs, lostFrom), ...between(events, lostTo, endUs)].join();
      expect(outside(eventsOf(trace))).toBe(outside(truth));
      expect(
        between(truth, startUs, endUs).length - between(truth, lostFrom, lostTo).length,
      ).toBeGreaterThan(truth.length - BLOCK);
      const isWhole = packed!.blocks === blocks;
      expect(isWhole || trace.diagnostics[0]?.code === "block-damaged").toBe(true);
    }),
    { seed: SEED, numRuns: 40 },
  );
});
