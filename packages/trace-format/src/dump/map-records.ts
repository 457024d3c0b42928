import { type ByteSource, readBytes } from "@ub/text";
import { RECORD_BYTES } from "./format";
import type { DumpList } from "./words";

/** Bytes that a source lacks. They read as zero. */
export interface LostSpan {
  readonly offset: number;
  readonly size: number;
}

const SIZE = RECORD_BYTES.calls;

/** A source in which the records of a call list are changed as they are read. */
export function mapRecords(
  source: ByteSource,
  list: DumpList,
  change: (records: Uint8Array, position: number) => void,
): ByteSource {
  const toRecord = (at: number, round: (records: number) => number) =>
    list.offset + SIZE * Math.min(list.count, Math.max(0, round((at - list.offset) / SIZE)));
  return {
    size: source.size,
    read(into, position) {
      source.read(into, position);
      const stop = position + into.length;
      const [first, end] = [toRecord(position, Math.floor), toRecord(stop, Math.ceil)];
      if (first === end) return;
      if (first >= position && end <= stop) {
        change(into.subarray(first - position, end - position), first);
        return;
      }
      const whole = readBytes(source, first, end - first);
      change(whole, first);
      const from = Math.max(first, position);
      into.set(whole.subarray(from - first, stop - first), from - position);
    },
  };
}

/** Makes each record that lacks some bytes a damaged one, which a pass skips and counts. */
export function markLost(
  source: ByteSource,
  lists: readonly DumpList[],
  lost: readonly LostSpan[],
): ByteSource {
  const mark = (records: Uint8Array, position: number) => {
    for (let i = firstEndingAfter(lost, position); i < lost.length; i++) {
      const start = lost[i]!.offset - position;
      if (start >= records.length) break;
      const end = SIZE * Math.ceil((start + lost[i]!.size) / SIZE);
      records.fill(0xff, Math.max(0, SIZE * Math.floor(start / SIZE)), end);
    }
  };
  const isHit = ({ type, offset, count }: DumpList) =>
    type === "calls" &&
    (lost[firstEndingAfter(lost, offset)]?.offset ?? Infinity) < offset + count * SIZE;
  return lists.filter(isHit).reduce((inner, list) => mapRecords(inner, list, mark), source);
}

function firstEndingAfter(spans: readonly LostSpan[], position: number): number {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (spans[middle]!.offset + spans[middle]!.size > position) high = middle;
    else low = middle + 1;
  }
  return low;
}
