import type { Diagnostic, Place } from "@ub/diagnostics";
import { bytesArgument, checkOptions, countOf } from "@ub/text";
import { MAX_ITEMS, tooManyItems } from "../limits";
import { originOf } from "../origin";
import { fileArgument } from "../tree/arguments";
import type { Region, Tree } from "../tree/types";
import { joinCells } from "../tree/values";
import { type Block, RESERVATION_SIZE } from "./format";
import { damaged, readHeader } from "./header";
import { type Padding, paddingToKeep } from "./padding";
import { StructureReader } from "./structure";
import { cutCommand, findBlobs } from "./wrappers";

/** Options of {@link readBlob} and {@link parseBlob}. */
export interface ReadBlobOptions {
  /** What diagnostics call the input. */
  readonly file?: string | undefined;
}

/** What {@link parseBlob} gives. */
export interface ParsedBlob {
  readonly tree: Tree;
  /** Warnings: of flaws that libfdt passes over, and of other blobs after this one. */
  readonly diagnostics: readonly Diagnostic[];
  /** If the blob has free space, what `padBlob` needs to keep its size and alignment. */
  readonly padding?: Padding;
}

/**
 * Reads a blob (`.dtb`) of version 16 or 17, and gives its tree with any warnings. The tree's values
 * are views of `bytes`, not copies.
 */
export function parseBlob(
  bytes: Uint8Array | ArrayBuffer,
  options: ReadBlobOptions = {},
): ParsedBlob {
  const blob = bytesArgument("bytes", bytes);
  checkOptions(options);
  const origin = originOf(fileArgument(options.file));
  const layout = readHeader(blob, origin);
  const reservations = readReservations(blob, layout.reservations, origin);
  const reader = new StructureReader(blob, layout, origin, reservations.length);
  const tree = { root: reader.readRoot(), reservations, bootCpu: layout.bootCpu };
  const diagnostics = [...reader.warnings, ...findFollowers(blob, layout.totalSize, origin)];
  const reservationsEnd = layout.reservations.start + RESERVATION_SIZE * (reservations.length + 1);
  const padding = paddingToKeep(blob, Math.max(reservationsEnd, reader.end, layout.strings.end));
  return { tree, diagnostics, ...(padding && { padding }) };
}

/** The tree that {@link parseBlob} gives, without its warnings. */
export function readBlob(bytes: Uint8Array | ArrayBuffer, options: ReadBlobOptions = {}): Tree {
  return parseBlob(bytes, options).tree;
}

function readReservations(bytes: Uint8Array, { start, end }: Block, origin: Place): Region[] {
  const regions: Region[] = [];
  for (let offset = start; offset + RESERVATION_SIZE <= end; offset += RESERVATION_SIZE) {
    const region = { address: joinCells(bytes, offset, 2), size: joinCells(bytes, offset + 8, 2) };
    if (region.address === 0n && region.size === 0n) return regions;
    if (regions.push(region) > MAX_ITEMS) tooManyItems({ ...origin, offset });
  }
  return damaged("the list of memory reservations has no end", { ...origin, offset: start });
}

/** Bytes after a blob are mostly padding, but `cat` is how several are put in one partition. */
function findFollowers(bytes: Uint8Array, end: number, origin: Place): Diagnostic[] {
  const blobs = findBlobs(bytes, end);
  const [next] = blobs;
  if (!next) return [];
  return [
    {
      code: "blob-follows",
      severity: "warning",
      place: { ...origin, offset: next.start },
      message: `the file has ${countOf(blobs.length + 1, "blob")}, and only the first is read`,
      fix: `take out the next with '${cutCommand(next)}'`,
    },
  ];
}
