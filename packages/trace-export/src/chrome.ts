import type { Trace } from "@ub/trace-format";
import { eventChunks, labelsOf } from "./event-text";

const HEADING = `{"traceEvents":[
{"ph":"M","pid":1,"tid":1,"ts":0,"cat":"__metadata","name":"process_name","args":{"name":"u-boot"}},
{"ph":"M","pid":1,"tid":1,"ts":0,"cat":"__metadata","name":"thread_name","args":{"name":"u-boot"}}`;

/**
 * Writes the Trace Event JSON that Perfetto and Chrome read: a `B` and an `E` event for each call,
 * in order of time, in microseconds from the first record. It streams in constant memory.
 */
export function* formatChromeTrace(trace: Trace): Iterable<string> {
  const rest = labelsOf(
    trace,
    (name) => `,"pid":1,"tid":1,"cat":"call","name":${JSON.stringify(name)}}`,
  );
  yield* eventChunks(
    trace,
    HEADING,
    (isEntry, func, timeUs) => `,\n{"ph":"${isEntry ? "B" : "E"}","ts":${timeUs}${rest(func)}`,
  );
  yield "\n]}\n";
}
