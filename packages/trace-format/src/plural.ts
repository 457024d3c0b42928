import { formatCount } from "@ub/text";

/** `1 byte`, `2,048 bytes`. */
export function countOf(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}
