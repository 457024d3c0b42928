import { basename, resolve } from "node:path";
import { buildDiff, type CallTree, checkGrowth, formatDiff, type Report } from "@ub/call-tree";
import {
  type Command,
  defineCommand,
  type FlagValues,
  inputName,
  type Output,
  refuseOverwrite,
  refuseSharedPipe,
  UsageError,
  writeOutputs,
} from "@ub/cli";
import type { Diagnostic } from "@ub/diagnostics";
import { buildStacks, renderFlameGraph } from "@ub/flamegraph";
import { isStoredReport, readRun } from "../diff-runs";
import { growthLimit, guardFlags } from "../guard-flags";
import { outputFlags, rowLimit, tableFlags } from "../result-flags";
import { fileFlags, filterFlags, readingFlags } from "../trace-flags";
import { filterOptions } from "../trace-options";

const diffFlags = {
  before: { value: "FILE", repeatable: true, help: "A run of the earlier build" },
  after: { value: "FILE", repeatable: true, help: "A run of the later build" },
  "before-map": { value: "FILE", help: "The map or ELF file of the earlier build" },
  "after-map": { value: "FILE", help: "The map or ELF file of the later build" },
  "before-log": { value: "FILE", help: "The console log of the earlier runs" },
  "after-log": { value: "FILE", help: "The console log of the later runs" },
  map: { ...fileFlags.map, help: "The map of a trace that is given none of its own" },
  ...guardFlags,
  flamegraph: { value: "FILE", help: "Also draw a red and blue flame graph of two traces" },
  ...tableFlags,
  sort: { choices: ["self", "total", "calls"], default: "self", help: "The change to rank by" },
  ...outputFlags,
  ...filterFlags,
  ...readingFlags,
} as const;

export const diff: Command = defineCommand({
  name: "diff",
  summary: "Compare two builds: what grew, what shrank, and whether it is too much",
  details: [
    "A run is a trace, or the JSON of its report. Give two, or repeat --before and --after:",
    "with 3 or more on each side, only changes that stand clear of the noise count.",
    "Functions are matched by name, and the filters apply to every trace.",
    "--top counts what grew and what shrank apart.",
    "With --focus, --fail-above guards that function alone.",
  ].join("\n"),
  operands: ["[BEFORE]", "[AFTER]"],
  flags: diffFlags,
  examples: [
    "proftool diff old.trace new.trace --before-map old.map --after-map new.map",
    "proftool diff old.trace new.trace --before-map old.map --flamegraph diff.svg",
    "proftool diff old.trace new.trace --before-map old.map --fail-above 5%",
    "proftool diff --before=old{1..5}.json --after=new{1..5}.trace --fail-above 2ms",
  ],
  async run({ flags, operands, reporter }) {
    const { sort, format, flamegraph, output = "-" } = flags;
    const sides = sidesOf(flags, operands);
    const files = sides.flat();
    refuseOverwrite([output, flamegraph]);
    const limit = growthLimit(flags);
    const top = rowLimit(flags, 10);
    if (flamegraph !== undefined && (files.length > 2 || files.some(isStoredReport))) {
      throw new UsageError("--flamegraph draws one trace against one, not several runs or reports");
    }
    const maps = [flags["before-map"] ?? flags.map, flags["after-map"] ?? flags.map];
    const logs = [flags["before-log"] ?? flags.log, flags["after-log"] ?? flags.log];
    const readForEach = sides.flatMap((side, i) =>
      side.flatMap(() => [maps[i], logs[i], flags.stages]),
    );
    refuseSharedPipe([...files, ...readForEach, flags.config]);
    reporter.report(sides.flatMap(findRepeats));
    // Read once, as the config file may be a pipe.
    const filters = filterOptions({ ...flags, trace: files[0]!, map: maps[0]! });
    const reports: [Report[], Report[]] = [[], []];
    const trees: CallTree[] = [];
    for (const [i, side] of sides.entries()) {
      for (const trace of side) {
        // A cost found anew for each run would show as a change, or would absorb one.
        const knownOverhead = reports.flat().find(({ overhead }) => overhead)?.overhead;
        const { report, tree } = await readRun(
          { ...flags, trace, map: maps[i]!, log: logs[i], knownOverhead },
          reporter,
          filters,
        );
        reports[i]!.push(report);
        if (tree && flamegraph !== undefined) trees.push(tree);
      }
    }

    const result = buildDiff(...reports, { sort, top });
    const outputs: Output[] = [{ path: output, content: formatDiff(result, format) }];
    if (flamegraph !== undefined) {
      const [before, after] = trees.map((t) =>
        buildStacks(t, sort === "calls" ? "calls" : "timing"),
      );
      const title = files.map((path) => basename(inputName(path))).join(" → ");
      outputs.push({ path: flamegraph, content: renderFlameGraph(after!, { title, before }) });
    }
    await writeOutputs(...outputs);
    const allowIncomplete = flags["allow-incomplete"];
    if (limit) reporter.report(checkGrowth(result, limit, { allowIncomplete }));
    else if (result.noise && !result.noise.falseAlarmRate) reporter.report([TOO_FEW]);
  },
});

const TOO_FEW: Diagnostic = {
  code: "too-few-runs",
  severity: "warning",
  message: "the runs are too few to tell a change from noise, so no function is ranked",
  fix: "give at least 3 runs on each side, better 5, or just one",
};

function sidesOf(
  { before, after }: FlagValues<typeof diffFlags>,
  operands: readonly string[],
): (readonly string[])[] {
  if (before.length + after.length === 0) {
    if (operands.length === 2) return operands.map((file) => [file]);
    throw new UsageError(
      `diff needs ${operands[0] ? "AFTER" : "BEFORE and AFTER"}, or --before and --after`,
    );
  }
  if (operands.length > 0) {
    throw new UsageError(
      `'${operands[0]}' is on neither side: give each run its own --before or --after`,
    );
  }
  if (before.length === 0) throw new UsageError("--after needs --before");
  if (after.length === 0) throw new UsageError("--before needs --after");
  return [before, after];
}

function findRepeats(side: readonly string[]): Diagnostic[] {
  const paths = side.map((file) => resolve(file));
  const file = side.find((_, i) => paths.indexOf(paths[i]!) < i);
  if (file === undefined) return [];
  const message = "the run is given more than once, which makes the noise look smaller than it is";
  const fix = "capture a boot for each run";
  return [{ code: "run-repeated", severity: "warning", place: { file }, message, fix }];
}
