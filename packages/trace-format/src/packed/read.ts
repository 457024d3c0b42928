import { fail } from "@ub/diagnostics";
import { appendBytes, type ByteSource, readBytes } from "@ub/text";
import { BYTE_ORDERS, type DumpFormat, LAYOUTS, RECORD_BYTES, VERSION } from "../dump/format";
import { readHeader } from "../dump/header";
import type { Found, ReadingContext } from "../dump/read";
import { type DumpList, swapBytes } from "../dump/words";
import { MAX_COUNTED_FUNCTIONS } from "../limits";
import { readSampleBlock } from "../samples/sample-block";
import { type FoundDump, findPacked } from "./find";
import { describeLosses, factsOf } from "./losses";
import { BLOCK_BYTES, claimedVersion, HEADER_BYTES, PACKED_VERSION, readPayload } from "./scan";
import { type Unpacked, unpackCalls } from "./unpack";

const PLAIN: DumpFormat = { layout: "v1", byteOrder: "little" };

/**
 * Reads the packed dump in a file, if there is one. Its calls are given as a dump of
 * plain records, so that all else reads them as it does any others.
 */
export function readPacked(source: ByteSource, { file }: ReadingContext): Found | undefined {
  if (startsWithPlainCalls(source)) return undefined;
  const found = findPacked(source);
  if (!found) return refuseUnreadable(source, file);
  const unpacked = found.content === "calls" ? unpackCallsOf(source, found) : undefined;
  const blocks =
    unpacked?.blocks ?? found.blocks.filter((block) => readSampleBlock(readPayload(source, block)));
  const packed = factsOf(found, blocks, source.size);
  const counts = unpacked && findFunctionList(source, found.offset, found.offset + packed.bytes);
  if (packed.lostBlocks > 0 && blocks.length === 0) refuseDamaged(file, "no block of it is sound");
  const dump = {
    file,
    format: PLAIN,
    ...(unpacked ? withFunctionList(unpacked, counts) : { source, lists: [] }),
    repeatedLists: 0,
    // A live buffer has more around its dump as a matter of course.
    ignoredBytes: 0,
    diagnostics: describeLosses(file, found, blocks, packed),
    packed,
  };
  // Its blocks may be anywhere in what was saved, and the last may have a whole block's length.
  const claimed = found.offset + HEADER_BYTES + (found.header?.held ?? 0) * BLOCK_BYTES;
  const hasEnd = source.size > claimed - BLOCK_BYTES && !packed.lacksEnd;
  return { dump, size: hasEnd ? source.size : Math.max(claimed, source.size) };
}

/** Any packed blocks after a plain call list are stale memory. A function list may come first. */
function startsWithPlainCalls(source: ByteSource): boolean {
  return BYTE_ORDERS.some((byteOrder) => {
    const format = { layout: "v1", byteOrder } as const;
    const first = readHeader(source, 0, format);
    const next = LAYOUTS.v1.headerBytes + (first?.count ?? 0) * RECORD_BYTES.functions;
    const calls = first?.type === "functions" ? readHeader(source, next, format) : first;
    return calls?.certain && calls.count > 0;
  });
}

function unpackCallsOf(source: ByteSource, { blocks, header }: FoundDump): Unpacked {
  return unpackCalls(source, blocks, header?.textBase);
}

function refuseUnreadable(source: ByteSource, file: string): undefined {
  const version = claimedVersion(source);
  if (version === undefined) return undefined;
  if (version <= PACKED_VERSION) refuseDamaged(file, "neither its header nor any block is sound");
  fail({
    code: "packed-version",
    place: { file, offset: 4 },
    message: `this packed dump is of version ${version}, and only version ${PACKED_VERSION} can be read`,
    fix: "use the proftool of the release that the recorder came from",
  });
}

function refuseDamaged(file: string, what: string): never {
  const message = `this is a packed dump, but ${what}`;
  const fix = "save the whole buffer again, as binary, while nothing is being recorded";
  fail({ code: "not-a-trace", place: { file }, message, fix });
}

/** The little-endian records of a function list that fills the file before the dump, or after it. */
function findFunctionList(source: ByteSource, start: number, end: number): Uint8Array | undefined {
  const { headerBytes } = LAYOUTS.v1;
  for (const [from, to] of [
    [0, start],
    [end, source.size],
  ] as const) {
    for (const byteOrder of BYTE_ORDERS) {
      const header = readHeader(source, from, { layout: "v1", byteOrder });
      if (header?.type !== "functions" || header.count > MAX_COUNTED_FUNCTIONS) continue;
      const size = header.count * RECORD_BYTES.functions;
      const version = readBytes(source, from + (byteOrder === "little" ? 4 : 7), 1)[0];
      if (from + headerBytes + size !== to || version !== VERSION) continue;
      const records = readBytes(source, from + headerBytes, size);
      if (byteOrder === "big") swapBytes(new Int32Array(records.buffer));
      return records;
    }
  }
  return undefined;
}

function withFunctionList({ records, lists }: Unpacked, counts: Uint8Array | undefined) {
  if (!counts) return { source: records, lists };
  const count = counts.length / RECORD_BYTES.functions;
  const list: DumpList = { type: "functions", offset: records.size, count, claimedCount: count };
  return { source: appendBytes(records, counts), lists: [...lists, list] };
}
