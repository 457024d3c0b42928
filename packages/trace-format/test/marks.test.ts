import { captureOfOutline } from "@ub/testing";
import { buildTrace, filterTrace, markTrace, readDump, readSymbols } from "@ub/trace-format";
import { expect, test } from "vitest";

function traceOf(outline: string) {
  const { dump, map } = captureOfOutline(outline);
  return buildTrace(readDump(dump), readSymbols(map));
}

const trace = traceOf(`
start 1000
initr_bootstage 0
  bootstage_mark_name 2
work 4998
main_loop 0
  bootstage_mark_name 2
work 1000
`);
const TIMES = { reset: 0, board_init_r: 1000, main_loop: 6000, cli_loop: 9000 };
const marksAt = (times: Record<string, number>, shiftUs = 0) =>
  Object.entries(times).map(([name, us]) => ({ name, timeUs: trace.startUs + us + shiftUs }));

test.each([0, 2 ** 30])("marks on the trace's clock, which wraps, need no remark: %i", (us) => {
  expect(markTrace(trace, marksAt(TIMES, us))).toMatchObject({
    marks: marksAt(TIMES),
    diagnostics: [],
  });
});

test("a clock that started at another moment is corrected, and said to be", () => {
  const { marks, diagnostics } = markTrace(trace, marksAt(TIMES, 70_000));
  expect(marks).toEqual(marksAt(TIMES));
  expect(diagnostics[0]?.message).toContain("70.0 ms ahead of");
});

test.each([
  [
    { reset: 0, board_init_r: 1000, main_loop: 3000 },
    { board_init_r: 1000, main_loop: 6000 },
  ],
  [{ reset: 0, main_loop: 3000 }, { main_loop: 6000 }],
])("marks of another boot are put only where the trace shows them: %#", (given, placed) => {
  const { marks, diagnostics } = markTrace(trace, marksAt(given));
  expect(marks).toEqual(marksAt(placed));
  expect(diagnostics).toMatchObject([{ code: "stage-clock", severity: "warning" }]);
});

test("marks from before the clock restarted are left out", () => {
  expect(markTrace(trace, marksAt({ SPL: 4000, ...TIMES })).marks).toEqual(marksAt(TIMES));
});

test.each([
  [500, 1, "unchecked"],
  [5000, 0, "no mark falls in the trace"],
])("a trace without bootstage's calls cannot vouch for a mark at %i", (us, count, words) => {
  const { marks, diagnostics } = markTrace(traceOf("work 1000"), marksAt({ load: us }));
  expect(marks).toHaveLength(count);
  expect(diagnostics[0]?.message).toContain(words);
});

test("a window keeps the marks in it", async () => {
  const cut = await filterTrace(markTrace(trace, marksAt(TIMES)), { fromUs: 1000, toUs: 6000 });
  expect(cut.marks?.map(({ name }) => name)).toEqual(["board_init_r", "main_loop"]);
});
