import type { Diagnostic } from "@ub/diagnostics";
import { checkShape, countOf, formatDuration } from "@ub/text";
import { U_BOOT } from "../u-boot";
import { type Coverage, type Gap, type Shortfall, UNRECORDED } from "./coverage";
import { explainPacked } from "./packed";

const { options } = U_BOOT;

/** Says in words what a trace lacks, and how to record it. A whole trace gives nothing. */
export function listShortfalls(coverage: Coverage): Shortfall[] {
  checkShape("coverage", coverage, "a trace's Coverage", ["gaps", "ending", "endsIn"]);
  return shortfallsOf(coverage, []);
}

/** `depthOptions` are those of the limits that were reached, where that is known. */
export function describeCoverage(
  file: string,
  coverage: Coverage,
  depthOptions: readonly string[],
): Diagnostic[] {
  const { ending, truncatedRecords } = coverage;
  const diagnostics = {
    start: { code: "trace-lacks-start", severity: "note" },
    gap: { code: "trace-gap", severity: "warning" },
    depth: { code: "trace-depth-limited", severity: "note" },
    clock: { code: "trace-clock-stalled", severity: "note" },
    threads: { code: "trace-threads", severity: "warning" },
    end: {
      code: "trace-ends-early",
      severity: ending === "buffer-full" || truncatedRecords ? "warning" : "note",
    },
  } as const;
  // Reading the dump has warned of these.
  const isEndKnown = ending === "cut-short" || (ending === "truncated" && !truncatedRecords);
  return shortfallsOf(coverage, depthOptions)
    .filter(({ kind }) => kind !== "end" || !isEndKnown)
    .map(({ kind, message, fix }) => {
      return { ...diagnostics[kind], place: { file }, message: `the trace ${message}`, fix };
    });
}

function shortfallsOf(coverage: Coverage, depthOptions: readonly string[]): Shortfall[] {
  const { packed } = coverage;
  const end = !packed && explainEnding(coverage);
  return [
    ...(packed ? explainPacked(coverage, packed) : explainGaps(coverage)),
    coverage.depthLimited && explainDepth(coverage, depthOptions),
    coverage.stalledRecords > 0 && explainStall(coverage),
    coverage.threadsMixed && MIXED_THREADS,
    end && { kind: "end" as const, ...end },
  ].filter((found) => typeof found === "object");
}

const MIXED_THREADS: Shortfall = {
  kind: "threads",
  message: "has threads whose calls cannot be told apart, so times near their switches are wrong",
  fix: `start tracing before the threads, with a depth limit that keeps ${U_BOOT.functions.threadSwitch}, or build without ${options.threads}`,
};

function explainGaps({ gaps, startUs, unrecordedUs, earlyDroppedRecords }: Coverage): Shortfall[] {
  const early = gaps.find(({ cause }) => cause === "early-buffer" && earlyDroppedRecords !== 0);
  const other = gaps.filter((gap) => gap !== early);
  const earlyUs = early ? early.endUs - early.startUs : 0;
  const from = (gap: Gap) => `${formatDuration(gap.startUs - startUs)} into it`;
  const lengthOf = (us: number) => `${formatDuration(us)}, shown as ${UNRECORDED},`;
  const found: Shortfall[] = [];
  if (early || earlyDroppedRecords) {
    const lost = earlyDroppedRecords ? countOf(earlyDroppedRecords, "record") : "the records";
    const span = early ? ` of ${lengthOf(earlyUs)} from ${from(early)}` : "";
    const message = `lacks ${lost}${span}, as the early buffer was full`;
    found.push({ kind: "gap", message, fix: `raise ${options.earlySize}` });
  }
  if (other[0]) {
    found.push({
      kind: "gap",
      message: `lacks the records of ${lengthOf(unrecordedUs - earlyUs)} ${other.length > 1 ? "in gaps of which the first is" : "from"} ${from(other[0])}`,
      fix: `record without a pause; if the gap ends at relocation, raise ${options.earlySize}`,
    });
  }
  return found;
}

function explainDepth({ tooDeepRecords }: Coverage, reached: readonly string[]): Shortfall {
  const lost = tooDeepRecords ? countOf(tooDeepRecords, "record") : "the calls";
  const both = `${options.depthLimit}, and ${options.earlyDepthLimit} for early tracing`;
  return {
    kind: "depth",
    message: `lacks ${lost} below the depth limit, whose time counts as their callers' own`,
    fix: `raise ${reached.join(" and ") || both}`,
  };
}

function explainStall({ stalledRecords }: Coverage): Shortfall {
  return {
    kind: "clock",
    message: `has no time for about ${countOf(stalledRecords, "record")}, during which the clock stood still`,
    fix: "check that the board's timer runs for as long as it records",
  };
}

function explainEnding(coverage: Coverage): Omit<Shortfall, "kind"> | undefined {
  const { ending, endsIn, droppedRecords, truncatedRecords } = coverage;
  const place = endsIn[0] === undefined ? "" : ` in ${endsIn[0]}`;
  switch (ending) {
    case "cut-short":
      return { message: "is cut short", fix: "save the whole dump, with the size in $profoffset" };
    case "truncated":
      return {
        message: truncatedRecords
          ? `ends${place}, as 'trace calls' had no room for ${countOf(truncatedRecords, "more record")}`
          : `ends${place}, and seems to have been truncated by 'trace calls'`,
        fix: "give 'trace calls' a larger buffer",
      };
    case "buffer-full":
      return {
        message: `ends${place}, where its buffer was full: ${countOf(droppedRecords ?? 0, "more record")} did not fit`,
        fix: `raise ${options.bufferSize}`,
      };
    case "early":
      if (droppedRecords === 0) {
        return {
          message: `ends${place} and not in the 'trace' command, though its buffer had room, as when the board hangs`,
          fix: "'proftool stats' shows the calls that are still open",
        };
      }
      return {
        message: `ends${place} and not in the 'trace' command, as when its buffer is full, its dump is truncated or the board hangs`,
        fix: `if 'trace stats' says that records were dropped, raise ${options.bufferSize}`,
      };
    default:
      return undefined;
  }
}
