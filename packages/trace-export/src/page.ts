import { buildCallTree } from "@ub/call-tree";
import type { Diagnostic } from "@ub/diagnostics";
import { countOf, formatCount, formatDuration } from "@ub/text";
import { filterTrace, type Trace } from "@ub/trace-format";
import { type Cutoff, cutoffOf, cutoffOfCalls } from "./cutoff";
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
export interface Page {
  /** The text, in chunks. It can be read once. */
  readonly html: Iterable<string>;
  readonly diagnostics: readonly Diagnostic[];
}

const DEFAULT_MAX_CALLS = 100_000;
const TABS_HINT = "Time Order is the timeline, Left Heavy the flame graph, Sandwich the table.";
const SWITCH_HINT = "Their time goes to their callers. Press n for all calls merged, p to go back.";
const ONLY_MERGED_HINT = "This page has them merged by stack, not in order of time.";

/**
 * Makes one HTML page that works offline, with speedscope's timeline, flame graph and table of
 * functions. If calls are dropped, a second profile in the page has all of them, merged by stack.
 */
export async function renderPage(trace: Trace, options: RenderPageOptions = {}): Promise<Page> {
  const { title = trace.dump.file, maxCalls = DEFAULT_MAX_CALLS } = options;
  if (!(maxCalls >= 1)) throw new RangeError(`maxCalls must be 1 or more, not ${maxCalls}`);
  const cutoff = cutoffOfCalls(trace, maxCalls);
  const page = (profiles: readonly Profile[], note: string) =>
    pageChunks(title, note, fileChunks(title, profiles));
  if (cutoff.dropped === 0) {
    const note = `${countOf(cutoff.kept, "call")}. ${TABS_HINT}`;
    return { html: page([{ name: title, source: trace }], note), diagnostics: [] };
  }

  const merged = mergedProfile(trace, title, Math.max(maxCalls, DEFAULT_MAX_CALLS));
  const drops = describeDropped(cutoff);
  const diagnostics = [droppedNote(trace, drops)];
  if (cutoff.kept === 0) {
    return { html: page([merged], `The timeline ${drops}. ${ONLY_MERGED_HINT}`), diagnostics };
  }
  const { minTimeUs } = cutoff;
  const timeline = {
    name: `${title}: calls of ${formatDuration(minTimeUs)} or more`,
    source: await filterTrace(trace, { minTimeUs }),
  };
  return { html: page([timeline, merged], `The timeline ${drops}. ${SWITCH_HINT}`), diagnostics };
}

function mergedProfile(trace: Trace, title: string, maxStacks: number): Profile {
  const tree = buildCallTree(trace);
  const { minTimeUs, kept } = cutoffOf(tree.totalUs, maxStacks);
  // If no stack stands out, a slow page is better than an empty one.
  const leastUs = kept > 0 ? minTimeUs : 0;
  const which = leastUs === 0 ? "all calls" : `stacks of ${formatDuration(leastUs)} or more`;
  return { name: `${title}: ${which}, merged`, source: mergedCalls(tree, leastUs) };
}

function describeDropped({ minTimeUs, kept, dropped }: Cutoff): string {
  const calls = `${formatCount(dropped)} of ${countOf(kept + dropped, "call")}`;
  return `drops ${calls}, those under ${formatDuration(minTimeUs)}`;
}

function droppedNote(trace: Trace, drops: string): Diagnostic {
  return {
    code: "short-calls-dropped",
    severity: "note",
    place: { file: trace.dump.file },
    message: `to open quickly, the timeline ${drops}`,
    fix: "select a function or a span of time to see them all, or allow more calls",
  };
}
