import { buildCallTree } from "@ub/call-tree";
import type { Diagnostic } from "@ub/diagnostics";
import { countOf, formatCount, formatDuration } from "@ub/text";
import { filterTrace, type Trace } from "@ub/trace-format";
import { type Cutoff, cutoffOf, cutoffOfCalls } from "./cutoff";
import { pageChunks } from "./page-template";
import { fileChunks, mergedProfile, timelineProfile } from "./speedscope";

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
const VIEWS = "Time Order is the timeline, Left Heavy the flame graph, Sandwich the table.";

/**
 * Makes one HTML page that works offline, with speedscope's timeline, flame graph and table of
 * functions. If calls are dropped, a second profile in the page has all of them, merged by stack.
 */
export async function renderPage(trace: Trace, options: RenderPageOptions = {}): Promise<Page> {
  const { title = trace.dump.file, maxCalls = DEFAULT_MAX_CALLS } = options;
  if (!(maxCalls >= 1)) throw new RangeError(`maxCalls must be 1 or more, not ${maxCalls}`);
  const cutoff = cutoffOfCalls(trace, maxCalls);
  const page = (note: string, profiles: readonly Iterable<string>[]) =>
    pageChunks(title, note, fileChunks(title, trace.names, profiles));
  if (cutoff.dropped === 0) {
    const note = `${countOf(cutoff.kept, "call")}. ${VIEWS}`;
    return { html: page(note, [timelineProfile(trace, title)]), diagnostics: [] };
  }

  const { minTimeUs } = cutoff;
  const long = await filterTrace(trace, { minTimeUs });
  const timeline = timelineProfile(long, `${title}: calls of ${formatDuration(minTimeUs)} or more`);
  const merged = mergedCalls(trace, title, Math.max(maxCalls, DEFAULT_MAX_CALLS));
  const dropped = describeDropped(cutoff);
  return {
    html:
      cutoff.kept > 0
        ? page(
            `The timeline ${dropped}; their time counts as their callers'. Press n for all calls merged, p to go back.`,
            [timeline, merged],
          )
        : page(
            `The timeline ${dropped}. This page has them merged by stack, not in order of time.`,
            [merged],
          ),
    diagnostics: [
      {
        code: "short-calls-dropped",
        severity: "note",
        place: { file: trace.dump.file },
        message: `to open quickly, the timeline ${dropped}`,
        fix: "select a function or a span of time to see them all, or allow more calls",
      },
    ],
  };
}

function mergedCalls(trace: Trace, title: string, maxStacks: number): Iterable<string> {
  const tree = buildCallTree(trace);
  const { minTimeUs } = cutoffOf(tree.totalUs, maxStacks);
  const which = minTimeUs === 0 ? "all calls" : `stacks of ${formatDuration(minTimeUs)} or more`;
  return mergedProfile(tree, `${title}: ${which}, merged`, minTimeUs);
}

function describeDropped({ minTimeUs, kept, dropped }: Cutoff): string {
  const calls = `${formatCount(dropped)} of ${countOf(kept + dropped, "call")}`;
  return `drops ${calls}, those under ${formatDuration(minTimeUs)}`;
}
