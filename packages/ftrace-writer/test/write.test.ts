import { join } from "node:path";
import { type WriteFtraceOptions, writeFtrace } from "@ub/ftrace-writer";
import { needs, refusal, runOk, scratchFolder } from "@ub/testing";
import {
  buildTrace,
  filterTrace,
  readDump,
  readSymbols,
  type Trace,
  writeDump,
} from "@ub/trace-format";
import fc from "fast-check";
import { beforeEach, describe, expect, test } from "vitest";
import { manyCalls, records, traceOf } from "../../trace-format/test/fixture";

const fromHex = (text: string) => Number.parseInt(text, 16);
const GRAPH = { format: "funcgraph" } as const;

function traceCmd(trace: Trace, options: WriteFtraceOptions, ...command: string[]): string {
  const folder = scratchFolder({ "trace.dat": Buffer.concat([...writeFtrace(trace, options)]) });
  return runOk("trace-cmd", [...command, join(folder, "trace.dat")]).stdout;
}

/** Each record as trace-cmd reads it: the time in microseconds, and the raw fields. */
function readBack(trace: Trace, options: WriteFtraceOptions = {}) {
  const report = traceCmd(trace, options, "report", "-R");
  return [...report.matchAll(/u-boot-1 +\[000\] +(\d+)\.(\d{6}): \w+: +(.*)/g)].map((match) => ({
    timeUs: Number(match[1]! + match[2]!),
    ...Object.fromEntries(match[3]!.split(" ").map((field) => field.split("="))),
  }));
}

const functionLines = (trace: Trace, options?: WriteFtraceOptions) =>
  readBack(trace, options).map((r) => `${r.timeUs} ${r.ip} < ${r.parent_ip}`);

const graphLines = (trace: Trace) =>
  readBack(trace, GRAPH).map(({ timeUs, func, depth, calltime, rettime }) =>
    rettime
      ? `${timeUs} -${func} ${depth} ${fromHex(rettime) - fromHex(calltime)}ns`
      : `${timeUs} +${func} ${depth}`,
  );

describe("read back by trace-cmd", () => {
  beforeEach((context) => needs(context, "trace-cmd"));
  const rough = "-d@1 +main@2 +a@3 +b@4 -c@5 -a@7 +c@8";

  test("the header", () => {
    const summary = traceCmd(traceOf(rough), {}, "dump");
    for (const line of [
      "6\t[Version]",
      "4096\t[Page size",
      "1 [CPUs",
      "[Flyrecord tracing data]",
    ]) {
      expect(summary).toContain(line);
    }
  });

  test("function has each record that the target made, and no other", () => {
    const lines = (text: string) => text.split(", ").map((start) => `${start} < _start`);
    expect(functionLines(traceOf(rough))).toEqual(lines("1 d, 2 main, 3 a, 4 b, 5 c, 7 a, 8 c"));
    expect(functionLines(traceOf(rough), { entriesOnly: true })).toEqual(
      lines("2 main, 3 a, 4 b, 8 c"),
    );
  });

  test("a caller is the function that holds the offset, even if the next starts in that site", () => {
    const map = "1fffffff0 T first\n2000000f8 T second\n200000200 T last\n";
    const batch = { ...records("+0x100@1 +0x100@2"), callerOffsets: [0x100, 0x110] };
    const trace = buildTrace(readDump(Buffer.concat([...writeDump([[batch]])])), readSymbols(map));
    expect(functionLines(trace)).toEqual(["1 second < first", "2 second < second"]);
  });

  test("funcgraph starts deep enough, closes skipped calls and leaves the last ones open", () => {
    expect(graphLines(traceOf(rough))).toEqual([
      "1 -d 1 0ns",
      "2 +main 0",
      "3 +a 1",
      "4 +b 2",
      "5 -c 4 0ns",
      "7 -b 3 3000ns",
      "7 -a 2 4000ns",
      "8 +c 1",
    ]);
  });

  test("funcgraph prints as a nested listing", () => {
    const report = traceCmd(traceOf("+main@1 +a@2 -a@5 -main@9"), GRAPH, "report");
    expect(report).toMatch(
      /\| {2}main\(\) \{\n.* 3\.000 us +\| {4}a\(\);\n.* 8\.000 us +\| {4}\}\n/,
    );
  });

  test("a window shows the calls that it starts inside in funcgraph only", async () => {
    const trace = await filterTrace(traceOf("+main@0 +a@10 -a@20 -main@30"), { fromUs: 15 });
    expect(graphLines(trace)).toEqual([
      "15 +main 0",
      "15 +a 1",
      "20 -a 2 5000ns",
      "30 -main 1 15000ns",
    ]);
    expect(functionLines(trace)).toEqual(["20 a < _start", "30 main < _start"]);
  });

  test("unknown functions and names with spaces keep their names", () => {
    const map = "1000 T _start\n1100 T operator new\n1200 T after\n";
    const trace = traceOf("+0x100@1 +0x150@2 +0x200@3", { map });
    const wanted = ["operator_new", "0x1150", "after"];
    expect(readBack(trace).map(({ ip }) => ip)).toEqual(wanted);
    expect(readBack(trace, GRAPH).map(({ func }) => func)).toEqual(wanted);
  });

  test("any depth", () => {
    const lines = graphLines(traceOf(`${"+a@1 ".repeat(3000)}${"-a@2 ".repeat(3000)}`));
    expect([lines.length, lines[2999], lines.at(-1)]).toEqual([6000, "1 +a 2999", "2 -a 1 1000ns"]);
  });

  test("any gaps, wherever they fall on a page", () => {
    const gap = fc.constantFrom(0, 0, 1, 134_217, 134_218, 5_000_000, 500_000_000);
    const gaps = fc.array(gap, { minLength: 300, maxLength: 1000 });
    const keepsTimes = (steps: number[], format: "function" | "funcgraph") => {
      let timeUs = 1;
      const times = steps.map((stepUs) => {
        timeUs += stepUs;
        return timeUs;
      });
      const trace = traceOf(times.map((time, i) => `${"+-"[i % 2]}a@${time}`).join(" "));
      const got = readBack(trace, { format });
      expect(got.map((record) => record.timeUs)).toEqual(times);
      if (format === "funcgraph") expect(fromHex(got[299].rettime)).toBe(times[299]! * 1000);
    };
    const format = fc.constantFrom("function", "funcgraph");
    fc.assert(fc.property(gaps, format, keepsTimes), { seed: 6, numRuns: 30 });
  });

  test("many chunks", () => {
    const times = readBack(traceOf(manyCalls(40_000)), GRAPH).map(({ timeUs }) => timeUs);
    expect([times.length, times.every((timeUs, i) => timeUs === i + 1)]).toEqual([80_000, true]);
  });
});

test.each([1, 73, 145, 146, 512 * 145, 512 * 145 + 1])(
  "the header has the size of %i records",
  (count) => {
    const [header, ...pages] = writeFtrace(traceOf("+a@1 ".repeat(count)));
    const text = Buffer.from(header!);
    const at = text.indexOf("flyrecord\0") + 10;
    const wanted = Math.ceil(count / 145) * 4096;
    expect([text.readBigUInt64LE(at), text.readBigUInt64LE(at + 8)].map(Number)).toEqual([
      text.length,
      wanted,
    ]);
    expect(Buffer.concat(pages).length).toBe(wanted);
  },
);

test("a reused chunk stays as it is while the next is made, and holds nothing stale", () => {
  const trace = traceOf(manyCalls(130_000));
  const copies: Buffer[] = [];
  let previous: Uint8Array = new Uint8Array();
  for (const chunk of writeFtrace(trace, { ...GRAPH, reuseChunks: true })) {
    copies.push(Buffer.from(previous));
    previous = chunk;
  }
  const whole = Buffer.concat([...writeFtrace(trace, GRAPH)]);
  expect(Buffer.concat([...copies, previous]).equals(whole)).toBe(true);
  const lastPage = whole.subarray(-4096);
  expect(lastPage.subarray(16 + lastPage.readUInt32LE(8)).some(Boolean)).toBe(false);
});

test("a selection that leaves no record is refused before the first chunk", async () => {
  const trace = await filterTrace(traceOf("+a@0 -a@100"), { fromUs: 10, toUs: 20 });
  const first = () => writeFtrace(trace)[Symbol.iterator]().next();
  expect(refusal(first)).toMatchObject([{ code: "empty-selection" }]);
});

test("from 2 GiB on the pages are 1 MiB, which trace-cmd can get through", (context) => {
  needs(context, "trace-cmd");
  const small = traceOf(manyCalls(4096).replace(/@\d+/g, "@7"));
  const [batch] = small.events();
  const trace = { ...small, events: () => Array(7700).fill(batch) };
  const chunks = writeFtrace(trace, GRAPH)[Symbol.iterator]();
  const start = Buffer.concat([chunks.next().value, chunks.next().value]);
  const sizeAt = start.indexOf("flyrecord\0") + 18;
  expect(Number(start.readBigUInt64LE(sizeAt))).toBe(
    Math.ceil((7700 * 4096 * 68) / 2 ** 20) * 2 ** 20,
  );

  // Read as a file of two pages, each with 15,420 calls of 68 bytes.
  start.writeBigUInt64LE(2n << 20n, sizeAt);
  const report = runOk("trace-cmd", ["report", "-R"], {
    cwd: scratchFolder({ "trace.dat": start }),
  });
  expect(report.stdout.match(/0\.000007: funcgraph_e/g)).toHaveLength(4 * 15_420);
});

describe("from JavaScript", () => {
  const trace = traceOf("+a@1 -a@2");
  const bytesOf = (options) => Buffer.concat([...writeFtrace(trace, options)]);

  test.for(["function_graph", "FuncGraph"])("%s is funcgraph", (format) => {
    expect(bytesOf({ format }).equals(bytesOf(GRAPH))).toBe(true);
  });

  test.for([
    [[trace.dump], /^trace must be a Trace/],
    [[trace, "funcgraph"], /^options must be an object/],
    [[trace, { format: "graph" }], /^format must be one of/],
    [[trace, { entriesOnly: "false" }], /^entriesOnly must be/],
    [[trace, { reuseChunks: "no" }], /^reuseChunks must be/],
  ] as const)("a wrong argument is named at the call (%#)", ([args, message]) => {
    expect(() => Reflect.apply(writeFtrace, undefined, args)).toThrow(message);
  });
});
