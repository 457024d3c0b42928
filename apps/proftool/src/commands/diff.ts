import { basename } from "node:path";
import {
  buildCallTree,
  buildDiff,
  buildReport,
  type CallTree,
  checkGrowth,
  formatDiff,
  type GrowthLimit,
} from "@ub/call-tree";
import {
  type Command,
  defineCommand,
  type FlagValues,
  inputName,
  type Output,
  type Reporter,
  refuseOverwrite,
  refuseSharedPipe,
  UsageError,
  writeOutputs,
} from "@ub/cli";
import { buildStacks, renderFlameGraph } from "@ub/flamegraph";
import { parseDuration } from "@ub/trace-format";
import { openTrace } from "../open-trace";
import { outputFlags, rowLimit, tableFlags } from "../result-flags";
import { fileFlags, filterFlags, readingFlags } from "../trace-flags";
import { filterOptions } from "../trace-options";

const diffFlags = {
  "before-map": { value: "FILE", help: "The map or ELF file of the earlier build" },
  "after-map": { value: "FILE", help: "The map or ELF file of the later build" },
  map: { ...fileFlags.map, help: "The map of a trace that is given none of its own" },
  "fail-above": { value: "TIME|N%", help: "Exit with 1 if the time grew by more than this" },
  "allow-incomplete": { help: "Let --fail-above judge a trace that seems incomplete" },
  flamegraph: { value: "FILE", help: "Also draw a red and blue flame graph" },
  ...tableFlags,
  sort: { choices: ["self", "total", "calls"], default: "self", help: "The change to rank by" },
  ...outputFlags,
  ...filterFlags,
  ...readingFlags,
} as const;

export const diff: Command = defineCommand({
  name: "diff",
  summary: "Compare two traces: what grew, what shrank, and whether it is too much",
  details: [
    "Functions are matched by name, and the filters apply to both traces.",
    "--top counts what grew and what shrank apart.",
    "With --focus, --fail-above guards that function alone.",
  ].join("\n"),
  operands: ["BEFORE", "AFTER"],
  flags: diffFlags,
  examples: [
    "proftool diff old.trace new.trace --before-map old.map --after-map new.map",
    "proftool diff old.trace new.trace --before-map old.map --flamegraph diff.svg",
    "proftool diff old.trace new.trace --before-map old.map --fail-above 5%",
  ],
  async run({ flags, operands, reporter }) {
    const { sort, format, flamegraph, output = "-" } = flags;
    refuseOverwrite([output, flamegraph]);
    const limit = growthLimit(flags["fail-above"]);
    const allowIncomplete = flags["allow-incomplete"];
    if (allowIncomplete && !limit) throw new UsageError("--allow-incomplete needs --fail-above");
    const top = rowLimit(flags, 10);
    const [before, after] = await buildTrees(operands, flags, reporter);

    const result = buildDiff(buildReport(before), buildReport(after), { sort, top });
    const outputs: Output[] = [{ path: output, content: formatDiff(result, format) }];
    if (flamegraph !== undefined) {
      const measure = sort === "calls" ? "calls" : "timing";
      const title = operands.map((path) => basename(inputName(path))).join(" → ");
      const options = { title, before: buildStacks(before, measure) };
      outputs.push({
        path: flamegraph,
        content: renderFlameGraph(buildStacks(after, measure), options),
      });
    }
    await writeOutputs(...outputs);
    if (limit) reporter.report(checkGrowth(result, limit, { allowIncomplete }));
  },
});

async function buildTrees(
  traces: readonly string[],
  flags: FlagValues<typeof diffFlags>,
  reporter: Reporter,
): Promise<[before: CallTree, after: CallTree]> {
  const maps = [flags["before-map"] ?? flags.map, flags["after-map"] ?? flags.map];
  refuseSharedPipe([...traces, ...maps, flags.config]);
  const flagsOf = (side: number) => ({ ...flags, trace: traces[side]!, map: maps[side]! });
  // Read once, as the config file may be a pipe.
  const filters = filterOptions(flagsOf(0));
  const before = await openTrace(flagsOf(0), reporter, filters);
  const after = await openTrace(flagsOf(1), reporter, filters);
  return [buildCallTree(before), buildCallTree(after)];
}

function growthLimit(text: string | undefined): GrowthLimit | undefined {
  if (text === undefined) return undefined;
  if (/^(\d+\.?\d*|\.\d+) ?%$/.test(text)) return { percent: Number.parseFloat(text) };
  const us = parseDuration(text);
  if (us !== undefined) return { us };
  throw new UsageError(
    `--fail-above takes a time or a percentage, such as 2ms or 5%, not '${text}'`,
  );
}
