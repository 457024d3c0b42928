import { requireCalls, type Trace } from "@ub/trace-format";
import { checkTrace } from "./arguments";
import { eventChunks, labelsOf, marksOf } from "./event-text";

const HEADING = `{"traceEvents":[
{"ph":"M","pid":1,"tid":1,"ts":0,"cat":"__metadata","name":"process_name","args":{"name":"u-boot"}},
{"ph":"M","pid":1,"tid":1,"ts":0,"cat":"__metadata","name":"thread_name","args":{"name":"u-boot"}}`;

/**
 * Writes the Trace Event JSON that Perfetto and Chrome read: a `B` and an `E` event for each call,
 * in microseconds from the first record. Each is at least a nanosecond after the one before, as
 * Chrome builds its tree from the times alone. Each mark is an instant event. It streams in
 * constant memory.
 */
export function formatChromeTrace(trace: Trace): Iterable<string> {
  checkTrace(trace);
  requireCalls(trace, "a timeline for Perfetto or Chrome");
  return fileChunks(trace);
}

function* fileChunks(trace: Trace): Generator<string> {
  const rest = labelsOf(
    trace,
    (name) => `,"pid":1,"tid":1,"cat":"call","name":${JSON.stringify(name)}}`,
  );
  // Chrome takes a time of 0 for none, and would start its view after that event.
  let timeNs = 0;
  yield* eventChunks(trace, HEADING, (isEntry, func, timeUs) => {
    timeNs = Math.max(timeNs + 1, timeUs * 1000);
    return `,\n{"ph":"${isEntry ? "B" : "E"}","ts":${timeNs / 1000}${rest(func)}`;
  });
  for (const { name, timeUs } of marksOf(trace)) {
    // Chrome's Timings track shows this category.
    yield `,\n{"ph":"I","s":"g","ts":${Math.max(timeUs, 0.001)},"pid":1,"tid":1,"cat":"blink.user_timing","name":${JSON.stringify(name)},"args":{}}`;
  }
  yield "\n]}\n";
}
