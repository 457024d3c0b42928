import { captureOfOutline } from "@ub/testing";
import { formatChromeTrace, formatReplay } from "@ub/trace-export";
import { expect, test } from "vitest";
import { textOf, traceOf } from "./traces";

const plain = traceOf(captureOfOutline("first 100\nsecond 200\n"));
const marks = Object.entries({ early: -1, start: 0, 'a "b"': 150, late: 400 }).map(
  ([name, us]) => ({
    name,
    timeUs: plain.startUs + us,
  }),
);
const trace = { ...plain, marks };

test("Chrome's trace engine finds the marks from the first record on", async () => {
  const { TraceModel } = await import("@paulirish/trace_engine");
  const model = TraceModel.Model.createWithAllHandlers();
  await model.parse(JSON.parse(textOf(formatChromeTrace(trace))).traceEvents);
  const found = model.parsedTrace()!.data.UserTimings.performanceMarks;
  expect(found.map(({ name, ts }) => `${name} ${Math.floor(ts)}`)).toEqual([
    "start 0",
    'a "b" 150',
    "late 400",
  ]);
});

test("a replay has them in order of time", () => {
  const lines = textOf(formatReplay(trace)).trim().split("\n").slice(1);
  expect(lines.map((line) => line.slice(27))).toEqual([
    "/* stage: start */",
    "first();",
    "second();",
    '/* stage: a "b" */',
    "/* stage: late */",
  ]);
});
