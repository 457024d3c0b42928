import { formatCount } from "./columns";

/** Writes microseconds to three figures, in the unit that suits them: `850 us`, `12.3 ms`, `1.20 s`. */
export function formatDuration(us: number): string {
  if (us < 999.5) return `${+us.toPrecision(3)} us`;
  if (us < 999_500) return `${(us / 1e3).toPrecision(3)} ms`;
  return `${us < 999_500_000 ? (us / 1e6).toPrecision(3) : Math.round(us / 1e6)} s`;
}

/** Writes a fraction as a percentage with one decimal. */
export function formatShare(fraction: number): string {
  return `${(100 * fraction).toFixed(1)}%`;
}

/** Writes a difference with its sign, and its size by `format`. */
export function formatChange(change: number, format: (size: number) => string): string {
  return `${change > 0 ? "+" : change < 0 ? "-" : ""}${format(Math.abs(change))}`;
}

/** `1 byte`, `2,048 bytes`. */
export function countOf(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Such as `20.0 ms -> 15.0 ms (-5.00 ms, -25.0%)`. */
export function describeChange(
  change: Readonly<Record<"before" | "after" | "delta", number>>,
  format: (value: number) => string,
): string {
  const { before, after, delta } = change;
  const share = before > 0 ? `, ${formatChange(delta / before, formatShare)}` : "";
  const size = delta === 0 ? "no change" : formatChange(delta, format) + share;
  return `${format(before)} -> ${format(after)} (${size})`;
}
