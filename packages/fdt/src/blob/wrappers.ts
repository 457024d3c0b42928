import { fail, type Place } from "@ub/diagnostics";
import { countOf, findCompressor, formatCount } from "@ub/text";
import { cellAt } from "../tree/values";
import {
  type Block,
  HEADER_SIZE,
  Header,
  hasMagic,
  MAGIC,
  NEWEST_VERSION,
  OLDEST_VERSION,
} from "./format";

/** A file that has devicetrees inside it, or may have. */
export interface Wrapper {
  /** Such as `an Android boot image`. */
  readonly name: string;
  /** The blobs that lie in it as they are. */
  readonly blobs: readonly Block[];
  /** Whether it holds one blob, and is not known to hold others. */
  readonly hasOneBlob: boolean;
  /** A command that takes FILE apart. */
  readonly command: string | undefined;
  readonly compressor?: string;
}

const ANDROID_TABLE = 0xd7b7ab1e;
const ANDROID_ENTRY_COUNT = 16;

/** By their first four bytes. */
const CONTAINERS = new Map<number, { name: string; command: string }>([
  [ANDROID_TABLE, { name: "an Android table of devicetrees", command: "mkdtimg dump FILE -b dtb" }],
  [0x414e4452, { name: "an Android boot image", command: "unpack_bootimg --boot_img FILE" }],
  [0x564e4452, { name: "an Android vendor boot image", command: "unpack_bootimg --boot_img FILE" }],
  [0x27051956, { name: "a legacy U-Boot image", command: "dumpimage -o OUT FILE" }],
]);

const BLOBS_LISTED = 4;

/** Recognises compressed data, a known container, or any other file with a blob inside. */
export function findWrapper(bytes: Uint8Array): Wrapper | undefined {
  if (hasMagic(bytes)) return undefined;
  const blobs = findBlobs(bytes, 0);
  const compressor = findCompressor(bytes);
  // A compressed kernel may have blobs appended. Elsewhere, a header is only an unpacked fragment.
  if (compressor && blobs.at(-1)?.end !== bytes.length) {
    return {
      name: `compressed with ${compressor.name}`,
      blobs: [],
      hasOneBlob: false,
      command: `${compressor.command} FILE`,
      compressor: compressor.name,
    };
  }
  const magic = cellAt(bytes, 0);
  const container = CONTAINERS.get(magic);
  if (!container && blobs.length === 0) return undefined;
  // The entries of a table may be compressed one by one.
  const mayHideMore = magic === ANDROID_TABLE && cellAt(bytes, ANDROID_ENTRY_COUNT) !== 1;
  return {
    name: container?.name ?? "a binary",
    blobs,
    hasOneBlob: blobs.length === 1 && !mayHideMore,
    command: container?.command,
  };
}

/** Says what the wrapper is, and how to take a blob out of it. */
export function refuseWrapper({ name, blobs, command }: Wrapper, origin: Place): never {
  const [first] = blobs;
  const listed = blobs.slice(0, BLOBS_LISTED).map(describeBlob);
  if (blobs.length > BLOBS_LISTED) listed.push("...");
  const content = first ? ` that holds ${countOf(blobs.length, "blob")}: ${listed.join(", ")}` : "";
  fail({
    code: "blob-wrapped",
    place: origin,
    message: `the file is ${name}${content}`,
    fix: first
      ? `take out the one that you want, as with '${cutCommand(first)}'`
      : `unpack it first, with '${command}'`,
  });
}

/** The whole blobs that start at or after `from`, leaving out those inside another. */
export function findBlobs(bytes: Uint8Array, from: number): Block[] {
  const blobs: Block[] = [];
  const firstByte = MAGIC >>> 24;
  for (let start = bytes.indexOf(firstByte, from); start >= 0; ) {
    const size = cellAt(bytes, start) === MAGIC ? sizeOfBlob(bytes.subarray(start)) : undefined;
    if (size) blobs.push({ start, end: start + size });
    start = bytes.indexOf(firstByte, start + (size ?? 1));
  }
  return blobs;
}

export function describeBlob({ start, end }: Block): string {
  return `${formatCount(end - start)} bytes at offset 0x${start.toString(16)}`;
}

/** A command that copies a blob out of FILE. */
export function cutCommand({ start, end }: Block): string {
  return `tail -c +${start + 1} FILE | head -c ${end - start}`;
}

/** Code that reads devicetrees has the magic number too, but no header after it. */
function sizeOfBlob(bytes: Uint8Array): number | undefined {
  const size = cellAt(bytes, Header.totalSize);
  const version = cellAt(bytes, Header.version);
  const isBlob =
    size >= HEADER_SIZE &&
    size <= bytes.length &&
    (version === OLDEST_VERSION || version === NEWEST_VERSION) &&
    cellAt(bytes, Header.structureOffset) < size &&
    cellAt(bytes, Header.stringsOffset) <= size;
  return isBlob ? size : undefined;
}
