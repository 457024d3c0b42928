import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { needs, projectRoot, runOk, scratchFolder } from "@ub/testing";
import { recorderPaths } from "@ub/trace-recorder/node";
import { expect, test } from "vitest";
import { openTrace, outline, readCalls } from "./calls";

const example = join(projectRoot, "examples/trace");
const RUNS = [
  ["boot.trace", "System.map"],
  ["boot-tuned.trace", "System-tuned.map"],
] as const;

function callsIn(folder: string, dump: string, map: string) {
  return readCalls(openTrace(readFileSync(join(folder, dump)), join(folder, map)));
}

test("the committed traces say what the example program records today", (context) => {
  needs(context, "make", "gcc", "nm");
  const cwd = scratchFolder();
  cpSync(example, cwd, { recursive: true, filter: (path) => !/\.(trace|map)$/.test(path) });
  cpSync(recorderPaths.includeDirectory, join(cwd, "c"), { recursive: true });
  expect(runOk("make", ["-s", "CC=gcc", "RECORDER=c"], { cwd }).stderr).toBe("");
  for (const [dump, map] of RUNS) {
    expect(outline(callsIn(example, dump, map))).toBe(outline(callsIn(cwd, dump, map)));
  }
});

test.for(RUNS)("the example's README has the boot time of %s", ([dump, map]) => {
  const [boot] = callsIn(example, dump, map);
  const lines = readFileSync(join(example, "README.md"), "utf8").split("\n");
  const row = lines.find((line) => line.startsWith(`| \`${dump}\``));
  expect(row).toContain(` ${(boot!.endUs - boot!.startUs) / 1000} ms`);
});
