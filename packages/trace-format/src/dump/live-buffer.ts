import type { Diagnostic } from "@ub/diagnostics";
import { appendBytes, type ByteSource, formatCount, readView } from "@ub/text";
import { MAX_COUNTED_FUNCTIONS } from "../limits";
import { endOf } from "./detect";
import { withoutFiller } from "./filler";
import { LAYOUTS, RECORD_BYTES } from "./format";
import { type LiveHeader, readLiveHeader } from "./live-header";
import { mapRecords, markLost } from "./map-records";
import type { Found, ReadingContext } from "./read";
import type { DumpList } from "./words";

const SITES_AT_ONCE = 1 << 14;

/**
 * Reads U-Boot's trace buffer as it lay in memory. The dump has the lists that `trace funclist` and
 * `trace calls` would have made of it.
 */
export function readLiveBuffer(
  buffer: ByteSource,
  { file, hints, lost }: ReadingContext,
): Found | undefined {
  const header = readLiveHeader(buffer, hints);
  if (!header) return undefined;
  const { format, recordsOffset: offset, records, droppedRecords, tooDeepRecords } = header;
  const room = Math.max(0, Math.floor((buffer.size - offset) / RECORD_BYTES.calls));
  const count = Math.min(records, room);
  const present: DumpList = { type: "calls", offset, count, claimedCount: records };
  const scaled = mapRecords(buffer, present, (bytes) => scaleSites(bytes, header));
  const calls = withoutFiller({ source: scaled, format }, present);

  const counts = listCallCounts(buffer, header);
  const counted = counts.length / RECORD_BYTES.functions;
  const functions: DumpList = {
    type: "functions",
    offset: buffer.size,
    count: counted,
    claimedCount: counted,
  };
  const size = endOf({ ...calls, count: records });
  const dump = {
    file,
    source: appendBytes(markLost(scaled, [calls], lost), counts),
    format,
    lists: counted > 0 ? [functions, calls] : [calls],
    repeatedLists: 0,
    // The rest of the buffer was never written, and saving all of it is the usual thing to do.
    ignoredBytes: 0,
    diagnostics: calls.count < records ? [describeCut(file, calls, size)] : [],
    told: { file, counts: { droppedRecords, tooDeepRecords } },
  };
  return { dump, size };
}

/** The buffer has the numbers of sites where a dump has offsets. */
function scaleSites(records: Uint8Array, { format }: LiveHeader): void {
  const view = new DataView(records.buffer, records.byteOffset, records.length);
  const little = format.byteOrder === "little";
  const { siteShift } = LAYOUTS[format.layout];
  for (let at = 0; at < records.length; at += RECORD_BYTES.calls) {
    view.setInt32(at, view.getInt32(at, little) << siteShift, little);
    view.setInt32(at + 4, view.getInt32(at + 4, little) << siteShift, little);
  }
}

/** The records of a function list. One past the limit is enough for that to be refused. */
function listCallCounts(buffer: ByteSource, header: LiveHeader): Uint8Array {
  const { format, sites, wordBytes, countsOffset, recordsOffset } = header;
  const little = format.byteOrder === "little";
  const low = little ? 0 : wordBytes - 4;
  const words: number[] = [];
  const isWanted = () => buffer.size >= recordsOffset && words.length <= 2 * MAX_COUNTED_FUNCTIONS;
  for (let first = 0; first < sites && isWanted(); first += SITES_AT_ONCE) {
    const length = Math.min(SITES_AT_ONCE, sites - first);
    const view = readView(buffer, countsOffset + first * wordBytes, length * wordBytes);
    for (let i = 0; i < length; i++) {
      const calls = view.getUint32(i * wordBytes + low, little);
      if (calls > 0) words.push((first + i) << LAYOUTS[format.layout].siteShift, calls);
    }
  }
  const list = new DataView(new ArrayBuffer(4 * words.length));
  for (const [i, word] of words.entries()) list.setUint32(4 * i, word, little);
  return new Uint8Array(list.buffer);
}

function describeCut(file: string, calls: DumpList, size: number): Diagnostic {
  const counts = `${formatCount(calls.count)} of its ${formatCount(calls.claimedCount)} records`;
  return {
    code: "trace-cut-short",
    severity: calls.count === 0 ? "error" : "warning",
    place: { file },
    message: `the trace buffer is cut short: the file has ${counts}`,
    fix: `for the latest calls, save 0x${size.toString(16)} bytes from the start of the buffer`,
  };
}
