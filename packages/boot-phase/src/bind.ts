import type { CompiledCode, Driver } from "@ub/driver-scan";
import type { TreeNode } from "@ub/fdt";
import type { BootPhase, NodeState, PhaseNode } from "./types";
import { ALWAYS_SCANNED } from "./u-boot";
import { stringsOf } from "./values";

type Build = Omit<BootPhase, "nodes" | "devices">;

/** Goes through the tree as driver model does when it binds devices. */
export function bindNodes(build: Build): Map<string, PhaseNode> {
  const nodes = new Map<string, PhaseNode>();
  const match = driverMatcher(build);

  function visit(node: TreeNode, kept: TreeNode | undefined, parent?: PhaseNode): PhaseNode {
    const path = parent ? `${parent.parent ? parent.path : ""}/${node.name}` : "/";
    const status = stringsOf(node, "status")[0] ?? "okay";
    const enabled = (parent?.enabled ?? true) && (status === "okay" || status === "ok");
    const driver = parent && match(stringsOf(node, "compatible"));
    const children: PhaseNode[] = [];
    const facts = { path, node, kept, parent, children, enabled, driver };
    const one = { ...facts, state: stateOf(facts, build) };
    nodes.set(path, one);
    for (const child of node.children.values()) {
      children.push(visit(child, kept?.children.get(child.name), one));
    }
    return one;
  }

  visit(build.wholeTree.root, build.tree.root);
  return nodes;
}

function stateOf(one: Omit<PhaseNode, "state">, build: Build): NodeState {
  const { node, kept, parent } = one;
  if (!kept) return "left-out";
  if (!parent) return "data";
  const hasLost = (name: string) =>
    !/^(u-boot,dm-|bootph-)/.test(name) && !build.removedProperties.includes(name);
  if (kept.properties.size === 0 && [...node.properties.keys()].some(hasLost)) return "emptied";
  if (!one.enabled) return "disabled";
  if (!kept.properties.has("compatible")) return "data";
  if (!one.driver) return "no-driver";
  return build.usesPlatdata || isScanned(parent) ? "device" : "unreached";
}

/** A device is taken to bind all that is below it, also through nodes that only group others. */
function isScanned(node: PhaseNode): boolean {
  if (node.state === "device" || ALWAYS_SCANNED.includes(node.path)) return true;
  return (
    !node.node.properties.has("compatible") &&
    node.parent?.parent !== undefined &&
    isScanned(node.parent)
  );
}

function driverMatcher(build: Build): (compatibles: readonly string[]) => Driver | undefined {
  const { source, drivers, codeOf } = build;
  const built = new Set(drivers);
  const byTable = (compatible: string) =>
    source
      .driversMatching(compatible)
      // An `#if` may leave an entry out of the table.
      .find(
        (one) => built.has(one) && (codeOf(one.file)?.code.includes(`"${compatible}"`) ?? true),
      );
  const byName = (compatible: string) => {
    const name = compatible.replace(/[-,.]/g, "_");
    const aliased = source.index.aliases.filter(({ alias }) => alias === name);
    const names = [name, ...aliased.map(({ driver }) => driver)];
    return drivers.find((driver) => names.includes(driver.name));
  };
  const find = build.usesPlatdata ? byName : byTable;
  return (compatibles) => {
    for (const compatible of compatibles) {
      const driver = find(compatible);
      if (driver) return driver;
    }
    return undefined;
  };
}

/** Whether no `#if` has left a driver out of its file. */
export function declares(compiled: CompiledCode | undefined, { name }: Driver): boolean {
  return new RegExp(String.raw`U_BOOT_DRIVER\s*\(\s*${name}\s*\)`).test(compiled?.code ?? "");
}
