import { type ByteSource, readView } from "@ub/text";
import { CALL_LIST, type DumpFormat, FUNCTION_LIST, LAYOUTS, VERSION } from "./format";

export interface Header {
  readonly type: "functions" | "calls";
  readonly count: number;
  /** Only a `v1` call list has one. */
  readonly textBase?: bigint | undefined;
}

export interface FoundHeader extends Header {
  /** Whether its fixed fields are enough to tell it from chance, whatever records follow. */
  readonly certain: boolean;
}

/** Where the count is. In `old64` this is the low half of a 64-bit count. */
function countOffset({ layout, byteOrder }: DumpFormat): number {
  if (layout === "old32") return 4;
  return layout === "old64" && byteOrder === "big" ? 12 : 8;
}

/** Reads a list's header, if the bytes at `position` can be one. */
export function readHeader(
  source: ByteSource,
  position: number,
  format: DumpFormat,
): FoundHeader | undefined {
  const { headerBytes } = LAYOUTS[format.layout];
  if (position + headerBytes > source.size) return undefined;
  const view = readView(source, position, headerBytes);
  const little = format.byteOrder === "little";
  const word = (at: number) => view.getUint32(at, little);
  const count = word(countOffset(format));

  if (format.layout === "old64" && word(little ? 12 : 8) !== 0) return undefined;
  // U-Boot sets only the type and the count of a function list. The rest is stale memory.
  if (word(0) === FUNCTION_LIST) return { type: "functions", count, certain: false };
  if (word(0) !== CALL_LIST) return undefined;
  if (format.layout !== "v1") return { type: "calls", count, certain: false };
  if (word(4) !== VERSION) return undefined;
  const certain = word(12) === 0 && word(24) === 0 && word(28) === 0;
  return { type: "calls", count, textBase: view.getBigUint64(16, little), certain };
}

export function writeHeader({ type, count, textBase }: Header, format: DumpFormat): Uint8Array {
  const view = new DataView(new ArrayBuffer(LAYOUTS[format.layout].headerBytes));
  const little = format.byteOrder === "little";
  view.setUint32(0, type === "calls" ? CALL_LIST : FUNCTION_LIST, little);
  view.setUint32(countOffset(format), count, little);
  if (format.layout === "v1") {
    view.setUint32(4, VERSION, little);
    view.setBigUint64(16, textBase ?? 0n, little);
  }
  return new Uint8Array(view.buffer);
}
