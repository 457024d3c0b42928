import { closeSync, openSync, readSync, statSync } from "node:fs";
import { buildCallTree, buildReport, type CallTree, parseReport, type Report } from "@ub/call-tree";
import { onFile, parseInput, type Reporter } from "@ub/cli";
import { fail } from "@ub/diagnostics";
import { decodeText, formatCount, START_LENGTH } from "@ub/text";
import type { FilterTraceOptions } from "@ub/trace-format";
import { openTrace } from "./open-trace";
import { filterFlags } from "./trace-flags";
import type { StageFlags } from "./trace-stages";

/** One run of a comparison. A stored report has no tree. */
export interface Run {
  readonly report: Report;
  readonly tree?: CallTree;
}

/** Reads `flags.trace`, which is a trace or the JSON of its report. */
export async function readRun(
  flags: StageFlags,
  reporter: Reporter,
  filters: FilterTraceOptions,
): Promise<Run> {
  const file = flags.trace;
  if (!isStoredReport(file)) {
    const tree = buildCallTree(await openTrace(flags, reporter, filters));
    return { report: buildReport(tree, { by: "name" }), tree };
  }
  const report = parseInput(file, "json", parseReport);
  const [kept, all] = [report.functions.length, report.functionCount];
  if (kept < all) {
    fail({
      code: "bad-report",
      place: { file },
      message: `the report has only ${formatCount(kept)} of its ${formatCount(all)} functions`,
      fix: "write it again without --top",
    });
  }
  const names = Object.keys(filterFlags) as (keyof typeof filterFlags)[];
  const filter = names.find((name) => flags[name]?.length);
  if (filter) {
    const message = `--${filter} cannot apply to a stored report, which is compared as it is`;
    const fix = "make sure that it was written with the same filters";
    reporter.report([
      { code: "report-not-filtered", severity: "warning", place: { file }, message, fix },
    ]);
  }
  return { report };
}

/** A pipe cannot be looked into and then read again, so it is taken for a trace. */
export function isStoredReport(path: string): boolean {
  if (path === "-") return false;
  return onFile("read", path, () => {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
    const start = new Uint8Array(START_LENGTH);
    const fd = openSync(path, "r");
    try {
      return /^\s*\{\s*"/.test(decodeText(start.subarray(0, readSync(fd, start))));
    } finally {
      closeSync(fd);
    }
  });
}
