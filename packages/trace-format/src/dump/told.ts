import type { ConsoleLog, DumpedList, LoggedBoot, LoggedRecording } from "@ub/board-console";
import type { Diagnostic } from "@ub/diagnostics";
import { countOf } from "@ub/text";
import type { ToldCounts } from "../extent/coverage";
import { LAYOUTS, RECORD_BYTES } from "./format";
import { callLists, type Dump } from "./read";

interface Session {
  readonly boot: LoggedBoot;
  readonly recording: LoggedRecording;
}

/**
 * Adds what a log says of the recording that a dump came from. A log may have many boots, and may
 * be of none of them, so its figures must agree with the dump's.
 */
export function withLog(dump: Dump, log: ConsoleLog): Dump {
  const session = findSession(dump, log.boots);
  if (session) return withSession(dump, log.file, session);
  const warning: Diagnostic = {
    code: "log-mismatch",
    severity: "warning",
    place: { file: log.file },
    message: `this log is ignored, as it tells of no recording with the ${countOf(recordsOf(dump), "record")} of ${dump.file}`,
    fix: "give the log of that very boot, or none",
  };
  return { ...dump, diagnostics: [...dump.diagnostics, warning] };
}

/** The same for the log that printed the dump, up to `line`. It may tell of another recorder. */
export function withOwnLog(dump: Dump, { file, boots }: ConsoleLog, line: number): Dump {
  const earlier = boots.filter((boot) => boot.line <= line);
  const session = findSession(dump, earlier) ?? { boot: earlier.at(-1)!, recording: { lists: [] } };
  return withSession(dump, file, session);
}

function findSession(dump: Dump, boots: readonly LoggedBoot[]): Session | undefined {
  const sessions = boots.flatMap((boot) =>
    boot.recordings.map((recording) => ({ boot, recording })),
  );
  // U-Boot knows nothing of a packed recording, but its boot is that of the log.
  if (dump.packed) return { boot: boots.at(-1)!, recording: { lists: [] } };
  const records = recordsOf(dump);
  const certain =
    sessions.findLast(({ recording }) => findList(dump, recording)) ??
    sessions.findLast(({ recording }) => recording.counters?.records === records);
  if (certain) return certain;
  // Recording may have gone on after `trace stats`. A live buffer needs no `trace calls`.
  const last = sessions.at(-1);
  const { lists = [], counters } = last?.recording ?? {};
  const hasOtherDump = !dump.told && lists.some(({ type }) => type === "calls");
  const fits = (counters?.records ?? 0) < records && records <= (counters?.capacity ?? Infinity);
  return !hasOtherDump && (fits || !counters) ? last : undefined;
}

function withSession(dump: Dump, file: string, { boot, recording }: Session): Dump {
  const { text, relocationAddress, relocationOffset } = boot;
  const counts = { ...countsOf(dump, recording), ...dump.told?.counts };
  // The bytes after a truncated list are no longer a riddle.
  const diagnostics = dump.diagnostics.filter(
    ({ code }) => code !== "trace-trailing-bytes" || !counts.truncatedRecords,
  );
  return {
    ...dump,
    diagnostics,
    told: { file, text, counts, relocationAddress, relocationOffset },
  };
}

function countsOf(dump: Dump, recording: LoggedRecording): ToldCounts {
  const { counters, earlyDroppedRecords } = recording;
  const list = findList(dump, recording);
  // All that had been recorded when the dump was made.
  const records = list ? recordsIn(dump, list.neededSize ?? list.size) : recordsOf(dump);
  const truncatedRecords = list && records - recordsOf(dump);
  const counts = { earlyDroppedRecords, truncatedRecords };
  if (!counters) return counts;
  const { droppedRecords, tooDeepRecords, capacity } = counters;
  if (counters.records === records) return { ...counts, droppedRecords, tooDeepRecords };
  // The counters are of another moment, so only some things follow from them.
  const wasEarlier = counters.records < records;
  const hadRoom = !wasEarlier || (capacity !== undefined && records < capacity);
  const isDepthKnown = wasEarlier ? tooDeepRecords !== 0 : tooDeepRecords === 0;
  return {
    ...counts,
    ...(hadRoom && { droppedRecords: 0 }),
    ...(isDepthKnown && { tooDeepRecords }),
  };
}

/** `trace calls` keeps a byte free, and so may leave the room of one record unused. */
function findList(dump: Dump, { lists }: LoggedRecording): DumpedList | undefined {
  const calls = lists.filter(({ type }) => type === "calls");
  const spare = ({ size }: DumpedList) => recordsIn(dump, size) - recordsOf(dump);
  return calls.findLast((list) => spare(list) === 0) ?? calls.findLast((list) => spare(list) === 1);
}

function recordsIn({ format }: Dump, size: number): number {
  return Math.floor((size - LAYOUTS[format.layout].headerBytes) / RECORD_BYTES.calls);
}

function recordsOf(dump: Dump): number {
  return callLists(dump).at(-1)?.claimedCount ?? 0;
}
