import { DiagnosticError } from "@ub/diagnostics";
import { packedDump, packedNumbers, packedStep, printWithCommand, refusal } from "@ub/testing";
import {
  buildTrace,
  buildTraceStats,
  EventKind,
  formatTraceStats,
  parseTraceStats,
  readCallCounts,
  readDump,
  readRecords,
  readSymbols,
  writeDump,
} from "@ub/trace-format";
import fc from "fast-check";
import { expect, test } from "vitest";
import { dumpOf, MAP, NAMES } from "./fixture";

const offsetOf = (name: string) => 0x100 * NAMES.indexOf(name);

/** A block that starts at a time, inside some calls. `+a` enters and `-` exits, 1 us after the last. */
function block(timeUs: number, open: string, script: string, kept = 0, followsDrop = 0): number[] {
  const stack = open.split(" ").filter(Boolean).map(offsetOf);
  const listed = stack.toReversed().map((at, i, all) => packedStep(all[i - 1] ?? 0, at));
  const start = packedNumbers(
    timeUs,
    stack.length,
    2 * kept + followsDrop,
    stack.length,
    ...listed,
  );
  const records = script.split(" ").flatMap((word, i) => {
    const elapsed = Math.min(i, 1);
    const parent = stack.at(-1) ?? 0;
    if (word === "-") return stack.pop() === undefined ? [] : [elapsed];
    stack.push(offsetOf(word.slice(1)));
    return [0xc0 + elapsed, ...packedNumbers(8, packedStep(parent, stack.at(-1)!))];
  });
  return [...start, ...records];
}

const BLOCKS = [
  block(10, "", "+main +a +b -"),
  block(20, "main a", "- +a +c"),
  block(30, "main a c", "- - +d - -", 1),
];
const WHOLE = packedDump("calls", BLOCKS);
const WHOLE_EVENTS =
  "+main@10 +a@11 +b@12 -b@13 -a@20 +a@21 +c@22 -c@30 -a@31 +d@32 -d@33 -main@34";

function read(bytes: Uint8Array) {
  const trace = buildTrace(readDump(bytes), readSymbols(MAP));
  const { stats, diagnostics } = buildTraceStats(trace);
  const events: string[] = [];
  for (const { length, kinds, functions, timesUs } of trace.events()) {
    for (let i = 0; i < length; i++) {
      const sign = kinds[i] === EventKind.entry ? "+" : "-";
      events.push(`${sign}${trace.names[functions[i]!]}@${timesUs[i]}`);
    }
  }
  const all = [...trace.diagnostics, ...diagnostics];
  const [codes, text] = [all.map(({ code }) => code), all.map(({ message }) => message).join("\n")];
  return { events: events.join(" "), stats, codes, text, all };
}

function damaged(bytes: Uint8Array, ...places: number[]): Uint8Array {
  return Uint8Array.from(bytes, (byte, at) => (places.includes(at) ? byte ^ 0x10 : byte));
}

test("calls go on across blocks, with their callers", () => {
  expect(read(WHOLE)).toMatchObject({ events: WHOLE_EVENTS, codes: [] });
  const [records] = readRecords(readDump(WHOLE));
  expect([...Array.from(records!.callerOffsets).slice(0, 5)]).toEqual([
    4, 0x104, 0x204, 0x204, 0x104,
  ]);
});

test("a call that the block has had is one byte if it is expected, and names its slot if not", () => {
  // main, called from offset 4, is in slot (0x100 / 4 + 4 / 2) ^ 1 = 3, modulo 64.
  const records = [0xc0, 8, 0x80, 4, 5, 0x83, 0xac, 2, 63, 37, 0x42, 1];
  const { events } = read(packedDump("calls", [[0, 0, 0, 0, ...records]]));
  expect(events).toBe("+main@0 -main@5 +main@305 -main@405 +main@407 -main@408");
});

test("a lost block is a gap, under the calls that outlast it", () => {
  const { events, all, stats } = read(damaged(WHOLE, 32 + 1024 + 14));
  expect(events).toBe(
    "+main@10 +a@11 +b@12 -b@13 -a@13 +(unrecorded)@13 -(unrecorded)@30 " +
      "+a@30 +c@30 -c@30 -a@31 +d@32 -d@33 -main@34",
  );
  expect(all).toMatchObject([
    { code: "block-damaged", place: { offset: 1056 }, message: expect.stringMatching(/^1 of 3 /) },
    { code: "trace-gap", message: expect.stringContaining("17 us"), fix: /save the whole/ },
  ]);
  expect(formatTraceStats(stats)).toMatch(/1 +damaged or missing blocks/);
  expect(parseTraceStats(JSON.stringify(stats))).toEqual(stats);
});

test("a lost first block is a lost start, and a lost last block a lost end", () => {
  const late = read(damaged(WHOLE, 33));
  expect(late.events).toMatch(/^\+main@20 \+a@20 -a@20 \+a@21 /);
  expect(late.codes).toEqual(["block-damaged", "trace-lacks-start"]);
  const early = read(WHOLE.subarray(0, -1));
  expect(early.events).toMatch(/\+c@22 -c@22 -a@22 -main@22$/);
  expect(early.stats.coverage).toMatchObject({ ending: "cut-short", endsIn: ["c", "a", "main"] });
});

test("calls dropped before a hand-over are a gap, and a full buffer says what it lost", () => {
  const blocks = [BLOCKS[0]!, block(50, "main", "+d", 0, 1)];
  const { events, text } = read(packedDump("calls", blocks, { flags: 2, dropped: 7 }));
  expect(events).toContain("-b@13 -a@13 +(unrecorded)@13 -(unrecorded)@50 +d@50");
  expect(text).toMatch(/full until a hand-over\n.*ends in d, .*full: 7 more calls did not fit/);
});

test("a ring is read from its oldest block, also when the numbers wrap", () => {
  for (const first of [5, 2 ** 32 - 2]) {
    const dump = packedDump("calls", [...BLOCKS.slice(0, 2), BLOCKS[2]!], { flags: 1, first });
    const slots = [2, 0, 1].map((i) => Buffer.concat([dump.subarray(32 + 1024 * i)], 1024));
    const { events, codes, stats } = read(Buffer.concat([dump.subarray(0, 32), ...slots]));
    expect({ events, codes }).toEqual({ events: WHOLE_EVENTS, codes: ["trace-lacks-start"] });
    expect(formatTraceStats(stats)).toContain(
      "packed calls in a ring, version 1, 3,104 bytes in 3",
    );
  }
});

test("a dump is found in other memory, and blocks of an earlier run are left out", () => {
  const earlier = packedDump("calls", [...BLOCKS, block(40, "", "+memset -")]);
  const stale = earlier.subarray(32 + 3 * 1024);
  for (const size of [1, 65_530, 200_001]) {
    const memory = Buffer.concat([Buffer.alloc(size, "UBUBc"), WHOLE, Buffer.alloc(9), stale]);
    expect(read(memory)).toMatchObject({ events: WHOLE_EVENTS, codes: [] });
  }
  expect(readDump(Buffer.concat([dumpOf("+a@1 -a@2"), WHOLE])).packed).toBeUndefined();
});

test.for([
  [1, "little"],
  [2, "big"],
  [4, "little"],
  [4, "big"],
  [8, "big"],
] as const)(
  "a log of words of %i bytes, %s-endian, loses only a lost line's block",
  ([wordBytes, byteOrder]) => {
    for (const before of [0, 1508]) {
      const memory = Buffer.concat([Buffer.alloc(before, 7), WHOLE]);
      const lines = printWithCommand(0x9000_0000n, memory, { wordBytes, byteOrder });
      const readLines = (kept: string[]) => read(Buffer.from(`${kept.join("\r\n")}\r\n=> `));
      expect(readLines(lines)).toMatchObject({ events: WHOLE_EVENTS, codes: [] });
      const lossy = readLines(lines.toSpliced(1 + Math.floor((before + 32 + 1024 + 12) / 16), 1));
      expect(lossy.events).toBe(read(damaged(WHOLE, 32 + 1024 + 14)).events);
      expect(lossy.codes).toContain("block-damaged");
    }
  },
);

test("a log that stops short names the command for the rest", () => {
  const log = `${printWithCommand(0x9000_0000n, WHOLE.subarray(0, 1600)).join("\n")}\n`;
  const { all } = read(Buffer.from(log));
  expect(all[0]).toMatchObject({ code: "log-line-lost", fix: expect.stringContaining("90000640") });
});

test("a second dump in the file is not lost in silence", () => {
  const { events, all } = read(Buffer.concat([WHOLE, WHOLE]));
  expect(events).toBe(WHOLE_EVENTS);
  expect(all).toMatchObject([{ code: "trace-trailing-bytes", place: { offset: WHOLE.length } }]);
});

test.for(["little", "big"] as const)(
  "a %s-endian function list may be on either side",
  (byteOrder) => {
    const counts = {
      functionOffsets: Uint32Array.of(0x100, 0x200),
      calls: Uint32Array.of(1, 70000),
    };
    const list = Buffer.concat([...writeDump([counts], { byteOrder })]);
    for (const bytes of [Buffer.concat([list, WHOLE]), Buffer.concat([WHOLE, list])]) {
      expect(readCallCounts(readDump(bytes))).toEqual(counts);
      expect(read(bytes).events).toBe(WHOLE_EVENTS);
    }
  },
);

test("a damaged header costs no call, wherever the damage is", () => {
  for (let at = 0; at < 32; at++) {
    const { events, codes } = read(damaged(WHOLE, at));
    expect({ events, codes }).toEqual({
      events: WHOLE_EVENTS,
      codes: at < 26 ? ["block-damaged"] : [],
    });
  }
});

test.for<[string, number[]]>([
  ["an exit with nothing open", [0, 0, 0, 0, 1]],
  ["an empty slot", [0, 0, 0, 0, 0x85, 0]],
  ["more listed than open", [0, 1, 0, 2, 2, 2]],
  ["a number that runs off the end", [0, 0, 0, 0, 0xc0, 0x80]],
  ["a number of six bytes", [0x80, 0x80, 0x80, 0x80, 0x80, 0, 0, 0, 0]],
])("a block that passes its check with %s is damaged", ([, payload]) => {
  const { stats } = read(packedDump("calls", [BLOCKS[0]!, payload]));
  expect(stats).toMatchObject({ calls: 3, coverage: { packed: { blocks: 1, lostBlocks: 1 } } });
});

test.for<[string, Uint8Array, string]>([
  ["a later version", Buffer.from("UBPK\x02".padEnd(64, "\0")), "packed-version"],
  ["a header cut short", WHOLE.subarray(0, 20), "not-a-trace"],
  ["no sound block", WHOLE.subarray(0, 40), "not-a-trace"],
  ["no block at all", packedDump("calls", []), "no-calls"],
  ["nothing but false blocks", Buffer.alloc(3_000_000, "UBc\x01\0\0\0\0\x10\0\0\0"), "not-a-trace"],
])("%s is refused", ([, bytes, code]) => {
  expect(refusal(() => read(bytes))).toMatchObject([{ code }]);
});

test("any payloads give balanced events or a refusal", () => {
  const noise = fc.array(fc.oneof(fc.nat(3), fc.nat(255)), { maxLength: 12 });
  const payload = fc
    .tuple(fc.constantFrom([], [9, 200, 1, 2, 0], ...BLOCKS), noise)
    .map((parts) => parts.flat());
  fc.assert(
    fc.property(fc.array(payload, { minLength: 1, maxLength: 12 }), (payloads) => {
      let events: string[];
      try {
        events = read(packedDump("calls", payloads)).events.split(" ");
      } catch (error) {
        expect(error).toBeInstanceOf(DiagnosticError);
        return;
      }
      const open: string[] = [];
      for (const [, sign, name] of events.filter(Boolean).map((one) => /(.)(.*)@/.exec(one)!)) {
        if (sign === "+") open.push(name!);
        else expect(name).toBe(open.pop());
      }
      expect(open).toEqual([]);
    }),
    { seed: 18, numRuns: 150 },
  );
});
