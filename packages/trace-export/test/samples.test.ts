import { join } from "node:path";
import { buildCallTree } from "@ub/call-tree";
import { captureOfSamples, needs, refusal, runOk, scratchFolder } from "@ub/testing";
import { formatChromeTrace, formatReplay, formatSpeedscope, writePprof } from "@ub/trace-export";
import { expect, test } from "vitest";
import { schemaErrors, textOf, traceOf } from "./traces";

const GO = "/usr/lib/go-1.19/bin/go";
const trace = traceOf(captureOfSamples(["boot;scan*3 boot;load;wait*6", "boot;scan"]));

test("speedscope gets a sampled profile, in order", () => {
  const file = JSON.parse(textOf(formatSpeedscope(trace)));
  expect(schemaErrors(file)).toEqual([]);
  const [{ samples, ...profile }] = file.profiles;
  const nameOf = (frame: number) => file.shared.frames[frame].name;
  const stacks = samples.map((stack: number[]) => stack.map(nameOf).join(";"));
  expect(stacks).toEqual(["boot;scan", "boot;load;wait", "boot;scan"]);
  expect(profile).toMatchObject({ type: "sampled", weights: [3000, 6000, 1000], endValue: 10_000 });
});

test("Go's pprof finds the period and the times, and no calls", (context) => {
  needs(context, GO);
  const folder = scratchFolder({ profile: Buffer.concat([...writePprof(buildCallTree(trace))]) });
  const { stdout } = runOk(GO, ["tool", "pprof", "-raw", join(folder, "profile")]);
  expect(stdout).toMatch(/Period: 1000\nSamples:\ntime\/microseconds/);
  expect(stdout).toMatch(/ 4000: .* 6000: /s);
  expect(stdout).not.toContain("calls");
});

test.for([formatChromeTrace, formatReplay])("%o needs calls", (format) => {
  expect(refusal(() => format(trace))).toMatchObject([{ code: "needs-calls" }]);
});
