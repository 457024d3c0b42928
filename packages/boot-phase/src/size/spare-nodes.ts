import type { BootPhase, PhaseNode } from "../types";
import { stringsOf } from "../values";
import { LATE_PHANDLES, NO_PHANDLES, SETTINGS_NODES, WALKS_CHILDREN } from "./facts";
import type { Mentions } from "./mentions";

/** A longer list that does not start with a phandle is taken for a table of numbers. */
const MAX_MIXED_CELLS = 16;

/**
 * Finds the nodes that are disabled or have no driver, and that nothing else reaches either: no
 * phandle, path or compatible string, and no parent that goes through its children. Where one goes,
 * all below it goes too. `isUsed` tells the properties that stay, and `bound` has the paths of the
 * of-platdata devices whose drivers are in the image.
 */
export function findSpareNodes(
  phase: BootPhase,
  mentions: Mentions,
  isUsed: (property: string) => boolean,
  bound: ReadonlySet<string>,
): PhaseNode[] {
  const kept = [...phase.nodes.values()].filter((node) => node.kept);
  const chosen = listChosenPaths(phase);
  const isSought = (node: PhaseNode) =>
    phase.usesPlatdata ? bound.has(node.path) : chosen.has(node.path) || isLookedUp(node, mentions);

  const spare = new Set<PhaseNode>();
  for (const node of kept) {
    const { state, parent } = node;
    if (!parent) continue;
    const isIdle = state === "disabled" || state === "no-driver";
    if (
      spare.has(parent) ? state !== "device" : isIdle && !readsChildren(phase, parent, mentions)
    ) {
      spare.add(node);
    }
  }

  const byPhandle = new Map(kept.flatMap((node) => cellsOf(node, "phandle").map((n) => [n, node])));
  const staying = new Set(kept.filter((node) => !spare.has(node) || isSought(node)));
  for (const node of staying) {
    if (node.parent) staying.add(node.parent);
    // The children of a node that is read as data are data too.
    const isData = spare.has(node) && node.state !== "disabled";
    for (const child of isData ? node.children : []) if (child.state === "data") staying.add(child);
    for (const name of node.kept!.properties.keys()) {
      for (const target of isUsed(name) ? targetsOf(node, name, byPhandle) : [])
        staying.add(target);
    }
  }
  return kept.filter(
    (node) =>
      !staying.has(node) &&
      staying.has(node.parent!) &&
      (node.state === "disabled" || node.state === "no-driver"),
  );
}

/** A blob does not mark its phandles, so any cell counts that is not known to be something else. */
function* targetsOf(
  node: PhaseNode,
  name: string,
  byPhandle: ReadonlyMap<number, PhaseNode>,
): Generator<PhaseNode> {
  const cells = NO_PHANDLES.test(name) ? [] : cellsOf(node, name);
  const isTable = cells.length > MAX_MIXED_CELLS && !byPhandle.has(cells[0]!);
  if (isTable && !LATE_PHANDLES.test(name)) return;
  for (let at = 0; at < cells.length; at++) {
    const target = byPhandle.get(cells[at]!);
    if (!target) continue;
    yield target;
    // The arguments in `assigned-clocks` are counted by `#clock-cells`, and so on.
    const count = [...target.kept!.properties.keys()].find(
      (one) => /^#.+-cells$/.test(one) && name.includes(one.slice(1, -"-cells".length)),
    );
    if (count && !name.endsWith("-map")) at += cellsOf(target, count)[0] ?? 0;
  }
}

function isLookedUp(node: PhaseNode, mentions: Mentions): boolean {
  // The compatible string of a disabled device is in its driver's table, which will pass it over.
  const compatibles = node.driver ? [] : stringsOf(node.kept, "compatible");
  const {
    path,
    node: { name },
  } = node;
  const names = [path, name, path.replace(/@[^/]*/g, ""), ...stringsOf(node.kept, "device_type")];
  return [...names, ...compatibles].some(mentions);
}

function readsChildren(phase: BootPhase, parent: PhaseNode, mentions: Mentions): boolean {
  if (phase.usesPlatdata || !parent.parent) return false;
  const { driver } = parent;
  if (parent.state !== "device" || !driver) {
    return isLookedUp(parent, mentions) || readsChildren(phase, parent.parent, mentions);
  }
  const uclass = phase.source.index.uclasses.find(({ uclassId }) => uclassId === driver.uclassId);
  return [driver, uclass].some(
    (one) => one && WALKS_CHILDREN.test(phase.codeOf(one.file)?.code ?? ""),
  );
}

/** The nodes that the settings name, by path or by alias, such as the console. */
function listChosenPaths({ nodes }: BootPhase): Set<string> {
  const aliases = nodes.get("/aliases")?.kept;
  const settings = [...nodes.values()].filter(({ path }) => SETTINGS_NODES.test(path));
  const values = settings.flatMap(({ kept }) =>
    [...(kept?.properties.keys() ?? [])].flatMap((name) => stringsOf(kept, name)),
  );
  const names = ["console", ...values].map((value) => value.split(":")[0]!);
  return new Set([
    ...settings.map(({ path }) => path),
    ...names.flatMap((name) => [name, ...stringsOf(aliases, name)]),
  ]);
}

function cellsOf({ kept }: PhaseNode, name: string): number[] {
  const value = kept?.properties.get(name)?.value;
  if (!value || value.length % 4 !== 0) return [];
  const view = new DataView(value.buffer, value.byteOffset, value.length);
  return Array.from({ length: value.length / 4 }, (_, i) => view.getUint32(4 * i));
}
