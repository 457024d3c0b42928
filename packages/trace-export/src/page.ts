import { buildCallTree } from "@ub/call-tree";
import type { Diagnostic } from "@ub/diagnostics";
import { countOf, formatCount, formatDuration, numberOption } from "@ub/text";
import { filterTrace, type Trace } from "@ub/trace-format";
import { titleOf } from "./arguments";
import { type Cutoff, cutoffOf, surveyCalls } from "./cutoff";
import { mergedCalls } from "./merged-calls";
import { pageChunks } from "./page-template";
import { fileChunks, type Profile } from "./speedscope";

/** Options of {@link renderPage}. */
export interface RenderPageOptions {
  /** The name that the page shows. The default is the dump's file. */
  readonly title?: string | undefined;
  /** The most calls to put in the timeline; 100,000 by default. The shortest are dropped. */
  readonly maxCalls?: number | undefined;
}

/** An HTML page, and what was left out of it. */
export interface RenderedPage {
  /** The text, in chunks. It can be read once. */
  readonly html: Iterable<string>;
  readonly diagnostics: readonly Diagnostic[];
}

interface Content {
  readonly profiles: readonly Profile[];
  /** The line at the foot of the page. */
  readonly note: string;
  readonly diagnostics: readonly Diagnostic[];
}

const DEFAULT_MAX_CALLS = 100_000;
const MAX_MERGED_STACKS = 100_000;
/** speedscope does not open a profile that is some thousands of calls deep. */
const MAX_DEPTH = 500;

const TABS_HINT = "Time Order is the timeline, Left Heavy the flame graph, Sandwich the table.";
const SWITCH_HINT = "Their time goes to their callers. Press n for all calls merged, p to go back.";
const ONLY_MERGED_HINT = "This page has them merged by stack, not in order of time.";

/**
 * Makes one HTML page that works offline, with speedscope's timeline, flame graph and table of
 * functions. If calls are dropped, a second profile in the page has all of them, merged by stack.
 */
export async function renderPage(
  trace: Trace,
  options: RenderPageOptions = {},
): Promise<RenderedPage> {
  const title = titleOf(trace, options);
  const maxCalls = numberOption("maxCalls", options.maxCalls) ?? DEFAULT_MAX_CALLS;
  if (maxCalls < 1) throw new RangeError(`maxCalls must be 1 or more, not ${maxCalls}`);
  const { profiles, note, diagnostics } = await chooseContent(trace, title, maxCalls);
  return { html: pageChunks(title, note, fileChunks(title, profiles)), diagnostics };
}

async function chooseContent(trace: Trace, title: string, maxCalls: number): Promise<Content> {
  const { cutoff, depth } = surveyCalls(trace, maxCalls);
  if (depth > MAX_DEPTH) return withoutDeepCalls(trace, title, maxCalls);
  if (trace.sampling) {
    const note = `Times are estimated from ${countOf(trace.sampling.samples, "sample")}. ${TABS_HINT}`;
    const whole = { name: title, source: trace };
    return {
      profiles: [cutoff.dropped > 0 ? mergedProfile(trace, title) : whole],
      note,
      diagnostics: [],
    };
  }
  if (cutoff.dropped > 0) return withoutShortCalls(trace, title, cutoff);
  const note = `${countOf(cutoff.kept, "call")}. ${TABS_HINT}`;
  return { profiles: [{ name: title, source: trace }], note, diagnostics: [] };
}

async function withoutDeepCalls(trace: Trace, title: string, maxCalls: number): Promise<Content> {
  const shallow = await filterTrace(trace, { maxDepth: MAX_DEPTH });
  const { profiles, note, diagnostics } = await chooseContent(shallow, title, maxCalls);
  const drops = `drops the calls more than ${MAX_DEPTH} deep`;
  const diagnostic: Diagnostic = {
    code: "deep-calls-dropped",
    severity: "note",
    place: { file: trace.dump.file },
    message: `the page ${drops}, which its viewer cannot show`,
    fix: "hide the recursive functions to see what they call",
  };
  return {
    profiles,
    note: `This page ${drops}. ${note}`,
    diagnostics: [diagnostic, ...diagnostics],
  };
}

async function withoutShortCalls(trace: Trace, title: string, cutoff: Cutoff): Promise<Content> {
  const { minTimeUs, kept, dropped } = cutoff;
  const least = formatDuration(minTimeUs);
  const drops = `drops ${formatCount(dropped)} of ${countOf(kept + dropped, "call")}, those under ${least}`;
  const timeline = {
    name: `${title}: calls of ${least} or more`,
    source: await filterTrace(trace, { minTimeUs }),
  };
  const merged = mergedProfile(trace, title);
  const diagnostic: Diagnostic = {
    code: "short-calls-dropped",
    severity: "note",
    place: { file: trace.dump.file },
    message: `to open quickly, the timeline ${drops}`,
    fix: "select a function or a span of time to see them all, or allow more calls",
  };
  return {
    profiles: kept > 0 ? [timeline, merged] : [merged],
    note: `The timeline ${drops}. ${kept > 0 ? SWITCH_HINT : ONLY_MERGED_HINT}`,
    diagnostics: [diagnostic],
  };
}

function mergedProfile(trace: Trace, title: string): Profile {
  const tree = buildCallTree(trace);
  const { minTimeUs, kept } = cutoffOf(tree.totalUs, MAX_MERGED_STACKS);
  // If no stack stands out, a slow page is better than an empty one.
  const leastUs = kept > 0 ? minTimeUs : 0;
  const all = trace.sampling ? "all samples" : "all calls";
  const which = leastUs === 0 ? all : `stacks of ${formatDuration(leastUs)} or more`;
  return { name: `${title}: ${which}, merged`, source: mergedCalls(tree, leastUs) };
}
