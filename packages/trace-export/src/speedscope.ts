import type { CallTree } from "@ub/call-tree";
import { joinChunks } from "@ub/text";
import type { Trace } from "@ub/trace-format";
import { eventChunks } from "./event-text";

/** Options of {@link formatSpeedscope}. */
export interface FormatSpeedscopeOptions {
  /** The name that the viewer shows. The default is the dump's file. */
  readonly title?: string | undefined;
}

const SCHEMA = "https://www.speedscope.app/file-format-schema.json";

/**
 * Writes speedscope's JSON: an open and a close event for each call, in microseconds from the
 * first record. It streams in constant memory.
 */
export function formatSpeedscope(
  trace: Trace,
  options: FormatSpeedscopeOptions = {},
): Iterable<string> {
  const { title = trace.dump.file } = options;
  return fileChunks(title, trace.names, [timelineProfile(trace, title)]);
}

/** The names are read last, since a trace's first pass is what finds them. */
export function* fileChunks(
  title: string,
  names: readonly string[],
  profiles: readonly Iterable<string>[],
): Generator<string> {
  let lead = `{"$schema":"${SCHEMA}","exporter":"proftool","name":${JSON.stringify(title)},"profiles":[\n`;
  for (const profile of profiles) {
    for (const chunk of profile) {
      yield lead + chunk;
      lead = "";
    }
    lead = ",\n";
  }
  yield `\n],"shared":${JSON.stringify({ frames: names.map((name) => ({ name })) })}}\n`;
}

/** The calls in order of time. */
export function* timelineProfile(trace: Trace, name: string): Generator<string> {
  const profile = new EventedProfile(name);
  yield* eventChunks(trace, profile.opening, profile.event);
  yield profile.closing();
}

/** The stacks of at least `minTimeUs`, each as one call that lasts as long as all of its calls. */
export function mergedProfile(tree: CallTree, name: string, minTimeUs: number): Iterable<string> {
  return joinChunks(mergedEvents(tree, new EventedProfile(name), minTimeUs));
}

function* mergedEvents(
  { functions, depths, totalUs }: CallTree,
  profile: EventedProfile,
  minTimeUs: number,
): Generator<string> {
  const open: { func: number; endUs: number }[] = [];
  let nowUs = 0;
  function* closeDownTo(depth: number): Generator<string> {
    for (const { func, endUs } of open.splice(depth).reverse()) {
      nowUs = endUs;
      yield profile.event(false, func, nowUs);
    }
  }

  yield profile.opening;
  for (const [stack, func] of functions.entries()) {
    if (totalUs[stack]! < minTimeUs) continue;
    yield* closeDownTo(depths[stack]!);
    open.push({ func, endUs: nowUs + totalUs[stack]! });
    yield profile.event(true, func, nowUs);
  }
  yield* closeDownTo(0);
  yield profile.closing();
}

/** The text of one profile. Its span comes after its events, when it is known. */
class EventedProfile {
  readonly opening: string;
  private startUs: number | undefined;
  private endUs = 0;

  constructor(name: string) {
    this.opening = `{"type":"evented","name":${JSON.stringify(name)},"unit":"microseconds","events":[`;
  }

  readonly event = (isEntry: boolean, func: number, timeUs: number): string => {
    const separator = this.startUs === undefined ? "\n" : ",\n";
    this.startUs ??= timeUs;
    this.endUs = timeUs;
    return `${separator}{"type":"${isEntry ? "O" : "C"}","frame":${func},"at":${timeUs}}`;
  };

  closing(): string {
    return `\n],"startValue":${this.startUs ?? 0},"endValue":${this.endUs}}`;
  }
}
