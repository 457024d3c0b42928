import { buildCallTree, buildReport, buildSummary, type CallTree } from "@ub/call-tree";
import type { Diagnostic } from "@ub/diagnostics";
import { countOf, escapeControls, formatCount, formatDuration } from "@ub/text";
import { describeOverhead, type PassSummary, type Trace } from "@ub/trace-format";
import { columnOf } from "./columns";
import { type Cutoff, findCutoff } from "./cutoff";
import type { Figure, Notice, Recording } from "./data";
import { EventWriter } from "./events";
import type { PageFunctions } from "./functions";
import { sectionsOf } from "./sections";

const THINNED: Notice = {
  isWarning: false,
  message: "filters left some calls out, whose time counts as their callers' own",
};

/** All that a page shows of one trace. `diagnostics` say what its timeline merges. */
export async function buildRecording(
  trace: Trace,
  functions: PageFunctions,
  maxCalls: number,
): Promise<{ recording: Recording; diagnostics: Diagnostic[] }> {
  const cutoff = findCutoff(trace, maxCalls);
  const diagnostics = cutoff.merged > 0 ? [describeCutoff(trace, cutoff)] : [];
  const numbered = { ...trace, ...functions.renumber(trace) };
  const tree = buildCallTree(numbered);

  let merged: number | undefined;
  const writer = new EventWriter(trace.startUs, cutoff, () => {
    merged ??= functions.numberOf({ name: "(merged)", kind: "merged" });
    return merged;
  });
  const found = [...trace.diagnostics];
  const onEnd = (pass: PassSummary) => found.push(...pass.diagnostics);
  for (const batch of numbered.events({ onEnd })) writer.add(batch);

  const summary = buildSummary(trace);
  const { totalUs, calls, overhead } = summary;
  const recording: Recording = {
    totalUs,
    calls,
    overhead: overhead && { ...overhead, basis: describeOverhead(overhead) },
    notices: [...[...found, ...diagnostics].flatMap(noticeOf), ...(trace.thinned ? [THINNED] : [])],
    marks: (trace.marks ?? [])
      .map(({ name, timeUs }) => ({ name: escapeControls(name), timeUs: timeUs - trace.startUs }))
      .sort((a, b) => a.timeUs - b.timeUs),
    sections: sectionsOf(summary),
    events: await writer.finish(),
    stacks: {
      functions: await columnOf(tree.functions),
      depths: await columnOf(tree.depths),
      calls: await columnOf(tree.calls),
      totalUs: await columnOf(tree.totalUs),
    },
    figures: await figuresOf(tree, functions.list.length),
  };
  return { recording, diagnostics };
}

function describeCutoff({ dump, sampling }: Trace, cutoff: Cutoff): Diagnostic {
  const { minTimeUs, kept, merged } = cutoff;
  const which = sampling
    ? "the frames that last"
    : `${formatCount(merged)} of ${countOf(kept + merged, "call")}, those`;
  return {
    code: "short-calls-dropped",
    severity: "note",
    place: { file: dump.file },
    message: `the timeline merges ${which} under ${formatDuration(minTimeUs)}; the other views are exact`,
    fix: "select a function or a span of time to see each one, or allow more calls",
  };
}

function noticeOf({ code, severity, message, fix }: Diagnostic): Notice[] {
  // The page has its own words for the overhead.
  if (code === "overhead-estimate") return [];
  const words = { message: escapeControls(message), fix: fix && escapeControls(fix) };
  return [{ isWarning: severity !== "note", ...words }];
}

async function figuresOf(tree: CallTree, count: number): Promise<Recording["figures"]> {
  // A report has a row for each name, so each function goes by its number.
  const names = Array.from({ length: count }, (_, func) => String(func));
  const { functions, parents, depths, calls, selfUs, totalUs, longestUs } = tree;
  const plain = { names, functions, parents, depths, calls, selfUs, totalUs, longestUs };
  const rows = new Map(buildReport(plain).functions.map((row) => [row.name, row]));
  const column = (figure: Figure) => columnOf(names.map((name) => rows.get(name)?.[figure] ?? 0));
  return {
    calls: await column("calls"),
    selfUs: await column("selfUs"),
    totalUs: await column("totalUs"),
    longestUs: await column("longestUs"),
  };
}
