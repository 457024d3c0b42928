import type { DriverIndex } from "@ub/driver-scan";
import { listNodes, pathOf, placeOf, type Tree, type TreeNode } from "@ub/fdt";
import { booleanOption, checkOptions } from "@ub/text";
import { checkIndex, checkTree } from "../arguments";
import type { Context, FoundDevice } from "../context";
import { listMatches } from "../named-structs";
import { isDisabled, statusOf, tagToAdd } from "../non-device";
import { stringsOf } from "../raw-values";
import { checkTreeSize } from "./check-tree-size";

/** Options of {@link listCompatibles}. */
export interface ListCompatiblesOptions {
  /** Count disabled nodes as devices too. */
  readonly includeDisabled?: boolean | undefined;
  /** For `allStructs`: adds the strings of the drivers whose structs this index lists. */
  readonly index?: DriverIndex | undefined;
}

/** The compatible strings of a tree's devices, each once: those to load bindings for. */
export function listCompatibles(tree: Tree, options: ListCompatiblesOptions = {}): string[] {
  checkTree(tree);
  checkOptions(options);
  const includeDisabled = booleanOption("includeDisabled", options.includeDisabled);
  const nodes = listDeviceNodes(tree, { includeDisabled });
  const { index } = options;
  if (index) checkIndex(index);
  const named = index?.dtdStructs?.flatMap(({ name }) => listMatches(index, name)) ?? [];
  return [...new Set([...nodes.flatMap((node) => stringsOf(node, "compatible")), ...named])];
}

/** The nodes that become devices, in the tree's order. */
export function findDevices(context: Context): FoundDevice[] {
  const nodes = listDeviceNodes(context.tree, context);
  checkTreeSize(nodes);
  if (nodes.length === 0) checkAllTrimmed(context);
  const devices = nodes.map((node) => {
    checkStatus(context, node);
    if (!context.includeDisabled) checkAncestors(context, node);
    return { node, compatibles: readCompatibles(context, node) };
  });
  return context.instantiate ? [{ node: context.tree.root, compatibles: [] }, ...devices] : devices;
}

function listDeviceNodes(tree: Tree, { includeDisabled }: ListCompatiblesOptions): TreeNode[] {
  return listNodes(tree.root).filter(
    (node) =>
      node.parent && node.properties.has("compatible") && (includeDisabled || !isDisabled(node)),
  );
}

/** A board's `.dts` seldom has the tags: U-Boot's build adds them from a file of its own. */
function checkAllTrimmed(context: Context): void {
  if (!context.wholeTree || listDeviceNodes(context.wholeTree, context).length === 0) return;
  context.diagnostics.push({
    code: "all-devices-trimmed",
    severity: "warning",
    message: "no device of the tree is tagged for this phase, so it has none",
    fix: `include the board's -u-boot.dtsi, or add ${tagToAdd(context)} to the nodes that the phase needs`,
  });
}

function readCompatibles(context: Context, node: TreeNode): string[] {
  const compatibles = stringsOf(node, "compatible").filter((compatible) => compatible !== "");
  if (compatibles.length === 0) {
    context.diagnostics.push({
      code: "bad-compatible",
      severity: "error",
      place: placeOf(node, "compatible"),
      message: "the value is empty or is not text, so it names no driver",
      fix: 'write it as compatible = "vendor,device", or remove it',
    });
  }
  return compatibles;
}

function checkStatus(context: Context, node: TreeNode): void {
  const status = statusOf(node);
  if (status === "okay" || status === "disabled") return;
  context.diagnostics.push({
    code: "odd-status",
    severity: "warning",
    place: placeOf(node, "status"),
    message: `"${status}" is not "disabled", so the node becomes a device`,
    fix: 'write "okay" or "disabled"',
  });
}

function checkAncestors(context: Context, node: TreeNode): void {
  let above = node.parent;
  while (above && !isDisabled(above)) above = above.parent;
  if (!above) return;
  context.diagnostics.push({
    code: "disabled-parent",
    severity: "warning",
    place: placeOf(node),
    message: `the node becomes a device although ${pathOf(above)} is disabled`,
    fix: `disable this node too, or enable ${pathOf(above)}`,
  });
}
