import { refusal } from "@ub/testing";
import {
  buildTrace,
  buildTraceStats,
  filterTrace,
  formatTraceStats,
  parseTraceStats,
  readDump,
  readSymbols,
  writeDump,
} from "@ub/trace-format";
import { expect, test } from "vitest";
import { codesOf, MAP, records, scriptOf, traceOf } from "./fixture";

const COUNTS = { functionOffsets: [0x100, 0x200, 0x300, 0x350], calls: [1, 4_000_000_000, 7, 7] };
const traceFrom = (...chunks: Uint8Array[]) =>
  buildTrace(readDump(Buffer.concat(chunks)), readSymbols(MAP));

function roughTrace() {
  const calls = [records("-d@1000000 +main@1000010 +a@1000020 +b@1000030 -a@1002500 +c@1002600")];
  const bytes = Buffer.concat([...writeDump([COUNTS, calls], { byteOrder: "big" })]);
  return traceFrom(bytes.subarray(0, -5));
}

test("the text names the format, the figures, the repairs and the call counts", () => {
  const { stats, diagnostics } = buildTraceStats(roughTrace());
  expect(codesOf(diagnostics)).toEqual(["trace-repaired"]);
  expect(formatTraceStats(stats, { top: 3 })).toBe(`\
Format      v1 (U-Boot v2023.04 or later), big-endian
Text base   0x8000
Call lists  1
Records     5
Time span   2.50 ms, from 1.000000 s
Calls       3
Depth       3
Functions   3
Open calls  1 at the start, 1 at the end

Still open at the last record that was kept, innermost first, and for how long:
  2.49 ms  main

Repairs:
  1  records missing from a list that was cut short
  7  bytes ignored after the last list
  1  calls with no exit closed

Function list (4 functions, 4,000,000,015 calls):
  4,000,000,000  a
              7  0x8350
              7  b
  and 1 more
`);
});

test("the JSON reads back, and other text is refused", () => {
  const { stats } = buildTraceStats(roughTrace());
  expect(parseTraceStats(JSON.stringify(stats))).toEqual(stats);
  const causeOf = (text: string) => refusal(() => parseTraceStats(text))[0]!.message;
  expect(causeOf(JSON.stringify({ ...stats, records: -1 }))).toContain("records is not valid");
  expect(causeOf("null")).toContain("the top level must be of type object");
  expect(causeOf("{")).toContain("not JSON");
});

test("filters change the calls that are counted, and not the facts of the dump", async () => {
  const trace = await filterTrace(traceOf("+main@1 +a@2 -a@3 -main@9"), { focus: ["a"] });
  const { stats } = buildTraceStats(trace);
  expect(stats).toMatchObject({ calls: 1, maxDepth: 1, functions: 1, records: 4, spanUs: 8 });
  expect(formatTraceStats(stats)).toMatch(/Nothing needed repair.\n$/);
});

test("a function list alone has statistics, but no events", () => {
  const trace = traceFrom(...writeDump([COUNTS]));
  expect(buildTraceStats(trace).stats).toMatchObject({ records: 0, callCounts: { length: 4 } });
  expect(refusal(() => scriptOf(trace))[0]!.message).toContain("a function list, but no calls");
});

test("the function list follows the patterns, and merges clones", async () => {
  const symbols = readSymbols(MAP.replace(" b\n", " a.part.0\n"));
  const dump = readDump(Buffer.concat([...writeDump([COUNTS])]));
  const merged = buildTrace(dump, symbols, { mergeClones: true });
  const trace = await filterTrace(merged, { hide: ["main"], drop: ["^0x"] });
  expect(trace.callCounts()).toEqual([{ name: "a", calls: 4_000_000_007 }]);
});
