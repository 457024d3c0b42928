import { builtCommand, captureOfSteps, runOk, type Step, scratchFolder } from "@ub/testing";
import { expect, test } from "vitest";

// Each record takes 2 us, and every fourth 3 us more.
const step = (_: unknown, i: number): Step => [
  i % 4 < 2 ? "enter" : "exit",
  "abba"[i % 4],
  2 * i + 3 * ((i + 2) >> 2),
];
const { dump, map } = captureOfSteps(Array.from({ length: 2000 }, step));

/** What each side of the page's switch has, the one that it opens with first. */
function sidesOf(line: string) {
  const cwd = scratchFolder({ "System.map": map });
  const words = `view -t - -o - ${line}`.trim().split(" ");
  const { stdout } = runOk(builtCommand("proftool"), words, { cwd, input: dump });
  return JSON.parse(/id="data">(.*)<\/script>/.exec(stdout)![1]).recordings;
}

test.for([
  ["", false],
  ["--hide ^b$", false],
  ["--from 1104us --to 2204us", false],
  ["--overhead 0.5us", true],
  ["--overhead 0.5us --max-depth 1 --from 904us --to 9ms", true],
] as const)("with '%s' the switch has the same calls on both sides", ([line, isRemoved]) => {
  const sides = sidesOf(line);
  const [traced, untraced] = isRemoved ? sides.toReversed() : sides;
  expect(untraced.overhead.removed).toBe(true);
  expect(untraced.totalUs).toBeLessThan(traced.totalUs);
  expect(untraced.calls).toBe(traced.calls);
});
