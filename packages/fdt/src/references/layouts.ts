import { stringArgument } from "@ub/text";
import { checkNode } from "../tree/arguments";
import type { TreeNode } from "../tree/types";
import { cellOf } from "../tree/values";

/** How a property lists its targets: each entry is a phandle, with cells after it or before. */
export interface ListLayout {
  /** The target's property that counts the arguments, such as `#clock-cells`. */
  readonly cells?: string;
  /** The number of arguments where `cells` is not given, or the target may lack it. */
  readonly count?: number;
  /** The number of cells before each phandle, as in `iommu-map`. */
  readonly before?: number;
  /** Whether the arguments start with an address of the target's `#address-cells`. */
  readonly withAddress?: boolean;
}

type Row = readonly [names: string, layout: ListLayout];

const BY_NAME: readonly Row[] = [
  ["clocks assigned-clocks assigned-clock-parents", { cells: "#clock-cells" }],
  ["interrupts-extended", { cells: "#interrupt-cells" }],
  ["resets", { cells: "#reset-cells" }],
  ["dmas", { cells: "#dma-cells" }],
  ["phys", { cells: "#phy-cells" }],
  ["pwms", { cells: "#pwm-cells" }],
  ["mboxes", { cells: "#mbox-cells" }],
  ["iommus", { cells: "#iommu-cells" }],
  ["hwlocks", { cells: "#hwlock-cells" }],
  ["power-domains", { cells: "#power-domain-cells" }],
  ["performance-domains", { cells: "#performance-domain-cells" }],
  ["io-channels", { cells: "#io-channel-cells" }],
  ["io-backends", { cells: "#io-backend-cells", count: 0 }],
  ["interconnects", { cells: "#interconnect-cells" }],
  ["access-controllers", { cells: "#access-controller-cells" }],
  ["mux-controls", { cells: "#mux-control-cells" }],
  ["mux-states", { cells: "#mux-state-cells" }],
  ["sound-dai", { cells: "#sound-dai-cells" }],
  ["thermal-sensors", { cells: "#thermal-sensor-cells" }],
  ["cooling-device", { cells: "#cooling-cells" }],
  ["trigger-sources", { cells: "#trigger-source-cells" }],
  ["pses", { cells: "#pse-cells" }],
  ["msi-parent", { cells: "#msi-cells", count: 0 }],
  ["nvmem-cells", { cells: "#nvmem-cell-cells", count: 0 }],
  ["gpio-ranges", { count: 3 }],
  ["iommu-map msi-map", { before: 1, count: 2 }],
  ["rockchip,pins", { before: 3 }],
  ["interrupt-parent interrupt-affinity wakeup-parent remote-endpoint", {}],
  ["cpu cpus cpu-idle-states domain-idle-states next-level-cache l2-cache", {}],
  ["operating-points-v2 required-opps trip memory-region shmem nvmem", {}],
  ["phy-handle ethernet sfp mdio-parent-bus i2c-parent i2c-bus ddc-i2c-bus", {}],
  ["backlight mmc-pwrseq monitored-battery power-supplies bitclock-master frame-master", {}],
];

const BY_PATTERN: readonly (readonly [names: RegExp, layout: ListLayout])[] = [
  [/(^|[-,])(?<!\b(nr|num)-)gpios?$/, { cells: "#gpio-cells" }],
  [/-supply$|^pinctrl-\d+$/, {}],
];

/** In these lists an argument may be a phandle too: TI's mailboxes name a channel by its node. */
export const NESTING_LISTS: readonly string[] = ["mboxes"];

/** The properties of these nodes are named after other nodes, whatever they look like. */
const TABLES = ["aliases", "__symbols__", "__fixups__", "__local_fixups__", "__overrides__"];

/**
 * How a property of this node lists other nodes, by the common bindings, or `undefined` if its name
 * is not known as such a list. Most vendors' own properties are not.
 */
export function listLayoutOf(node: TreeNode, name: string): ListLayout | undefined {
  checkNode(node);
  const layout = layoutByName(node, stringArgument("name", name));
  return layout && !isInTable(node) ? { ...layout } : undefined;
}

function layoutByName(node: TreeNode, name: string): ListLayout | undefined {
  // A hog names lines of its parent, with no phandle before them.
  if (name === "gpios" && node.properties.has("gpio-hog")) return undefined;
  if (name === "interrupt-map") return mapLayout(node, "#interrupt-cells", true);
  if (name === "gpio-map") return mapLayout(node, "#gpio-cells", false);
  return LAYOUTS.get(name) ?? BY_PATTERN.find(([names]) => names.test(name))?.[1];
}

const LAYOUTS = /* @__PURE__ */ indexRows(BY_NAME);

function indexRows(rows: readonly Row[]): ReadonlyMap<string, ListLayout> {
  return new Map(rows.flatMap(([names, layout]) => names.split(" ").map((name) => [name, layout])));
}

/** Each entry of a nexus node's map starts with the specifier that it passes on. */
function mapLayout(node: TreeNode, cells: string, withAddress: boolean): ListLayout | undefined {
  const specifier = cellOf(node, cells);
  const address = withAddress ? cellOf(node, "#address-cells") : 0;
  if (specifier === undefined || address === undefined) return undefined;
  return { cells, before: address + specifier, withAddress };
}

function isInTable(node: TreeNode): boolean {
  let top = node;
  while (top.parent?.parent) top = top.parent;
  return TABLES.includes(top.name);
}
