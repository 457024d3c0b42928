import type { Phase } from "@ub/fdt";
import { compareText } from "@ub/text";
import { checkSize, GROUPINGS, groupSize, type SizeGrouping } from "./rows";
import type { PhaseSize } from "./types";

/** A number of bytes in two builds. */
export interface SizeChange {
  readonly before: number;
  readonly after: number;
  readonly delta: number;
}

/** How one phase differs between two builds. */
export interface SizeDiff {
  readonly phase: Phase;
  readonly bytes: SizeChange;
  readonly bssBytes: SizeChange;
  /** Under each build's tightest limit on more than the BSS. Absent unless both have one. */
  readonly room?: SizeChange;
  /** The rows that differ, the largest change first. Their changes add up to that of `bytes`. */
  readonly by: Readonly<Record<SizeGrouping, readonly (SizeChange & { readonly name: string })[]>>;
}

/** Compares a phase in two builds. */
export function compareSizes(before: PhaseSize, after: PhaseSize): SizeDiff {
  checkSize("before", before);
  checkSize("after", after);
  if (before.covers !== after.covers) {
    throw new RangeError(
      `before covers the ${before.covers}, and cannot be compared with the ${after.covers}`,
    );
  }
  const [roomBefore, roomAfter] = [before, after].map(roomOf);
  const rowsOf = (by: SizeGrouping) => {
    const [old, now] = [before, after].map(
      (size) => new Map(groupSize(size, by).map(({ name, bytes }) => [name, bytes])),
    );
    return [...new Set([...old!.keys(), ...now!.keys()])]
      .map((name) => ({ name, ...change(old!.get(name) ?? 0, now!.get(name) ?? 0) }))
      .filter(({ delta }) => delta !== 0)
      .sort((a, b) => Math.abs(b.delta) - Math.abs(a.delta) || compareText(a.name, b.name));
  };
  return {
    phase: after.phase,
    bytes: change(before.bytes, after.bytes),
    bssBytes: change(before.bssBytes, after.bssBytes),
    ...(roomBefore !== undefined &&
      roomAfter !== undefined && { room: change(roomBefore, roomAfter) }),
    by: Object.fromEntries(GROUPINGS.map((by) => [by, rowsOf(by)])) as unknown as SizeDiff["by"],
  };
}

function roomOf({ limits }: PhaseSize): number | undefined {
  return limits.find(({ counts }) => counts !== "bss")?.room;
}

function change(before: number, after: number): SizeChange {
  return { before, after, delta: after - before };
}
