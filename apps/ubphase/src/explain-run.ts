import { existsSync } from "node:fs";
import { join } from "node:path";
import { explainPhase } from "@ub/boot-phase";
import type { Reporter } from "@ub/cli";
import type { BuildFlags } from "./flags";
import { openBuild } from "./open-build";

export async function explainBuild(
  operands: readonly string[],
  flags: BuildFlags,
  reporter: Reporter,
): Promise<string> {
  const [folder, node] =
    operands.length === 1 && isNode(operands[0]!, flags) ? [".", operands[0]] : operands;
  const { phases } = await openBuild(folder, flags, reporter);
  return phases.map((phase) => explainPhase(phase, { node })).join("\n");
}

/** A node may be called like a folder, such as `/` or `spl`. Outside a build it can only be one. */
function isNode(word: string, flags: BuildFlags): boolean {
  return (
    !existsSync(join(word, ".config")) &&
    (flags.config !== undefined || existsSync(".config") || !existsSync(word))
  );
}
