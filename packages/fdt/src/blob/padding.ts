import { bytesArgument, checkOptions, numberOption, refuseArgument } from "@ub/text";
import { MAX_BYTES, tooManyBytes } from "../limits";
import { cellAt, setCell } from "../tree/values";
import { Header } from "./format";
import { readHeader } from "./header";

/** The free space at the end of a blob, into which firmware lets the tree grow. */
export interface Padding {
  /** Bytes to add, as with dtc's `-p`. */
  readonly pad?: number | undefined;
  /** The least size of the blob, as with `-S`. */
  readonly minSize?: number | undefined;
  /** A power of two to which the size is then rounded up, as with `-a`. */
  readonly align?: number | undefined;
}

/** A larger power of two in a blob's size is not taken for an alignment. */
const MAX_KEPT_ALIGNMENT = 4096;

/** A copy of a blob with free space added, which its header's size includes. */
export function padBlob(blob: Uint8Array | ArrayBuffer, padding: Padding = {}): Uint8Array {
  const bytes = bytesArgument("blob", blob);
  checkOptions(padding, "padding");
  const range = { least: 0, whole: true };
  const pad = numberOption("pad", padding.pad, range) ?? 0;
  const minSize = numberOption("minSize", padding.minSize, range) ?? 0;
  const align = numberOption("align", padding.align, { ...range, most: MAX_BYTES }) || 1;
  if (align & (align - 1)) refuseArgument("align", "a power of two", align);

  const { totalSize } = readHeader(bytes, {});
  const size = Math.ceil(Math.max(totalSize + pad, minSize) / align) * align;
  if (size > MAX_BYTES) tooManyBytes({});
  const padded = new Uint8Array(size);
  padded.set(bytes.subarray(0, totalSize));
  setCell(padded, Header.totalSize, size);
  return padded;
}

/**
 * The padding that keeps a blob's size, if its tree ends at `used` and leaves free space. Space that
 * only rounds the size up is taken for an alignment, which then holds if the tree outgrows it.
 */
export function paddingToKeep(bytes: Uint8Array, used: number): Padding | undefined {
  const minSize = cellAt(bytes, Header.totalSize);
  if (used >= minSize) return undefined;
  const align = Math.min(minSize & -minSize, MAX_KEPT_ALIGNMENT);
  return minSize - used < align ? { minSize, align } : { minSize };
}
