import {
  buildCallTree,
  buildDiff,
  buildReport,
  checkGrowth,
  formatDiff,
  formatReport,
  parseDiff,
  parseReport,
} from "@ub/call-tree";
import { captureOfOutline, captureOfSamples, refusal } from "@ub/testing";
import { buildTrace, readDump, readSymbols } from "@ub/trace-format";
import { expect, test } from "vitest";

function reportOf({ dump, map }: { dump: Uint8Array; map: string }, paths = false) {
  return buildReport(buildCallTree(buildTrace(readDump(dump), readSymbols(map))), { paths });
}

const capture = captureOfSamples(["boot;scan*3 boot;load;wait*6 boot;scan"]);
const before = reportOf(capture);
const after = reportOf(captureOfSamples(["boot;load;wait*9 boot;scan*2"]));

test("a report of samples has shares of time", () => {
  expect(formatReport(before, "table")).toBe(`\
10.0 ms in 4 functions, estimated from 10 samples:

Self us  Self %  Total us  Total %  Function
  6,000   60.0%     6,000    60.0%  wait
  4,000   40.0%     4,000    40.0%  scan
      0    0.0%    10,000   100.0%  boot
      0    0.0%     6,000    60.0%  load
`);
});

test.for(["table", "csv", "json"] as const)("no %s has a figure of calls", (format) => {
  const texts = [
    formatReport(before, format),
    formatReport(reportOf(capture, true), format),
    formatDiff(buildDiff(before, after), format),
    formatDiff(buildDiff([before, before, before], [after, after, after]), format),
  ];
  for (const text of texts) {
    expect(text).toContain("wait");
    expect(text).not.toMatch(/calls|mean ?us|longest|\(new\)/i);
  }
});

test("the JSON reads back as it was, and that of calls must still have them", () => {
  const report = reportOf(capture, true);
  expect(parseReport(formatReport(report, "json"))).toEqual(report);
  const diff = buildDiff(before, after);
  expect(parseDiff(formatDiff(diff, "json"))).toEqual(diff);
  const stripped = { ...JSON.parse(formatReport(report, "json")), sampling: undefined };
  expect(refusal(() => parseReport(JSON.stringify(stripped)))[0]!.code).toBe("bad-report");
});

test("growth is judged, unless samples are lost or the other side has calls", () => {
  const codesOf = (later: typeof before) =>
    checkGrowth(buildDiff(before, later), { percent: 5 }).map(({ code }) => code);
  expect(codesOf(after)).toEqual(["time-grew"]);
  const damaged = captureOfSamples(["boot*2", "boot*9", "boot"]);
  damaged.dump[1070]! ^= 1;
  const ring = captureOfSamples(["boot"], { flags: 1, first: 4 });
  for (const later of [damaged, ring, captureOfOutline("boot 5")]) {
    expect(codesOf(reportOf(later))).toEqual(["growth-unknown"]);
  }
  expect(refusal(() => buildDiff(before, after, { sort: "calls" }))[0]!.code).toBe("needs-calls");
});
