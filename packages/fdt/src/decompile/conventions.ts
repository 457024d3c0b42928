import type { TreeNode } from "../tree/types";
import { cellAt, readBytes } from "../tree/values";

// What the name of a property says about its value, by the common bindings. This only steers how
// a value is shown: a wrong guess compiles back to the same bytes.

const QUANTITY =
  /^#|(^|-)(frequency|rates|speed|width|hz|microvolt|microamp|microwatt|ohms|[mnpu]s)$|^ngpios$/;
const OTHER_NUMBER = /^(reg|ranges|dma-ranges|interrupts|phandle|linux,phandle)$/;
const TEXT = /-names?$|^(compatible|label|model)$/;
const BYTES = /(^|-)mac-address$/;

const PLAIN_PHANDLES =
  /-supply$|^pinctrl-\d+$|^(interrupt-parent|remote-endpoint|phy-handle|memory-region|next-level-cache|operating-points-v2|cpu-idle-states|interrupt-affinity|nvmem-cells|cpu|trip)$/;

/** The property in which the provider counts the cells that follow its phandle. */
const ARGUMENT_COUNTS: readonly (readonly [name: RegExp, count: string])[] = [
  [/^(clocks|assigned-clocks|assigned-clock-parents)$/, "#clock-cells"],
  [/(^|[-,])(?<!nr-)gpios?$/, "#gpio-cells"],
  [/^interrupts-extended$/, "#interrupt-cells"],
  [/^resets$/, "#reset-cells"],
  [/^dmas$/, "#dma-cells"],
  [/^phys$/, "#phy-cells"],
  [/^pwms$/, "#pwm-cells"],
  [/^mboxes$/, "#mbox-cells"],
  [/^iommus$/, "#iommu-cells"],
  [/^power-domains$/, "#power-domain-cells"],
  [/^io-channels$/, "#io-channel-cells"],
  [/^interconnects$/, "#interconnect-cells"],
  [/^sound-dai$/, "#sound-dai-cells"],
  [/^thermal-sensors$/, "#thermal-sensor-cells"],
  [/^cooling-device$/, "#cooling-cells"],
];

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

/**
 * If a property is a list of phandles, returns a function that tells how many cells follow the
 * phandle of a provider, or `undefined` if that node provides no such thing.
 */
export function argumentCounter(
  name: string,
): ((provider: TreeNode) => number | undefined) | undefined {
  if (PLAIN_PHANDLES.test(name)) return () => 0;
  const count = ARGUMENT_COUNTS.find(([pattern]) => pattern.test(name))?.[1];
  return count === undefined ? undefined : (provider) => cellOf(provider, count);
}

/** The cells in each entry of `reg` or `ranges`; 0 for any other property. */
export function entryWidth(node: TreeNode, name: string): number {
  const address = (bus: TreeNode | undefined) => (bus && cellOf(bus, "#address-cells")) ?? 2;
  const size = (bus: TreeNode | undefined) => (bus && cellOf(bus, "#size-cells")) ?? 1;
  if (name === "reg") return address(node.parent) + size(node.parent);
  const isRanges = name === "ranges" || name === "dma-ranges";
  return isRanges ? address(node) + address(node.parent) + size(node) : 0;
}

function cellOf(node: TreeNode, name: string): number | undefined {
  const value = readBytes(node, name);
  return value?.length === 4 ? cellAt(value, 0) : undefined;
}
