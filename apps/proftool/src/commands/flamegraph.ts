import { basename } from "node:path";
import { buildCallTree } from "@ub/call-tree";
import {
  type Command,
  defineCommand,
  type FlagValues,
  inputName,
  parseInput,
  type Reporter,
  UsageError,
  writeOutputs,
} from "@ub/cli";
import { buildStacks, parseFolded, renderFlameGraph, type Stacks } from "@ub/flamegraph";
import { countOf } from "@ub/text";
import { openTrace } from "../open-trace";
import { documentPath, outputFlags } from "../result-flags";
import { filterFlags, traceFlags } from "../trace-flags";
import { countFlag } from "../trace-options";

const MAX_FOLDED_BYTES = 128 << 20;

const flamegraphFlags = {
  format: { short: "f", choices: ["timing", "calls"], help: "What width shows (default: timing)" },
  inverted: { help: "Turn it over, to show who calls each function" },
  callers: { value: "FUNC", help: "Turn it over, and show who calls this function alone" },
  colors: { choices: ["name", "dir"], help: "What colour shows; dir needs the ELF file" },
  title: { value: "TEXT", help: "The heading" },
  width: { value: "PIXELS", help: "The still picture's width, from 600 (default: 1200)" },
  folded: { value: "FILE", help: "Draw these folded stacks in place of a trace" },
  unit: { value: "WORD", help: "What the folded stacks count, such as us (default: samples)" },
  ...outputFlags,
  ...traceFlags,
  trace: { short: "t", value: "FILE", help: traceFlags.trace.help },
} as const;

type Values = FlagValues<typeof flamegraphFlags>;

export const flamegraph: Command = defineCommand({
  name: "flamegraph",
  summary: "Draw a flame graph as an SVG with zoom, search and tooltips",
  flags: flamegraphFlags,
  examples: [
    "proftool flamegraph -t trace -o boot.svg",
    "proftool flamegraph -t trace -f calls --inverted -o callers.svg",
    "proftool flamegraph -t trace --callers udelay -o udelay.svg",
    "proftool flamegraph -t trace -m u-boot --colors dir -o boot.svg",
    "proftool flamegraph --folded perf.folded -o perf.svg",
  ],
  async run({ flags, reporter }) {
    const width = countFlag("--width", flags.width);
    const path = await documentPath(flags.output, "graph.svg");
    const { stacks, subject } =
      flags.folded === undefined
        ? await fromTrace(flags, reporter)
        : fromFolded(flags.folded, flags);
    const { inverted, callers, colors } = flags;
    const view =
      callers !== undefined ? `, the callers of ${callers}` : inverted ? ", turned over" : "";
    const options = { title: flags.title ?? subject + view, width, inverted, callers, colors };
    await writeOutputs({ path, content: renderFlameGraph(stacks, options) });
  },
});

interface Source {
  readonly stacks: Stacks;
  readonly subject: string;
}

async function fromTrace(flags: Values, reporter: Reporter): Promise<Source> {
  const { trace, format = "timing" } = flags;
  if (trace === undefined) throw new UsageError("flamegraph needs -t FILE or --folded FILE");
  if (flags.unit !== undefined) throw new UsageError("--unit is for --folded, not for a trace");
  const tree = buildCallTree(await openTrace({ ...flags, trace, wantsSources: true }, reporter));
  const time = tree.sampling
    ? `time, from ${countOf(tree.sampling.samples, "sample")}`
    : tree.overhead
      ? "estimated time without tracing"
      : "time";
  const subject = `${basename(inputName(trace))} by ${format === "timing" ? time : "calls"}`;
  return { stacks: buildStacks(tree, format), subject };
}

function fromFolded(path: string, flags: Values): Source {
  const forTraces = ["trace", "format", "merge-clones", "overhead", ...Object.keys(filterFlags)];
  const isGiven = (name: string) => [flags[name as keyof Values]].flat().some(Boolean);
  const stray = forTraces.find(isGiven);
  if (stray !== undefined) throw new UsageError(`--${stray} is for a trace, not for --folded`);
  const stacks = parseInput(
    path,
    "text",
    (input, { file }) => parseFolded(input, { file, unit: flags.unit }),
    MAX_FOLDED_BYTES,
  );
  return { stacks, subject: basename(inputName(path)) };
}
