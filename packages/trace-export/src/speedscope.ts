import type { Sampling, Trace } from "@ub/trace-format";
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
  readonly source: EventSource & { readonly sampling?: Sampling | undefined };
}

const SCHEMA = "https://www.speedscope.app/file-format-schema.json";

/**
 * Writes speedscope's JSON: an open and a close event for each call, in microseconds from the
 * first record, or for samples, their stacks and weights. It streams in constant memory.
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
    const chunks = profile.source.sampling ? sampledChunks : profileChunks;
    yield* chunks(profile, i === 0 ? opening : ",", frameOf);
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

/** The stacks and their weights are two lists, so it takes a pass for each. */
function* sampledChunks(
  { name, source }: Profile,
  lead: string,
  frameOf: (name: string) => number,
): Generator<string> {
  const heading = `${lead}\n{"type":"sampled","name":${JSON.stringify(name)},"unit":"microseconds","samples":[`;
  const frame = labelsOf(source, (text) => String(frameOf(text)));
  yield* stretchChunks(source, heading, (stack) => `[${stack.map(frame).join(",")}]`);
  let totalUs = 0;
  yield* stretchChunks(source, `\n],"weights":[`, (_, lengthUs) => {
    totalUs += lengthUs;
    return String(lengthUs);
  });
  yield `\n],"startValue":0,"endValue":${totalUs}}`;
}

/** Writes an item for each stretch of time in which the stack stays the same. */
function stretchChunks(
  source: EventSource,
  heading: string,
  format: (stack: readonly number[], lengthUs: number) => string,
): Generator<string> {
  const stack: number[] = [];
  let [lastUs, items] = [0, 0];
  return eventChunks(source, heading, (isEntry, func, timeUs) => {
    const isStretch = stack.length > 0 && timeUs > lastUs;
    const item = isStretch ? `${items++ > 0 ? "," : ""}\n${format(stack, timeUs - lastUs)}` : "";
    lastUs = timeUs;
    if (isEntry) stack.push(func);
    else stack.pop();
    return item;
  });
}
