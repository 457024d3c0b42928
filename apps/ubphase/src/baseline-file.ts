import { readFileSync, statSync } from "node:fs";
import {
  type Baseline,
  type BootPhase,
  buildBaseline,
  checkPhase,
  formatBaseline,
  parseBaseline,
} from "@ub/boot-phase";
import { onFile, parseInput, writeOutputs } from "@ub/cli";
import { countOf, escapeControls } from "@ub/text";

export function readBaseline(file: string): Baseline {
  return parseInput(file, "json", parseBaseline);
}

/** Replaces what the file accepts for these phases. A file that is not a baseline is left alone. */
export async function updateBaseline(
  file: string,
  phases: readonly BootPhase[],
  output: string,
): Promise<void> {
  const stats = file === "-" ? undefined : statSync(file, { throwIfNoEntry: false });
  // Not by `parseInput`, which would forbid writing the file.
  const earlier =
    stats?.isFile() && stats.size > 0
      ? parseBaseline(
          onFile("read", file, () => readFileSync(file)),
          { file },
        )
      : undefined;
  const others = earlier?.accepted.filter((gap) => !phases.some(({ name }) => name === gap.phase));
  const problems = phases.flatMap((phase) => checkPhase(phase));
  const accepted = [...(others ?? []), ...buildBaseline(problems).accepted];
  await writeOutputs({ path: file, content: formatBaseline({ version: 1, accepted }) });
  const content = `${escapeControls(file)} accepts ${countOf(problems.length, "problem")}\n`;
  if (file !== "-") await writeOutputs({ path: output, content });
}
