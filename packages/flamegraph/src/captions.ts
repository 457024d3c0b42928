import { formatChange, formatCount, formatDuration, formatShare } from "@ub/text";
import type { Frame } from "./layout";

/** What the words of a graph depend on. */
export interface Subject {
  readonly unit: string;
  readonly inverted: boolean;
  readonly compared: boolean;
  /** Whether the callers of some thin frames are left out. */
  readonly cut: boolean;
  readonly root: Frame;
}

/** The line under the title: the total, and how to read the picture. */
export function subtitle(subject: Subject, caption: string): string {
  const { unit, inverted, compared, cut, root } = subject;
  const total = compared ? comparison(root, unit) : `${amount(root.total, unit)} in all`;
  const reading = inverted
    ? `Below each function are its callers${cut ? ", but for some of those too thin to see" : ""}.`
    : "Each function stands on its caller.";
  return `${total}. ${caption || reading}${compared ? " Widths hold the larger of the two runs." : ""}`;
}

/** The figures in a frame's tooltip. */
export function details(frame: Frame, { unit, compared, root }: Subject): string {
  if (compared) return comparison(frame, unit);
  return `${amount(frame.total, unit)} (${formatShare(frame.total / root.total)})`;
}

/** What follows them, where the frame's own weight means something. */
export function ownDetails({ depth, self }: Frame, { unit, inverted, compared }: Subject): string {
  return compared || inverted || depth === 0 ? "" : `, self ${amount(self, unit)}`;
}

function comparison({ total, totalBefore }: Frame, unit: string): string {
  const change = formatChange(total - totalBefore, (size) => amount(size, unit));
  const ratio = totalBefore > 0 ? formatChange(total / totalBefore - 1, formatShare) : "new";
  return `${amount(totalBefore, unit)} → ${amount(total, unit)} (${change}, ${ratio})`;
}

function amount(weight: number, unit: string): string {
  if (unit === "us") return formatDuration(weight);
  const number = weight >= 1000 ? formatCount(Math.round(weight)) : `${+weight.toPrecision(4)}`;
  return `${number} ${weight === 1 ? unit.replace(/^(call|sample|byte)s$/, "$1") : unit}`;
}
