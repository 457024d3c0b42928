import type { ElfSection, ElfSymbol } from "@ub/symbols";
import type { PartKind } from "./types";

/** A stretch of a section, by offset. */
export interface Piece {
  readonly start: number;
  readonly end: number;
  readonly kind: PartKind;
  readonly name: string;
  readonly symbol?: ElfSymbol;
  /** What it says, if it is a string. */
  readonly text?: string;
}

export const PADDING = "(padding)";
export const STRINGS = "(strings)";
export const UNNAMED = "(unnamed)";

/** Code is aligned with no-ops, and only a gap shorter than this is taken for them. */
const MAX_NO_OPS = 4;

/** Cuts a whole section into its symbols and what lies between them. The BSS has no `bytes`. */
export function cutSection(
  section: ElfSection,
  symbols: readonly ElfSymbol[],
  bytes: Uint8Array | undefined,
): Piece[] {
  const { kind } = section;
  const length = bytes?.length ?? section.size;
  const marks = symbols
    // A label in data is the linker script's; one in code is a routine written in assembly.
    .filter(({ size }) => size > 0 || kind === "code")
    .map((symbol) => ({ ...symbol, symbol, start: Number(symbol.address - section.address) }))
    .filter(({ start }) => start >= 0 && start < length)
    .sort((a, b) => a.start - b.start || b.size - a.size || rank(a.name) - rank(b.name));

  const pieces: Piece[] = [];
  let at = 0;
  const fillTo = (end: number) => {
    if (end > at) for (const piece of cutGap(kind, bytes, at, end)) pieces.push(piece);
    at = Math.max(at, end);
  };
  for (const [i, { name, size, start, symbol }] of marks.entries()) {
    if (start < at) continue;
    fillTo(start);
    let next = i + 1;
    while (marks[next]?.start === start) next++;
    at = Math.min(length, size > 0 ? start + size : (marks[next]?.start ?? length));
    pieces.push({ start, end: at, kind, name: plainName(name), symbol });
  }
  fillTo(length);
  return pieces;
}

/** Of several names for one place, the programmer's is better than the compiler's or the linker's. */
function rank(name: string): number {
  return (name.includes(".") ? 2 : 0) + (name.startsWith("__") ? 1 : 0);
}

/** The compiler's copies of a function, such as `probe.isra.0`, count as that function. */
function plainName(name: string): string {
  return name.replace(/(?<=.)\..*/s, "");
}

function* cutGap(
  kind: PartKind,
  bytes: Uint8Array | undefined,
  from: number,
  end: number,
): Generator<Piece> {
  if (!bytes || (kind === "code" && end - from < MAX_NO_OPS)) {
    yield { start: from, end, kind: bytes ? "padding" : kind, name: PADDING };
    return;
  }
  let start = from;
  const other = (to: number): Piece =>
    bytes.subarray(start, to).some((byte) => byte !== 0)
      ? { start, end: to, kind, name: UNNAMED }
      : { start, end: to, kind: "padding", name: PADDING };
  if (kind !== "code") {
    const decoder = new TextDecoder();
    for (let at = from, run = from; at < end; at++) {
      if (isPrintable(bytes[at]!)) continue;
      // Inside a table, a letter and a zero are more likely a number.
      const isString = bytes[at] === 0 && at - run >= (run === start ? 1 : 3);
      if (isString) {
        if (run > start) yield other(run);
        const text = decoder.decode(bytes.subarray(run, at));
        // Some compilers align each string.
        while (at + 1 < end && bytes[at + 1] === 0 && (at + 1) % 8 !== 0) at++;
        start = at + 1;
        yield { start: run, end: start, kind, name: STRINGS, text };
      }
      run = at + 1;
    }
  }
  if (end > start) yield other(end);
}

function isPrintable(byte: number): boolean {
  return (byte >= 0x20 && byte < 0x7f) || (byte >= 7 && byte <= 13) || byte === 0x1b;
}
