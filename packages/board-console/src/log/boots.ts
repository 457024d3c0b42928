import type { LineName } from "../u-boot";
import { addressOf, type Message } from "./messages";

/** What a log has of one boot. */
export interface LoggedBoot {
  /** The line of the log where it begins. */
  readonly line: number;
  /** Its lines, without colours, empty lines or the output of `md`. Timestamps stay. */
  readonly text: string;
  /** `relocaddr`, from `bdinfo`. */
  readonly relocationAddress?: bigint | undefined;
  /** `reloc off`, from `bdinfo`. */
  readonly relocationOffset?: bigint | undefined;
  /** The recording that began with the boot, and one more for each `trace wipe`. */
  readonly recordings: readonly LoggedRecording[];
}

/** What a log has of one recording. */
export interface LoggedRecording {
  /** From the banner that is printed as the early records are moved to the main buffer. */
  readonly earlyDroppedRecords?: number | undefined;
  /** From the last `trace stats`. */
  readonly counters?: TraceCounters | undefined;
  /** From each `trace calls` and `trace funclist`. */
  readonly lists: readonly DumpedList[];
}

/** The figures of `trace stats`. It says "calls", but counts entries and exits apart. */
export interface TraceCounters {
  readonly records: number;
  /** Records that did not fit the buffer. */
  readonly droppedRecords: number;
  /** Records that the depth limit left out. */
  readonly tooDeepRecords?: number | undefined;
  readonly depthLimit?: number | undefined;
  /** How many records the buffer holds. Printed since v2023.04, as is its address. */
  readonly capacity?: number | undefined;
  readonly bufferAddress?: bigint | undefined;
}

/** A list that the board wrote to its memory. */
export interface DumpedList {
  readonly type: "functions" | "calls";
  readonly address: bigint;
  readonly size: number;
  /** The size of the whole list, if it was truncated. */
  readonly neededSize?: number | undefined;
}

type Draft<T> = { -readonly [Key in keyof T]: T[Key] };
type RecordingDraft = Draft<LoggedRecording> & { lists: DumpedList[] };

/** A boot prints several of these. The first that follows the boot before begins it. */
const BEGINNINGS: readonly LineName[] = ["banner", "earlyStart", "earlyCopy"];
const NEUTRAL: readonly LineName[] = ["versionCommand", "relocationOffset"];

/** Splits a log's text into boots, of which there is at least one. */
export function readBoots(text: readonly string[], messages: readonly Message[]): LoggedBoot[] {
  const groups: Message[][] = [[]];
  let isUnderWay = false;
  for (const message of messages) {
    const begins = BEGINNINGS.includes(message.name);
    if (begins && isUnderWay) groups.push([]);
    if (!NEUTRAL.includes(message.name)) isUnderWay = !begins;
    groups.at(-1)!.push(message);
  }
  return groups.map((group, i) => {
    const lines = text.slice(i === 0 ? 0 : group[0]!.index, groups[i + 1]?.[0]?.index);
    const told = (name: LineName) => {
      const message = group.findLast((one) => one.name === name);
      return message && { [name]: addressOf(message.parts[0]) };
    };
    return {
      line: i === 0 ? 1 : group[0]!.line,
      text: lines.map((line) => `${line}\n`).join(""),
      ...told("relocationAddress"),
      ...told("relocationOffset"),
      recordings: readRecordings(group),
    };
  });
}

function readRecordings(messages: readonly Message[]): LoggedRecording[] {
  const recordings: RecordingDraft[] = [{ lists: [] }];
  let hasStarted = false;
  /** Those of the `trace stats` that is being printed. */
  let counters: Draft<TraceCounters> | undefined;
  for (const [i, { name, parts }] of messages.entries()) {
    const recording = recordings.at(-1)!;
    const before = messages[i - 1];
    const count = Number(parts[0]?.replaceAll(",", ""));
    switch (name) {
      case "traceStart":
        if (hasStarted || recording.counters || recording.lists.length > 0) {
          recordings.push({ lists: [] });
        }
        hasStarted = true;
        counters = undefined;
        break;
      case "statsStart":
        counters = undefined;
        break;
      case "records": {
        const droppedRecords = Number(parts[1] ?? 0);
        const isEarly = before?.name === "earlyCopy" || messages[i + 1]?.name === "traceStart";
        if (isEarly) recording.earlyDroppedRecords = droppedRecords;
        else recording.counters = counters = { records: count, droppedRecords };
        break;
      }
      case "depthLimit":
      case "capacity":
        if (counters) counters[name] = count;
        break;
      case "tooDeep":
        if (counters) counters.tooDeepRecords = count;
        break;
      case "buffer":
        if (counters) counters.bufferAddress = addressOf(parts[0]);
        break;
      case "dumped":
        recording.lists.push({
          type: /^call/i.test(parts[0]!) ? "calls" : "functions",
          address: addressOf(parts[1]),
          size: Number(addressOf(parts[2])),
          ...(before?.name === "truncated" && { neededSize: Number(addressOf(before.parts[0])) }),
        });
        break;
    }
  }
  return recordings;
}
