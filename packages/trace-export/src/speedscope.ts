import type { Trace } from "@ub/trace-format";
import { titleOf } from "./arguments";
import { type EventSource, eventChunks, labelsOf } from "./event-text";

/** Options of {@link formatSpeedscope}. */
export interface FormatSpeedscopeOptions {
  /** The name that the viewer shows. The default is the dump's file. */
  readonly title?: string | undefined;
}

/** One of the profiles that the viewer can switch between. */
export interface Profile {
  readonly name: string;
  readonly source: EventSource;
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
  const title = titleOf(trace, options);
  return fileChunks(title, [{ name: title, source: trace }]);
}

/** The frames come last, since they are known only once the events have been read. */
export function* fileChunks(title: string, profiles: readonly Profile[]): Generator<string> {
  const frames = new Map<string, number>();
  const frameOf = (name: string) => {
    if (!frames.has(name)) frames.set(name, frames.size);
    return frames.get(name)!;
  };
  const opening = `{"$schema":"${SCHEMA}","exporter":"proftool","name":${JSON.stringify(title)},"profiles":[`;
  for (const [i, profile] of profiles.entries()) {
    yield* profileChunks(profile, i === 0 ? opening : ",", frameOf);
  }
  const shared = { frames: Array.from(frames.keys(), (name) => ({ name })) };
  yield `\n],"shared":${JSON.stringify(shared)}}\n`;
}

function* profileChunks(
  { name, source }: Profile,
  lead: string,
  frameOf: (name: string) => number,
): Generator<string> {
  const heading = `${lead}\n{"type":"evented","name":${JSON.stringify(name)},"unit":"microseconds","events":[`;
  const frame = labelsOf(source, (text) => String(frameOf(text)));
  let startUs: number | undefined;
  let endUs = 0;
  yield* eventChunks(source, heading, (isEntry, func, timeUs) => {
    const separator = startUs === undefined ? "\n" : ",\n";
    startUs ??= timeUs;
    endUs = timeUs;
    return `${separator}{"type":"${isEntry ? "O" : "C"}","frame":${frame(func)},"at":${timeUs}}`;
  });
  yield `\n],"startValue":${startUs},"endValue":${endUs}}`;
}
