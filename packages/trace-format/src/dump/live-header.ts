// U-Boot's trace buffer is a header, a word of call counts for each site, and then the records. The
// header has two pointers, to the counts and to the records, which lie just so far apart.
import { type ByteSource, readView } from "@ub/text";
import type { FormatHints } from "./detect";
import { BYTE_ORDERS, type DumpFormat, KIND_SHIFT, TEXT_BASE_RECORD } from "./format";

/** What the header of a live buffer says. */
export interface LiveHeader {
  readonly format: DumpFormat;
  readonly wordBytes: 4 | 8;
  readonly sites: number;
  /** Where in the buffer the call counts and the records begin. */
  readonly countsOffset: number;
  readonly recordsOffset: number;
  readonly records: number;
  readonly droppedRecords: number;
  readonly tooDeepRecords: number;
}

interface Shape {
  readonly wordBytes: 4 | 8;
  /** The offset of the first pointer. The second follows, and then three counts of a word each. */
  readonly pointers: number;
  /** The size of the header before v2023.04, and since. */
  readonly sizes: readonly [old: number, current: number];
}

const SHAPES: readonly Shape[] = [
  { wordBytes: 8, pointers: 32, sizes: [88, 96] },
  { wordBytes: 4, pointers: 28, sizes: [64, 72] },
  // 32-bit x86 aligns a 64-bit count to 4 bytes.
  { wordBytes: 4, pointers: 24, sizes: [56, 64] },
];
const MAX_RECORDS = 2 ** 32;
/** That is 64 MiB of code or more. */
const MAX_SITES = 2 ** 24 - 1;

export function readLiveHeader(source: ByteSource, hints: FormatHints): LiveHeader | undefined {
  for (const shape of SHAPES) {
    for (const byteOrder of hints.byteOrder ? [hints.byteOrder] : BYTE_ORDERS) {
      const header = readShape(source, shape, byteOrder, hints.layout);
      if (header) return header;
    }
  }
  return undefined;
}

function readShape(
  source: ByteSource,
  { wordBytes, pointers, sizes }: Shape,
  byteOrder: DumpFormat["byteOrder"],
  askedLayout: DumpFormat["layout"] | undefined,
): LiveHeader | undefined {
  if (source.size < sizes[0]) return undefined;
  const view = readView(source, 0, sizes[0]);
  const little = byteOrder === "little";
  const [counts, first, capacity, written, tooDeep] = [0, 1, 2, 3, 4].map((i) => {
    const at = pointers + i * wordBytes;
    return wordBytes === 8 ? view.getBigUint64(at, little) : BigInt(view.getUint32(at, little));
  }) as [bigint, bigint, bigint, bigint, bigint];
  const sites = view.getInt32(0, little);
  const countBytes = sites * wordBytes;
  // A dump begins with 0 or 1, which in the other byte order is past the limit.
  if (sites <= 1 || sites > MAX_SITES || first - counts !== BigInt(countBytes)) return undefined;
  if (counts < sizes[0] || counts % 4n !== 0n || capacity > MAX_RECORDS) return undefined;

  // The older recorder begins with its text base. Without that record, take the buffer as aligned.
  const mark = readView(source, sizes[0] + countBytes + 8, 4);
  const seemsOld =
    mark.byteLength === 4
      ? mark.getUint32(0, little) === (TEXT_BASE_RECORD << KIND_SHIFT) >>> 0
      : Number(counts % 16n) === sizes[0] % 16;
  const layout = askedLayout ?? (!seemsOld ? "v1" : wordBytes === 8 ? "old64" : "old32");
  const countsOffset = sizes[layout === "v1" ? 1 : 0];
  const dropped = written > capacity ? written - capacity : 0n;
  const count = (value: bigint) => Math.min(Number(value), Number.MAX_SAFE_INTEGER);
  return {
    format: { layout, byteOrder },
    wordBytes,
    sites,
    countsOffset,
    recordsOffset: countsOffset + countBytes,
    records: count(written - dropped),
    droppedRecords: count(dropped),
    tooDeepRecords: count(tooDeep),
  };
}
