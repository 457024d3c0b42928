import type { Driver } from "@ub/driver-scan";
import type { PhaseNode } from "../types";
import { LABEL } from "../u-boot";
import { stringsOf } from "../values";
import { type Facts, lineOf } from "./facts";

/** How code describes the device that it wants. What is left out is not known, or not asked. */
export interface Search {
  readonly uclass: string;
  readonly position?: number | undefined;
  readonly seq?: number | undefined;
  readonly names?: readonly string[] | undefined;
  readonly labels?: readonly string[] | undefined;
  /** The argument of `U_BOOT_DRIVER()`. */
  readonly driver?: string | undefined;
  /** The constant in the driver's match table. */
  readonly data?: string | undefined;
}

/** The nodes of the whole tree of which any one would answer a search. */
export function findDevices(facts: Facts, search: Search): PhaseNode[] {
  const { uclass, seq, names, labels, driver, data } = search;
  if (!facts.hasUclass(uclass)) return [];
  const enabled = [...facts.phase.nodes.values()].filter((one) => one.enabled);
  if (labels) return enabled.filter((one) => labels.includes(facts.strings(one, LABEL)[0]!));
  if (names) {
    const named = enabled.filter(({ node }) => names.includes(node.name));
    return named.filter(
      (one) => facts.mayBeOf(one, uclass) || !one.node.properties.has("compatible"),
    );
  }
  const aliased = seq === undefined ? undefined : findAliased(facts, uclass, seq);
  if (aliased) return aliased.enabled && facts.mayBeOf(aliased, uclass) ? [aliased] : [];

  const fits = (one: PhaseNode, its: Driver) =>
    its.uclassId === uclass &&
    (driver === undefined || its.name === driver) &&
    (data === undefined || hasData(one, its, data));
  const all = enabled.filter((one) => one.driver && fits(one, one.driver));
  // Where no driver of the uclass is built, a node that was tagged shows which one is meant.
  if (all.length === 0) {
    const tagged = enabled.filter((one) => one.state === "no-driver" && facts.mayBeOf(one, uclass));
    return tagged.filter((one) => fits(one, facts.driverOf(one)!));
  }
  const bound = all.filter(({ state }) => state === "device");
  const position = search.position ?? seq ?? 0;
  if (search.position === undefined && seq === undefined && bound.length > 0) return bound;
  if (position < bound.length) return [bound[position]!];
  const others = all.filter((one) => !bound.includes(one));
  // One more device answers only a search for the next number.
  return position === bound.length ? likeliest(others) : [];
}

/** The nodes that have a driver of a uclass in the phase, grouped by their compatible string. */
export function findKinds(facts: Facts, uclass: string): PhaseNode[][] {
  const kinds = new Map<string | undefined, PhaseNode[]>();
  for (const one of facts.hasUclass(uclass) ? facts.phase.nodes.values() : []) {
    if (!one.enabled || one.driver?.uclassId !== uclass) continue;
    const [kind] = stringsOf(one.node, "compatible");
    kinds.set(kind, [...(kinds.get(kind) ?? []), one]);
  }
  return [...kinds.values()];
}

/** A node that is in already, or whose parents are, is the one that was meant. */
function likeliest(nodes: readonly PhaseNode[]): PhaseNode[] {
  const distance = (one: PhaseNode) => lineOf(one).filter(({ kept }) => !kept).length;
  return nodes.toSorted((a, b) => distance(a) - distance(b));
}

function findAliased(facts: Facts, uclass: string, seq: number): PhaseNode | undefined {
  const { settings, source } = facts.phase;
  if (!settings.option(`CONFIG_${settings.prefix}DM_SEQ_ALIAS`)) return undefined;
  const stem = source.index.uclasses.find(({ uclassId }) => uclassId === uclass)?.name;
  return facts.find(`${stem}${seq}`);
}

function hasData({ node }: PhaseNode, { matches = [] }: Driver, data: string): boolean {
  const compatibles = stringsOf(node, "compatible");
  return matches.some(
    (one) => compatibles.includes(one.compatible) && one.data?.match(/\w+/g)?.at(-1) === data,
  );
}

export function findCompatibles(facts: Facts, compatibles: readonly string[]): PhaseNode[] {
  return [...facts.phase.nodes.values()].filter(
    (one) =>
      one.enabled && stringsOf(one.node, "compatible").some((name) => compatibles.includes(name)),
  );
}

export function findMemory(facts: Facts): PhaseNode[] {
  return facts.phase.nodes.get("/")!.children.filter(({ node }) => /^memory(@|$)/.test(node.name));
}
