import { basename } from "node:path";
import type { Bootstage } from "@ub/bootstage";
import { checkGrowth } from "@ub/call-tree";
import {
  type Command,
  defineCommand,
  inputName,
  refuseSharedPipe,
  UsageError,
  writeOutputs,
} from "@ub/cli";
import { growthLimit, guardFlags } from "../guard-flags";
import { documentPath, outputFlags } from "../result-flags";
import { findMark, loadBootstage } from "../stage-input";
import { countFlag } from "../trace-options";

const FORMATS = ["table", "csv", "json", "svg"] as const;

export const stages: Command = defineCommand({
  name: "stages",
  summary: "Show how long each stage of a boot took, or compare two boots; needs no trace",
  details: [
    "A file is a console log with a 'bootstage report', a bootstage stash, a devicetree with a",
    "/bootstage node, or this command's JSON. A second file is the later boot.",
  ].join("\n"),
  operands: ["FILE", "[AFTER]"],
  flags: {
    format: { short: "f", choices: FORMATS, help: "The form (default: by -o's ending, or table)" },
    ...outputFlags,
    from: { value: "STAGE", help: "Start at this mark" },
    to: { value: "STAGE", help: "End at this mark" },
    report: { value: "N", help: "Which of a log's reports to read (default: the last)" },
    ...guardFlags,
  },
  examples: [
    "proftool stages boot.log",
    "proftool stages boot.log -o stages.svg",
    "proftool stages old.log new.log --to main_loop --fail-above 5%",
  ],
  async run({ flags, operands, reporter }) {
    const { output } = flags;
    const format = flags.format ?? FORMATS.find((f) => output?.endsWith(`.${f}`)) ?? "table";
    const path = format === "svg" ? await documentPath(output, "stages.svg") : (output ?? "-");
    const limit = growthLimit(flags);
    if (limit && operands.length < 2) throw new UsageError("--fail-above needs two files");
    const report = countFlag("--report", flags.report);
    refuseSharedPipe(operands);
    const boots: Bootstage[] = [];
    for (const file of operands) {
      const boot = await loadBootstage(file, report);
      reporter.report(boot.diagnostics);
      boots.push(selectStages(boot, flags, inputName(file)));
    }

    const { buildBootstageDiff, formatBootstage, renderBootstage } = await import("@ub/bootstage");
    const diff = boots[1] && buildBootstageDiff(boots[0]!, boots[1]);
    const timings = diff ?? boots[0]!;
    const title = operands.map((file) => basename(inputName(file))).join(" → ");
    const content =
      format === "svg" ? renderBootstage(timings, { title }) : formatBootstage(timings, format);
    await writeOutputs({ path, content });
    const allowIncomplete = flags["allow-incomplete"];
    if (diff && limit) reporter.report(checkGrowth(diff, limit, { allowIncomplete }));
  },
});

function selectStages(
  boot: Bootstage,
  { from, to }: { readonly from: string | undefined; readonly to: string | undefined },
  file: string,
): Bootstage {
  if (from === undefined && to === undefined) return boot;
  const first = from === undefined ? -1 : findMark(boot.marks, "--from", from, file);
  const last = to === undefined ? Infinity : findMark(boot.marks, "--to", to, file);
  if (last <= first) throw new UsageError("--to must be later than --from");
  const marks = boot.marks
    .map((mark, i) => (i === first ? { ...mark, elapsedUs: 0 } : mark))
    .slice(Math.max(0, first), last + 1);
  const totalUs = marks.reduce((sum, { elapsedUs }) => sum + elapsedUs, 0);
  // Bootstage does not say when the accumulated times were spent.
  return { ...boot, totalUs, marks, accumulated: [] };
}
