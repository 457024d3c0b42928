import { phaseTag } from "@ub/fdt";
import { escapeControls } from "@ub/text";
import { checkBootPhase } from "../build-phase";
import { isPlainPath, referenceTo } from "../origins";
import type { BootPhase } from "../types";
import { CONSOLE } from "../u-boot";
import { checkProblems } from "./baseline";
import type { PhaseProblem } from "./types";

/**
 * Writes what ends the errors and warnings of a phase, as source for the end of the board's
 * `-u-boot.dtsi`, with the options to set in a comment. Notes are for the reader to judge, and are
 * left alone. With nothing to change, the text is empty.
 */
export function formatFix(phase: BootPhase, problems: readonly PhaseProblem[]): string {
  checkBootPhase(phase);
  checkProblems(problems);
  const own = problems.filter((one) => one.phase === phase.name && one.severity !== "note");
  const tagged = new Set(own.flatMap(({ remedy }) => remedy.tag));
  const enabled = new Set(own.flatMap(({ remedy }) => remedy.enable));
  const options = [...new Set(own.flatMap(({ remedy }) => remedy.options))].sort();

  const parts: string[] = [];
  if (options.length > 0) {
    const lines = options.map((option) => ` * ${option}=y\n`).join("");
    parts.push(
      `/*\n * For ${phase.name.toUpperCase()}, set in the board's defconfig:\n${lines} */\n`,
    );
  }
  for (const node of phase.nodes.values()) {
    const lines = [
      ...(tagged.has(node.path) ? [`\t${phaseTag(phase.name, phase.tags)};\n`] : []),
      ...(enabled.has(node.path) ? ['\tstatus = "okay";\n'] : []),
    ];
    if (lines.length === 0) continue;
    const reference = referenceTo(phase, node);
    if (reference) parts.push(`${reference} {\n${lines.join("")}};\n`);
    else
      parts.push(`// Source cannot name this node: ${JSON.stringify(escapeControls(node.path))}\n`);
  }
  const uart = own.find(({ remedy }) => remedy.console)?.remedy.console;
  if (uart !== undefined && isPlainPath(uart))
    parts.push(`/ {\n\tchosen {\n\t\t${CONSOLE.property} = "${uart}";\n\t};\n};\n`);
  return parts.join("\n");
}
