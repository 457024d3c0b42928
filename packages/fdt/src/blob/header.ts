import { fail, type Place } from "@ub/diagnostics";
import { formatCount } from "@ub/text";
import { MAX_BYTES, tooManyBytes } from "../limits";
import { cellAt } from "../tree/values";
import {
  type Block,
  HEADER_SIZE,
  Header,
  hasMagic,
  NEWEST_VERSION,
  OLDEST_VERSION,
} from "./format";
import { findWrapper, refuseWrapper } from "./wrappers";

export interface Layout {
  readonly reservations: Block;
  readonly structure: Block;
  readonly strings: Block;
  readonly bootCpu: number;
  readonly totalSize: number;
}

/** Checks the header, and finds the blocks, which may be in any order. */
export function readHeader(bytes: Uint8Array, origin: Place): Layout {
  checkKind(bytes, origin);
  if (bytes.length < HEADER_SIZE) cutShort(bytes, "its header alone needs", HEADER_SIZE, origin);
  const version = readVersion(bytes, origin);
  const totalSize = readTotalSize(bytes, origin);
  const headerSize = version > OLDEST_VERSION ? HEADER_SIZE : Header.structureSize;

  const block = (name: string, offsetField: number, sizeField?: number): Block => {
    const start = cellAt(bytes, offsetField);
    if (start < headerSize || start > totalSize) {
      const where = start < headerSize ? "inside the header" : "past the end of the blob";
      damaged(`the ${name} block starts ${where}`, { ...origin, offset: offsetField });
    }
    if (sizeField === undefined) return { start, end: totalSize };
    const end = start + cellAt(bytes, sizeField);
    if (end > totalSize) {
      damaged(`the ${name} block ends past the end of the blob`, { ...origin, offset: sizeField });
    }
    return { start, end };
  };
  const structureSize = version > OLDEST_VERSION ? Header.structureSize : undefined;
  return {
    reservations: block("memory reservation", Header.reservationsOffset),
    structure: block("structure", Header.structureOffset, structureSize),
    strings: block("strings", Header.stringsOffset, Header.stringsSize),
    bootCpu: cellAt(bytes, Header.bootCpu),
    totalSize,
  };
}

export function damaged(problem: string, place: Place): never {
  fail({
    code: "blob-damaged",
    place,
    message: `the blob is damaged: ${problem}`,
    fix: "build or copy it again",
  });
}

function checkKind(bytes: Uint8Array, origin: Place): void {
  if (hasMagic(bytes)) return;
  const wrapper = findWrapper(bytes);
  if (wrapper) refuseWrapper(wrapper, origin);
  fail({
    code: "not-a-devicetree",
    place: origin,
    message:
      bytes.length === 0
        ? "the file is empty"
        : "this is not a devicetree blob, which starts with the bytes d0 0d fe ed",
    fix: "check the path, and the step that made the file",
  });
}

function readVersion(bytes: Uint8Array, origin: Place): number {
  const version = cellAt(bytes, Header.version);
  const compatible = cellAt(bytes, Header.lastCompatibleVersion);
  if (version >= OLDEST_VERSION && compatible <= NEWEST_VERSION) return version;
  fail({
    code: "blob-version",
    place: { ...origin, offset: Header.version },
    message: `the blob has version ${version}, compatible with ${compatible}, and only ${OLDEST_VERSION} and ${NEWEST_VERSION} can be read`,
    fix: `convert it with 'dtc -I dtb -O dtb -V ${NEWEST_VERSION}'`,
  });
}

function readTotalSize(bytes: Uint8Array, origin: Place): number {
  const totalSize = cellAt(bytes, Header.totalSize);
  if (totalSize > bytes.length) cutShort(bytes, "its header says", totalSize, origin);
  if (totalSize > MAX_BYTES) tooManyBytes({ ...origin, offset: Header.totalSize });
  return totalSize;
}

function cutShort(bytes: Uint8Array, claim: string, size: number, origin: Place): never {
  fail({
    code: "blob-truncated",
    place: { ...origin, offset: bytes.length },
    message: `the blob is cut short: it has ${formatCount(bytes.length)} bytes, and ${claim} ${formatCount(size)}`,
    fix: "build or copy it again",
  });
}
