import type { Shell } from "./shell";
import { BOARD_INFO } from "./u-boot";

/** From `start` up to, but not including, `end`. */
export interface Span {
  readonly start: bigint;
  readonly end: bigint;
}

const MIB = 1n << 20n;
/** The stack grows down from where it is reported. */
const BELOW_STACK = 2n * MIB;
/** If the stack is not reported, the heap, the trace buffer and more lie below U-Boot. */
const BELOW_U_BOOT = 128n * MIB;

/** The stretches of RAM that `bdinfo` leaves free, in the bank that U-Boot runs from. */
export async function findFreeRam(shell: Shell, traceBuffer: bigint | undefined): Promise<Span[]> {
  const gistOf = (reply: string) =>
    Object.values(BOARD_INFO)
      .flatMap((pattern) => reply.match(pattern) ?? [])
      .join();
  const info = await shell.ask("bdinfo", { gistOf });
  const pairs = (pattern: RegExp) =>
    Array.from(info.matchAll(pattern), ([, a, b]) => [BigInt(`0x${a}`), BigInt(`0x${b}`)] as const);
  const sized = (pattern: RegExp) =>
    pairs(pattern).map(([start, size]) => ({ start, end: start + size }));
  const reserved = [
    ...pairs(BOARD_INFO.reserved).map(([start, last]) => ({ start, end: last + 1n })),
    ...sized(BOARD_INFO.oldReserved),
  ];
  const places = new Map(
    Array.from(info.matchAll(BOARD_INFO.own), ([, name, at]) => [name!, BigInt(`0x${at}`)]),
  );
  const banks = sized(BOARD_INFO.banks).filter(({ start, end }) => end > start);
  const home = places.get("relocaddr");
  // Another bank may not be mapped, or may be out of a 32-bit U-Boot's reach.
  const bank = banks.find((one) => home !== undefined && contains(one, home)) ?? banks[0];
  if (!bank) return [];

  const top = home !== undefined && contains(bank, home) ? home : bank.end;
  const stack = places.get("sp start") ?? reserved.find((one) => contains(one, top - 1n))?.start;
  const lowest = traceBuffer !== undefined && traceBuffer < top ? traceBuffer : top;
  const guess =
    (lowest - bank.start) / 2n < BELOW_U_BOOT ? (lowest - bank.start) / 2n : BELOW_U_BOOT;
  const own = { start: stack === undefined ? lowest - guess : stack - BELOW_STACK, end: bank.end };
  const others = [...places.values()].filter((at) => at > 0n);
  return without(
    [bank],
    [
      own,
      { start: lowest, end: bank.end },
      ...reserved,
      ...others.map((start) => ({ start, end: start + MIB })),
    ],
  );
}

export function without(spans: readonly Span[], taken: readonly Span[]): Span[] {
  const cut = (rest: Span[], { start, end }: Span) =>
    rest
      .flatMap((span) => [
        { start: span.start, end: span.end < start ? span.end : start },
        { start: span.start > end ? span.start : end, end: span.end },
      ])
      .filter((span) => span.end > span.start);
  return taken.filter(({ start, end }) => end > start).reduce(cut, [...spans]);
}

/** The middle of the longest stretch, as firmware and loaded images that are not reported lie at its ends. */
export function placeIn(free: readonly Span[], size: number): bigint | undefined {
  const [longest] = free.toSorted((a, b) => Number(b.end - b.start - (a.end - a.start)));
  const middle = longest && ((longest.start + longest.end - BigInt(size)) / 2n) & -4096n;
  return longest && middle! >= longest.start ? middle : undefined;
}

function contains({ start, end }: Span, address: bigint): boolean {
  return address >= start && address < end;
}
