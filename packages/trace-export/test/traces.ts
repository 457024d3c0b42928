import { buildCallTree, buildReport } from "@ub/call-tree";
import { awkwardNames, type Capture, captureOfOutline } from "@ub/testing";
import { buildTrace, readDump, readSymbols, type Trace } from "@ub/trace-format";
import Ajv from "ajv";
import schema from "speedscope/dist/release/file-format-schema.json";

export const traceOf = ({ dump, map }: Capture) =>
  buildTrace(readDump(dump, { file: "boot.trace" }), readSymbols(map));

export const textOf = (chunks: Iterable<string>) => [...chunks].join("");

export const BOOT = `
boot 100
  clock 50
    delay 1000
  scan 10
    scan 20
      bind 300
    bind 500
  delay 20
  clock 0
`;

/** Recursion, calls of no length, awkward names, and enough calls for several batches and chunks. */
export const busyTrace = traceOf(
  captureOfOutline(BOOT.repeat(1000) + awkwardNames.map((name) => `${name} 7\n`).join("")),
);

export interface Event {
  readonly isEntry: boolean;
  readonly name: string;
  readonly timeUs: number;
}

/** Adds up each function's `[self, total]` time. Throws if the events are unbalanced or unordered. */
export function timesOf(events: readonly Event[]): Map<string, number[]> {
  const times = new Map<string, number[]>();
  const stack: string[] = [];
  let lastUs = 0;
  for (const { isEntry, name, timeUs } of events) {
    if (timeUs < lastUs) throw new Error(`Time goes back at ${timeUs}`);
    if (stack.length > 0) times.get(stack.at(-1)!)![0] += timeUs - lastUs;
    for (const open of new Set(stack)) times.get(open)![1] += timeUs - lastUs;
    lastUs = timeUs;
    if (!times.has(name)) times.set(name, [0, 0]);
    if (isEntry) stack.push(name);
    else if (stack.pop() !== name) throw new Error(`${name} is not on top at ${timeUs}`);
  }
  if (stack.length > 0) throw new Error(`${stack} is never closed`);
  return times;
}

export function speedscopeEvents(file, index = 0): Event[] {
  return file.profiles[index].events.map(({ type, frame, at }) => {
    return { isEntry: type === "O", name: file.shared.frames[frame].name, timeUs: at };
  });
}

export function reportedTimes(trace: Trace): Map<string, number[]> {
  const { functions } = buildReport(buildCallTree(trace));
  return new Map(functions.map(({ name, selfUs, totalUs }) => [name, [selfUs, totalUs]]));
}

/** What speedscope's own schema has against a file. */
export function schemaErrors(file: unknown): unknown[] {
  const validate = new Ajv().compile(schema);
  return validate(file) ? [] : validate.errors!;
}
