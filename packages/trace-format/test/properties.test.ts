import assert from "node:assert/strict";
import { DiagnosticError } from "@ub/diagnostics";
import {
  buildTrace,
  buildTraceStats,
  type FilterTraceOptions,
  filterTrace,
  readCallCounts,
  readDump,
  readRecords,
  readSymbols,
  writeDump,
} from "@ub/trace-format";
import fc from "fast-check";
import { expect, test } from "vitest";
import { dumpOf, FORMATS, MAP, NAMES, scriptOf, summaryOf, traceOf } from "./fixture";

const SETTINGS = { seed: 20230404, numRuns: 500 };
const WRAP = 2 ** 30;

const format = fc.constantFrom(...FORMATS);
const name = fc.constantFrom(...NAMES.slice(1, 6));
const gap = fc.oneof({ weight: 30, arbitrary: fc.nat(50) }, fc.nat(WRAP / 2 - 1));

/** Calls that mostly nest, among exits of any function, with a clock that may wrap. */
const scriptWith = (step: fc.Arbitrary<number>) =>
  fc
    .tuple(
      fc.integer({ min: 1000, max: WRAP - 1 }),
      fc.array(fc.tuple(fc.constantFrom(..."++++----?"), name, step), {
        maxLength: 150,
        size: "max",
      }),
    )
    .map(([startUs, moves]) => {
      const open = ["main"];
      let timeUs = startUs;
      const words = moves.map(([move, func, stepUs]) => {
        timeUs += stepUs;
        if (move === "+") open.push(func);
        return `${move === "+" ? "+" : "-"}${(move === "-" && open.pop()) || func}@${timeUs}`;
      });
      return [`+main@${startUs}`, ...words].join(" ");
    });
const script = scriptWith(gap);
const unsteadyScript = scriptWith(fc.oneof(gap, fc.integer({ min: -50_000, max: 0 })));

const filters: fc.Arbitrary<FilterTraceOptions> = fc.record(
  {
    focus: fc.array(name, { maxLength: 2 }),
    hide: fc.array(
      name.map((one) => `^${one}$`),
      { maxLength: 1 },
    ),
    drop: fc.array(
      name.map((one) => `^${one}$`),
      { maxLength: 1 },
    ),
    maxDepth: fc.integer({ min: 1, max: 6 }),
    minTimeUs: fc.nat(100),
    fromUs: fc.nat(500),
    toUs: fc.integer({ min: 501, max: 3000 }),
  },
  { requiredKeys: [] },
);

function outcome<T>(action: () => T): T | string {
  try {
    return action();
  } catch (error) {
    if (error instanceof DiagnosticError) return error.diagnostics[0]!.code;
    throw error;
  }
}

const parse = (events: string) =>
  [...events.matchAll(/([+-])(\w+)@(\d+)/g)].map(([, sign, func, time]) => ({
    isEntry: sign === "+",
    func: func!,
    timeUs: Number(time),
  }));

/** The calls of balanced events, in order of entry. Unbalanced ones fail the test. */
function callsOf(events: string) {
  const calls: { path: string[]; fromUs: number; toUs: number; selfUs: number }[] = [];
  const open: typeof calls = [];
  let lastUs = 0;
  for (const { isEntry, func, timeUs } of parse(events)) {
    assert(timeUs >= lastUs);
    const top = open.at(-1);
    if (top) top.selfUs += timeUs - lastUs;
    lastUs = timeUs;
    if (isEntry) {
      calls.push({ path: [...(top?.path ?? []), func], fromUs: timeUs, toUs: timeUs, selfUs: 0 });
      open.push(calls.at(-1)!);
    } else {
      assert.equal(top?.path.at(-1), func);
      open.pop()!.toUs = timeUs;
    }
  }
  expect(open).toEqual([]);
  return calls;
}

test("what is written in any format is read back, with the format found from the content", () => {
  const site = fc.nat(0xfffff).map((n) => 16 * n);
  const callList = fc
    .tuple(
      fc.nat(WRAP - 1),
      fc.array(fc.tuple(fc.nat(1), site, site, gap), { minLength: 1, size: "medium" }),
    )
    .map(([startUs, rows]) => {
      let timeUs = startUs;
      const later = (stepUs: number) => {
        timeUs = (timeUs + stepUs) % WRAP;
        return timeUs;
      };
      return {
        kinds: rows.map(([kind], i) => (i === 0 ? 1 : kind)),
        functionOffsets: rows.map(([, offset]) => offset),
        callerOffsets: rows.map(([, , offset]) => offset + 16),
        timesUs: rows.map(([, , , stepUs]) => later(stepUs)),
      };
    });
  const counts = fc.uniqueArray(site, { size: "medium" }).map((offsets) => ({
    functionOffsets: offsets.sort((a, b) => a - b),
    calls: offsets.map((offset) => 1 + (offset % 977)),
  }));
  const lists = fc.uniqueArray(callList, {
    minLength: 1,
    maxLength: 3,
    selector: (l) => l.timesUs[0],
  });
  const plain = (arrays: object) =>
    Object.fromEntries(Object.entries(arrays).map(([key, values]) => [key, Array.from(values)]));

  fc.assert(
    fc.property(format, fc.option(counts), lists, fc.nat(100), (chosen, counted, calls, zeros) => {
      const written = [...(counted ? [counted] : []), ...calls.map((list) => [list])];
      const dump = readDump(Buffer.concat([...writeDump(written, chosen), Buffer.alloc(zeros)]));
      expect(dump).toMatchObject({ format: chosen, ignoredBytes: zeros });
      expect([...readRecords(dump)].map(plain)).toEqual(calls);
      if (counted) expect(plain(readCallCounts(dump)!)).toEqual(counted);
    }),
    { ...SETTINGS, numRuns: 2000 },
  );
});

test("the result does not depend on how the input is split into batches", async () => {
  const size = fc.integer({ min: 1, max: 20 });
  await fc.assert(
    fc.asyncProperty(
      unsteadyScript,
      format,
      filters,
      size,
      async (text, chosen, options, batchSize) => {
        const trace = await filterTrace(traceOf(text, chosen), options);
        const read = (more: object) => {
          const ends: unknown[] = [];
          const onEnd = (summary: unknown) => ends.push(summary);
          return [outcome(() => scriptOf(trace, { strayExits: true, onEnd, ...more })), ends];
        };
        expect(read({ batchSize })).toEqual(read({}));
      },
    ),
    SETTINGS,
  );
});

test("the short cut for regular records gives what the full rules give", () => {
  fc.assert(
    fc.property(unsteadyScript, (text) => {
      // Records in an old layout all go through the full rules.
      const [quick, full] = [
        traceOf(text),
        traceOf(text, { layout: "old64", depthLimit: Infinity }),
      ];
      expect([scriptOf(quick), summaryOf(quick)]).toEqual([scriptOf(full), summaryOf(full)]);
    }),
    SETTINGS,
  );
});

test("own times add up to the time during which some call is open", () => {
  fc.assert(
    fc.property(script, (text) => {
      const open: string[] = [];
      let [coveredUs, lastUs] = [0, 0];
      for (const { isEntry, func, timeUs } of parse(text)) {
        if (open.length > 0) coveredUs += timeUs - lastUs;
        lastUs = timeUs;
        if (isEntry) open.push(func);
        else if (open.includes(func)) open.length = open.lastIndexOf(func);
      }
      const calls = callsOf(scriptOf(traceOf(text)));
      expect(calls.reduce((sum, { selfUs }) => sum + selfUs, 0)).toBe(coveredUs);
    }),
    SETTINGS,
  );
});

test("the filters keep the calls that their definitions name", async () => {
  await fc.assert(
    fc.asyncProperty(script, filters, async (text, options) => {
      const { focus = [], hide = [], drop = [], maxDepth = Infinity, minTimeUs = 0 } = options;
      const trace = traceOf(text);
      const from = options.fromUs ? trace.startUs + options.fromUs : -1;
      const to = trace.startUs + (options.toUs ?? Infinity);
      const wanted = callsOf(scriptOf(trace)).flatMap(({ path, fromUs, toUs }) => {
        const root = focus.length === 0 ? 0 : path.findIndex((func) => focus.includes(func));
        const shown = path.slice(root).filter((func) => !hide.includes(`^${func}$`));
        const named = root >= 0 && !hide.includes(`^${path.at(-1)}$`);
        const dropped = path.some((func) => drop.includes(`^${func}$`));
        const inWindow = fromUs < to && (toUs > from || fromUs === from);
        const kept = named && !dropped && shown.length <= maxDepth && toUs - fromUs >= minTimeUs;
        return kept && inWindow ? [[shown, Math.max(from, fromUs), Math.min(to, toUs)]] : [];
      });
      const filtered = await filterTrace(trace, options);
      const events = outcome(() => scriptOf(filtered));
      // A call of no length exactly at the window's start brings its callers, which end there too.
      const lasts = ([, start, end]: unknown[]) => start !== from || end !== from;
      const got = callsOf(events).map(({ path, fromUs, toUs }) => [path, fromUs, toUs]);
      expect(got.filter(lasts)).toEqual(wanted.filter(lasts));
    }),
    SETTINGS,
  );
});

test("an old recorder's depth limit is found whenever a call returns through it", () => {
  const { call } = fc.letrec<{ call: [string, unknown[]] }>((tie) => ({
    call: fc.tuple(
      name,
      fc.oneof({ maxDepth: 7 }, fc.constant([]), fc.array(tie("call"), { maxLength: 3 })),
    ),
  }));
  fc.assert(
    fc.property(fc.array(call), fc.integer({ min: 1, max: 6 }), (calls, limit) => {
      const play = ([func, children]: [string, unknown[]], depth: number): string => {
        if (depth === limit) return `+${func}@1 -${func}@1~`;
        const inner = children.map((child) => play(child as [string, unknown[]], depth + 1));
        return [`+${func}@1`, ...inner, `-${func}@1`].join(" ");
      };
      const events = play(["strlen", calls], 0);
      expect(scriptOf(traceOf(events.replace(/\S+~/g, ""), { layout: "old64" }))).toBe(events);
    }),
    SETTINGS,
  );
});

test("a mutated or cut file gives balanced events or a diagnostic", () => {
  const symbols = readSymbols(MAP);
  const edits = fc.array(fc.tuple(fc.oneof(fc.nat(80), fc.nat()), fc.nat(255)), { maxLength: 8 });
  const counts = { functionOffsets: [0x100, 0x200], calls: [3, 4] };
  fc.assert(
    fc.property(
      script,
      format,
      edits,
      fc.option(fc.nat()),
      fc.boolean(),
      (text, chosen, changes, cut, counted) => {
        const whole = Buffer.concat([
          ...writeDump(counted ? [counts] : [], chosen),
          dumpOf(text, chosen),
        ]);
        for (const [at, value] of changes) whole[at % whole.length] = value;
        const bytes = whole.subarray(0, cut === null ? undefined : cut % whole.length);
        const result = outcome(() => {
          const trace = buildTrace(readDump(bytes), symbols);
          return buildTraceStats(trace).stats.calls === callsOf(scriptOf(trace)).length;
        });
        expect([true, "trace-empty", "not-a-trace", "no-calls", "map-mismatch"]).toContain(result);
      },
    ),
    { ...SETTINGS, numRuns: 3000 },
  );
});
