import { existsSync } from "node:fs";
import { join } from "node:path";
import { builtCommand, captureOfSamples, run, scratchFolder } from "@ub/testing";
import { expect, test } from "vitest";

const { dump, map } = captureOfSamples(["boot;scan*3 boot;load;wait*6 boot;load"]);

function proftool(line: string) {
  const cwd = scratchFolder({ samples: dump, "System.map": map });
  const result = run(builtCommand("proftool"), line.split(" "), { cwd });
  return { ...result, wrote: existsSync(join(cwd, "out")) };
}

test.for([
  ["report -t samples", /^10.0 ms in 4 functions, estimated from 10 samples/],
  ["dump-flamegraph -t samples", /^boot;scan 3000\nboot;load 1000\nboot;load;wait 6000\n$/],
  ["flamegraph -t samples -o -", /by time, from 10 samples/],
  ["diff samples samples --fail-above 1%", /no change\)\n +estimated from samples/],
  ["view -t samples -o -", /"sampling":\{"periodUs":1000,"samples":10\}/],
] as const)("%s works on samples", ([line, expected]) => {
  const { status, stdout, stderr } = proftool(line);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout).toMatch(expected);
});

test.for([
  "replay",
  "dump-ftrace",
  "export -f chrome",
  "flamegraph -f calls",
  "report --sort mean",
  "report --min-time 1ms",
])("%s says that it needs calls, and writes nothing", (line) => {
  const { status, stderr, wrote } = proftool(`${line} -t samples -o out`);
  expect({ status, wrote }).toEqual({ status: 1, wrote: false });
  expect(stderr).toMatch(/needs calls, and this trace holds samples.*\[needs-calls\]\n$/);
});
