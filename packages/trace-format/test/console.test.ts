import { join } from "node:path";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { parseConsoleLog } from "@ub/board-console";
import {
  liveBufferOf,
  type PrintOptions,
  printMemory,
  printWithCommand,
  refusal,
  scratchFolder,
} from "@ub/testing";
import {
  buildTrace,
  buildTraceStats,
  formatTraceStats,
  parseTraceStats,
  type ReadDumpOptions,
  readDump,
  readSymbols,
  writeDump,
} from "@ub/trace-format";
import { loadTrace } from "@ub/trace-format/node";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { codesOf, dumpOf, FORMATS, MAP, manyCalls, scriptOf, summaryOf, traceOf } from "./fixture";

const AT = 0x48000000n;
const BANNER = "U-Boot 2024.04 (Apr 02 2024 - 10:00:00 +0000)";
const SCRIPT = `+main@1 ${manyCalls(20, 2)} +b@100 +c@1100 +d@3000 -d@3100`;
const RECORDS = 45;
const DUMP = dumpOf(SCRIPT, { textBase: 0x8000n });
const EVENTS = scriptOf(traceOf(SCRIPT));

const textOf = (...lines: (string | string[])[]) => Buffer.from(lines.flat().join("\r\n"));
const open = (bytes: Uint8Array, options?: ReadDumpOptions) =>
  buildTrace(readDump(bytes, options), readSymbols(MAP));
const stats = (count: number, extra = "", tooDeep = 0, capacity = 1000) => [
  `  ${count} traced function calls${extra}`,
  `  ${tooDeep} calls not traced due to depth`,
  `  ${capacity} max function calls`,
];
const dumped = (size: number, at = AT) =>
  `Call list dumped to ${at.toString(16)}, size 0x${size.toString(16)}`;

describe("a console log", () => {
  const forms = FORMATS.flatMap((format) =>
    ([1, 2, 4, 8] as const).map((wordBytes) => ({ ...format, wordBytes })),
  );
  test.each(forms)("of $layout, $byteOrder-endian, in words of $wordBytes", (form) => {
    for (const gap of [2, 0] as const) {
      const trace = open(
        textOf(
          printWithCommand(AT, dumpOf(SCRIPT, { ...form, textBase: 0x8000n }), { ...form, gap }),
        ),
      );
      expect([scriptOf(trace), trace.diagnostics]).toEqual([EVENTS, []]);
      if (gap) expect(trace.dump.format.byteOrder).toBe(form.byteOrder);
    }
  });

  test("may begin with noise or much else, and print other memory and too much", () => {
    const rest = textOf(
      printWithCommand(0x1000n, Buffer.from("\x01\0\0\0\0\0\0\0 a register")),
      printWithCommand(AT, Buffer.concat([DUMP, Buffer.alloc(99, 0xa5)])),
    );
    for (const start of [
      Buffer.alloc(3000, "\0\xfe\x01", "latin1"),
      Buffer.alloc(400_000, "a line of Linux\n"),
    ]) {
      const trace = open(Buffer.concat([start, Buffer.from("\n"), rest]));
      expect([scriptOf(trace), trace.diagnostics]).toEqual([EVENTS, []]);
    }
  });

  test("may print the dump from before its start, if it says where that is", () => {
    const lines = printWithCommand(AT - 48n, Buffer.concat([Buffer.alloc(48, 0xee), DUMP]));
    expect(scriptOf(open(textOf(dumped(DUMP.length), lines)))).toBe(EVENTS);
    expect(refusal(() => readDump(textOf(lines)))[0]!.message).toContain(
      "no trace begins where it prints memory: at 47ffffd0",
    );
  });

  test("has its dumps joined in the order that it prints them", () => {
    const counts = Buffer.concat([
      ...writeDump([{ functionOffsets: [0x200, 0x300], calls: [7, 3] }]),
    ]);
    const later = "+strlen@5000 -strlen@5001";
    const trace = open(
      textOf(
        printWithCommand(AT + 0x9000n, counts),
        printWithCommand(AT + 0x4000n, DUMP),
        printWithCommand(AT, dumpOf(later)),
      ),
    );
    expect(scriptOf(trace)).toBe(scriptOf(traceOf([SCRIPT, later])));
    expect(trace.callCounts()).toEqual([
      { name: "a", calls: 7 },
      { name: "b", calls: 3 },
    ]);
  });

  test("gives the longer of a live buffer and a dump", () => {
    const trace = open(
      textOf(printWithCommand(AT, liveBufferOf(DUMP)), printWithCommand(0n, dumpOf("+a@1 -a@2"))),
    );
    expect([scriptOf(trace), codesOf(trace.diagnostics)]).toEqual([EVENTS, ["log-other-trace"]]);
  });

  test("names each line that it lacks, and loses only the records in it", () => {
    const lines = printWithCommand(AT, DUMP);
    const trace = open(textOf(lines.filter((line) => !/^48000(0[56]0|100|230)/.test(line))));
    expect(
      trace.diagnostics.map(({ message, fix, place }) => [
        place?.line,
        message,
        /'(.*)'/.exec(fix!)![1],
      ]),
    ).toEqual([
      [7, "32 bytes from 48000050 on are lost or garbled", "md.l 48000050 8"],
      [16, "the line for 48000100 is lost or garbled", "md.l 48000100 4"],
      [34, "the line for 48000230 is lost or garbled", "md.l 48000230 3"],
    ]);
    expect(summaryOf(trace)).toMatchObject({
      repairs: { damagedRecords: 5, unknownFunctions: 0 },
      coverage: { ending: "cut-short" },
    });
  });

  test("names a part between two commands, and sums up many holes", () => {
    const parts = textOf(
      printWithCommand(AT, DUMP.subarray(0, 160)),
      printWithCommand(AT + 208n, DUMP.subarray(208)),
    );
    expect(readDump(parts).diagnostics).toMatchObject([
      { fix: expect.stringContaining("'md.l 480000a0 c'") },
    ]);
    const sparse = printWithCommand(AT, dumpOf(manyCalls(200))).filter((_, i) => i % 10 !== 9);
    expect(readDump(textOf(sparse)).diagnostics.at(-1)!.message).toContain("in 10 more places");
  });

  test.each(FORMATS)(
    "is refused without the first line of $layout, $byteOrder-endian",
    (format) => {
      const lines = printWithCommand(AT, dumpOf(SCRIPT, format), format).toSpliced(1, 1);
      expect(refusal(() => readDump(textOf(lines)))).toMatchObject([
        { fix: expect.stringContaining("md.l 48000000 4") },
        { code: "not-a-trace" },
      ]);
    },
  );

  test("may print what zip made, and be gzip data itself", async () => {
    const long = dumpOf(manyCalls(2000));
    const lines = [
      ...stats(4000, "", 9),
      ...printWithCommand(AT, Buffer.concat([gzipSync(long), Buffer.from("stale")])),
    ];
    const trace = await loadTrace(gzipSync(textOf(lines)), MAP);
    expect([scriptOf(trace), summaryOf(trace).coverage?.tooDeepRecords]).toEqual([
      scriptOf(open(long)),
      9,
    ]);
    const holed = await loadTrace(textOf(lines.toSpliced(100, 1)), MAP);
    expect(codesOf(holed.diagnostics)).toEqual(["log-line-lost", "trace-cut-short"]);
    await expect(loadTrace(textOf(lines.toSpliced(5, 1)), MAP)).rejects.toMatchObject({
      diagnostics: [{ code: "log-line-lost" }, { code: "gzip-damaged" }],
    });
    for (const one of [trace, holed]) one.close();
  });

  test("that never ends is refused", async () => {
    function* endless() {
      yield textOf(printWithCommand(AT, DUMP));
      for (const lines = Buffer.alloc(1 << 20, `${"x".repeat(999)}\n`); ; ) yield lines;
    }
    await expect(loadTrace(Readable.from(endless()), MAP)).rejects.toMatchObject({
      diagnostics: [{ code: "log-too-large" }],
    });
  });
});

describe("a live buffer", () => {
  const shapes = (["32", "64", "x86"] as const).flatMap((target) =>
    (["little", "big"] as const).flatMap((byteOrder) =>
      [false, true].map((old) => ({ target, byteOrder, old })),
    ),
  );

  test.each(FORMATS)("is not seen in a dump: $layout, $byteOrder-endian", (format) => {
    // In the other byte order a dump's type is a count of sites, and a time may pass for a pointer.
    for (let us = 1; us < 256; us++) {
      const script = `+main@0 -main@${us} +main@${us} +main@${us}`;
      expect(scriptOf(traceOf(script, format))).toBe(scriptOf(traceOf(script)));
    }
  });

  test.each(shapes)("of $target, $byteOrder-endian, old $old, with a stale tail", (shape) => {
    const trace = open(
      Buffer.concat([liveBufferOf(DUMP, shape), DUMP.subarray(32), Buffer.alloc(50)]),
    );
    expect([scriptOf(trace), trace.diagnostics]).toEqual([EVENTS, []]);
    expect(trace.dump.format).toEqual({
      layout: shape.old ? `old${shape.target === "64" ? 64 : 32}` : "v1",
      byteOrder: shape.byteOrder,
    });
    expect(trace.callCounts()![0]).toEqual({ name: "a", calls: 20 });
  });

  test.each(shapes)("of $target, $byteOrder-endian, old $old, cut short", (shape) => {
    const whole = liveBufferOf(DUMP, shape);
    const fix = expect.stringContaining(`save 0x${whole.length.toString(16)} bytes`);
    for (const padding of [0, 999]) {
      const dump = readDump(Buffer.concat([whole.subarray(0, -12 * 6), Buffer.alloc(padding)]));
      expect(dump.diagnostics).toMatchObject([{ code: "trace-cut-short", fix }]);
      expect(dump.lists.at(-1)!.count).toBe(RECORDS - 6 + Number(shape.old));
    }
    expect(refusal(() => readDump(whole.subarray(0, 120)))).toMatchObject([
      { code: "trace-cut-short", fix },
    ]);
  });

  test("has its counts reported, and its open calls, innermost first", () => {
    const { stats: facts, diagnostics } = buildTraceStats(
      open(liveBufferOf(DUMP, { dropped: 4000, tooDeep: 12 })),
    );
    expect(facts.openCalls).toEqual([
      { name: "c", runningUs: 2000 },
      { name: "b", runningUs: 3000 },
      { name: "main", runningUs: 3099 },
    ]);
    expect(codesOf(diagnostics)).toEqual(["trace-depth-limited", "trace-ends-early"]);
    expect(parseTraceStats(JSON.stringify(facts))).toEqual(facts);
    const text = formatTraceStats(facts);
    expect(text).toMatch(/^Dropped +4,000 records.*\nToo deep +12 records/m);
    expect(text).toMatch(
      /that was kept, innermost first.*\n +2.00 ms +c\n +3.00 ms +b\n +3.10 ms +main\n/,
    );
  });

  test("gives the same bytes however they are read", () => {
    const { source } = readDump(liveBufferOf(DUMP));
    const whole = new Uint8Array(source.size);
    source.read(whole, 0);
    for (let at = 0; at + 17 <= source.size; at += 5) {
      const piece = new Uint8Array(17);
      source.read(piece, at);
      expect(piece).toEqual(whole.subarray(at, at + 17));
    }
  });

  const scripts = fc
    .array(
      fc.tuple(fc.constantFrom("+", "+", "-"), fc.constantFrom("a", "b", "memcpy"), fc.nat(300)),
      { maxLength: 60 },
    )
    .map((steps) => {
      const timeOf = (last: number) =>
        steps.slice(0, last + 1).reduce((sum, [, , us]) => sum + us, 1);
      return `+main@1 ${steps.map(([kind, name], i) => `${kind}${name}@${timeOf(i)}`).join(" ")}`;
    });

  test("has the events of its dump, in a file or in a log", () => {
    const check = fc.property(
      scripts,
      fc.constantFrom(...shapes),
      fc.constantFrom<PrintOptions["wordBytes"]>(1, 2, 4, 8),
      (script, shape, wordBytes) => {
        const buffer = liveBufferOf(dumpOf(script), shape);
        const wanted = scriptOf(traceOf(script));
        expect(scriptOf(open(buffer))).toBe(wanted);
        expect(scriptOf(open(textOf(printMemory(AT, buffer, { ...shape, wordBytes }))))).toBe(
          wanted,
        );
      },
    );
    fc.assert(check, { seed: 14, numRuns: 150 });
  });

  test("with any damage is read or refused, and is not always refused", () => {
    const outcomes = { read: 0, refused: 0 };
    const changes = fc.array(fc.tuple(fc.nat(95), fc.nat(255)), { maxLength: 4 });
    const check = fc.property(
      fc.constantFrom(...shapes),
      changes,
      fc.nat(1200),
      (shape, bytes, cut) => {
        const buffer = liveBufferOf(DUMP, shape);
        for (const [at, byte] of bytes) buffer[at] = byte;
        try {
          expect(
            buildTraceStats(open(buffer.subarray(0, buffer.length - (cut % 3 ? 0 : cut)))).stats
              .records,
          ).toBeLessThanOrEqual(RECORDS + 1);
          outcomes.read++;
        } catch (error) {
          expect(error).toHaveProperty("diagnostics");
          outcomes.refused++;
        }
      },
    );
    fc.assert(check, { seed: 14, numRuns: 400 });
    expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(50);
  });
});

describe("a log beside a dump", () => {
  const early = (dropped: number) => [
    BANNER,
    "trace: copying 00001000 bytes of early data",
    `9 traced function calls (${dropped} dropped due to overflow)`,
    "trace: initialized, enabled",
  ];
  const overflow = " (70 dropped due to overflow)";

  test.each<[string, (string | string[])[], object]>([
    [
      "an overflow",
      [stats(RECORDS, overflow, 3)],
      { ending: "buffer-full", droppedRecords: 70, tooDeepRecords: 3, depthLimited: true },
    ],
    [
      "the boot that fits",
      [early(1), stats(RECORDS), early(2), stats(99), dumped(9999)],
      { earlyDroppedRecords: 1, droppedRecords: 0 },
    ],
    ["only the banner", [early(5)], { earlyDroppedRecords: 5, droppedRecords: undefined }],
    [
      "a wipe",
      [early(5), "trace: initialized, enabled", dumped(DUMP.length)],
      { earlyDroppedRecords: undefined },
    ],
    [
      "counters from before the pause",
      [stats(10), dumped(DUMP.length)],
      { droppedRecords: 0, tooDeepRecords: undefined },
    ],
    [
      "the same, and a buffer that then filled",
      [stats(10, "", 0, RECORDS)],
      { droppedRecords: undefined },
    ],
    [
      "an overflow after the dump",
      [dumped(DUMP.length), stats(1000, overflow, 3)],
      { ending: "inside", droppedRecords: 0, tooDeepRecords: undefined },
    ],
    [
      "a truncated dump",
      ["Error: truncated (0x4d0 bytes needed)", dumped(DUMP.length + 12)],
      { ending: "truncated", truncatedRecords: 55 },
    ],
  ])("tells of %s", (_, lines, wanted) => {
    const trace = open(DUMP, { log: parseConsoleLog(textOf(...lines)) });
    const { coverage } = summaryOf(trace);
    const found = Object.keys(wanted).map((key) => [key, coverage![key]]);
    expect([Object.fromEntries(found), trace.diagnostics]).toEqual([wanted, []]);
  });

  test.each([[stats(RECORDS + 2, overflow)], [[dumped(9999)]]])(
    "is ignored if it is of another recording",
    (lines) => {
      const dump = readDump(DUMP, { log: parseConsoleLog(textOf(lines)) });
      expect([dump.told, codesOf(dump.diagnostics)]).toEqual([undefined, ["log-mismatch"]]);
    },
  );

  test("gives a relocation that the records do not", () => {
    const dump = dumpOf(`${manyCalls(4)} +b@20 -b@21 +c@22 -c@23 +0x1db10500@30`, {
      textBase: 0x8000n,
    });
    const lastName = (text: string) =>
      scriptOf(open(dump, { log: parseConsoleLog(text) }))
        .split(" ")
        .at(-1);
    expect(lastName("")).toMatch(/^-0x/);
    for (const line of ["relocaddr   = 0x1db18000", "Relocation Offset is: 1db10000"])
      expect(lastName(line)).toBe("-d@30|");
  });

  test("is found by the dump's name, unless it is something else or another is named", async () => {
    const folder = scratchFolder({
      "a.gz": gzipSync(DUMP),
      "a.log": textOf(early(5)),
      b: DUMP,
      "b.log": textOf(stats(RECORDS, overflow)),
    });
    const told = async (name: string, log?: Uint8Array) => {
      const trace = await loadTrace(join(folder, name), MAP, { log });
      trace.close();
      return trace.dump.told?.counts.earlyDroppedRecords ?? trace.dump.told;
    };
    expect([
      await told("a.gz"),
      await told("a.gz", gzipSync(textOf(early(6)))),
      await told("b"),
    ]).toEqual([5, 6, undefined]);
    await expect(told("b", DUMP)).rejects.toMatchObject({ diagnostics: [{ code: "not-a-log" }] });
  });
});
