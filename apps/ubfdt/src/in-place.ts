import { statSync } from "node:fs";
import { inputName, type Reporter, UsageError } from "@ub/cli";
import { padBlob } from "@ub/fdt";

/** An input that a changed blob stands in for. */
export interface Original {
  readonly path: string;
  /** A folder has none. */
  readonly bytes: Uint8Array | undefined;
  readonly inPlace: boolean;
}

/** Only a file that starts with a blob can be replaced by one without loss. */
export function checkPatchable(path: string, bytes: Uint8Array | undefined): void {
  if (path !== "-" && blobSize(bytes) !== undefined && statSync(path).isFile()) return;
  throw new UsageError(
    `only a plain blob in a file is changed in place: give -o for ${inputName(path)}`,
  );
}

/** Keeps what followed a blob in its file, such as a FIT's external images, at the same offset. */
export function withTrailer(
  blob: Uint8Array,
  { path, bytes, inPlace }: Original,
  reporter: Reporter,
): Uint8Array[] {
  const size = blobSize(bytes);
  if (!bytes || size === undefined || size === bytes.length) return [blob];
  const trailer = bytes.subarray(size);
  if (blob.length <= size) return [padBlob(blob, { minSize: size }), trailer];
  const isBlank = trailer.every((byte) => byte === 0 || byte === 0xff);
  if (isBlank) return [blob, bytes.subarray(blob.length)];
  reporter.report([
    {
      code: "trailer-lost",
      severity: inPlace ? "error" : "warning",
      place: { file: inputName(path), offset: size },
      message: `the blob grows by ${blob.length - size} bytes, so the ${trailer.length} bytes of data after it cannot be kept`,
      fix: "build the file again with free space in the blob; -o writes the blob alone",
    },
  ]);
  return [blob];
}

/** The size in the header, if the bytes start with a blob. */
function blobSize(bytes: Uint8Array | undefined): number | undefined {
  const view = bytes && bytes.length >= 8 && new DataView(bytes.buffer, bytes.byteOffset);
  return view && view.getUint32(0) === 0xd00dfeed ? view.getUint32(4) : undefined;
}
