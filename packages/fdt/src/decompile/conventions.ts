import type { TreeNode } from "../tree/types";
import { cellOf } from "../tree/values";

// What the name of a property says about its value, by the common bindings. It steers how a
// value is shown, where a wrong guess compiles back to the same bytes, and keeps a comparison from
// taking a plain number for a phandle.

const QUANTITY =
  /^#|(^|-)(frequency|rates|speed|width|hz|microvolt|microamp|microwatt|ohms|[mnpu]s)$|^ngpios$/;
const OTHER_NUMBER = /^(reg|ranges|dma-ranges|interrupts|phandle|linux,phandle)$/;
const TEXT = /-names?$|^(compatible|label|model)$/;
const BYTES = /(^|-)mac-address$/;

/** Whether a property counts or measures something, and reads best in decimal. */
export function isQuantity(name: string): boolean {
  return QUANTITY.test(name);
}

/** Whether a property is a number, even if its bytes happen to spell a word. */
export function isNumber(name: string): boolean {
  return isQuantity(name) || OTHER_NUMBER.test(name);
}

export function isText(name: string): boolean {
  return TEXT.test(name);
}

export function isByteString(name: string): boolean {
  return BYTES.test(name);
}

/** The cells in each entry of `reg` or `ranges`; 0 for any other property. */
export function entryWidth(node: TreeNode, name: string): number {
  const address = (bus: TreeNode | undefined) => (bus && cellOf(bus, "#address-cells")) ?? 2;
  const size = (bus: TreeNode | undefined) => (bus && cellOf(bus, "#size-cells")) ?? 1;
  if (name === "reg") return address(node.parent) + size(node.parent);
  const isRanges = name === "ranges" || name === "dma-ranges";
  return isRanges ? address(node) + address(node.parent) + size(node) : 0;
}
