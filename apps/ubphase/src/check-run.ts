import { existsSync } from "node:fs";
import {
  type Baseline,
  type BootPhase,
  checkPhase,
  formatFix,
  type PhaseProblem,
} from "@ub/boot-phase";
import { type Reporter, refuseSharedPipe, UsageError, writeOutputs } from "@ub/cli";
import { type Diagnostic, fail } from "@ub/diagnostics";
import { countOf } from "@ub/text";
import type { CheckFlags } from "./check-flags";
import { openBuild } from "./open-build";

export async function runCheck(
  folder: string | undefined,
  flags: CheckFlags,
  reporter: Reporter,
): Promise<void> {
  const { baseline: file, "update-baseline": isUpdate, output: path = "-" } = flags;
  if (isUpdate && file === undefined)
    throw new UsageError("--update-baseline needs --baseline FILE");
  if (isUpdate && flags.fix) throw new UsageError("give --fix or --update-baseline, not both");
  refuseSharedPipe([file, flags.config, flags["dtb-file"]]);
  const { phases } = await openBuild(folder, flags, reporter);

  if (isUpdate) {
    const { updateBaseline } = await import("./baseline-file");
    return updateBaseline(file!, phases, path);
  }
  const baseline = file === undefined ? undefined : await readAccepted(file);
  const silenced = flags.silence?.flatMap((codes) => codes.split(",")) ?? [];
  const problems = phases
    .flatMap((phase) => checkPhase(phase, { baseline }))
    .filter(({ code, severity }) => severity === "error" || !silenced.includes(code));
  const content = flags.fix
    ? phases
        .map((phase) => formatFix(phase, problems))
        .filter(Boolean)
        .join("\n")
    : phases.map((phase) => summarize(phase, problems, baseline)).join("");
  // A shell may add the fix to one of the inputs with `>>`, which loses nothing.
  const output = { path, content, inPlace: flags.fix && path === "-" };
  // The fix is wanted most when there are errors, and reporting one ends the run.
  const hasErrors =
    problems.some(({ severity }) => severity === "error") || (baseline && problems.length > 0);
  if (flags.fix && hasErrors) await writeOutputs(output);
  reporter.report([...problems, ...(baseline ? refuseNew(file!, problems) : [])]);
  await writeOutputs(output);
}

async function readAccepted(file: string): Promise<Baseline> {
  if (file !== "-" && !existsSync(file)) {
    fail({
      code: "cannot-read",
      place: { file },
      message: "there is no such baseline",
      fix: "check the path, or add --update-baseline to accept today's problems",
    });
  }
  const { readBaseline } = await import("./baseline-file");
  return readBaseline(file);
}

function refuseNew(file: string, problems: readonly PhaseProblem[]): Diagnostic[] {
  if (problems.length === 0) return [];
  return [
    {
      code: "not-in-baseline",
      severity: "error",
      place: { file },
      message: `the baseline does not have the ${problems.length === 1 ? "problem" : `${problems.length} problems`} above`,
      fix: "correct the board, or accept the change with --update-baseline",
    },
  ];
}

function summarize(
  phase: BootPhase,
  problems: readonly PhaseProblem[],
  baseline?: Baseline,
): string {
  const name = phase.name.toUpperCase();
  if (!phase.hasTree)
    return `${name}: nothing to check, as it has no devicetree (CONFIG_${name}_OF_CONTROL)\n`;
  const counts = (["warning", "note"] as const).flatMap((kind) => {
    const { length } = problems.filter((one) => one.phase === phase.name && one.severity === kind);
    return length > 0 ? [countOf(length, kind)] : [];
  });
  const verdict = counts.join(", ") || (baseline ? "no new problems" : "no problems");
  return `${name}: ${countOf(phase.devices.length, "device")}, ${verdict}\n`;
}
