import type { PhaseNode } from "../types";
import { lineOf } from "./facts";
import type { Needs } from "./needs";
import type { Effect, Lack, Need } from "./types";

/** A need that the phase does not meet. */
export interface Shortfall {
  readonly need: Need;
  /** The likeliest of the need's targets, and what keeps it from serving. */
  readonly target: PhaseNode;
  readonly lacks: readonly Lack[];
  readonly effect: Effect;
}

/** A need, and the device whose driver has it. None for the boot code. */
export interface Edge {
  readonly user: PhaseNode | undefined;
  readonly need: Need;
}

/** All the needs of a phase as it is: of its boot code, its devices, and those that it binds itself. */
export function listEdges(needs: Needs): Edge[] {
  const boot = needs.ofBoot();
  const chosen = boot.flatMap(({ property, targets }) => (property ? targets : []));
  const isBound = (one: PhaseNode) =>
    one.driver && (one.state === "unreached" || one.state === "disabled");
  const users = [...needs.facts.phase.devices, ...chosen.filter(isBound)];
  return [
    ...boot.map((need) => ({ user: undefined, need })),
    ...users.flatMap((user) =>
      needs
        .ofDevice(user)
        .filter(({ consumer }) => consumer?.kept)
        .map((need) => ({ user, need })),
    ),
  ];
}

export function shortfallOf({ facts }: Needs, need: Need): Shortfall | undefined {
  if (need.targets.some((target) => facts.lacksOf(target, need.wants).length === 0))
    return undefined;
  const target = need.targets[0]!;
  const lacks = facts.lacksOf(target, need.wants);
  const effect = need.effect(lacks[0]!);
  if (!effect) return undefined;
  // A disabled node is as absent from U-Boot proper, so the board is meant to do without it.
  const isMeant = effect.severity !== "error" && lacks.some(({ kind }) => kind === "status");
  return isMeant ? undefined : { need, target, lacks, effect };
}

/** What else would be lacking once these shortfalls were made good, and so on to the end. */
export function followChain(needs: Needs, shortfalls: readonly Shortfall[]): Lack[] {
  const pending = [...shortfalls];
  const visited = new Set<PhaseNode>();
  const further: Lack[] = [];
  const isKnown = (lack: Lack) =>
    [...shortfalls.flatMap(({ lacks }) => lacks), ...further].some((one) => isSameLack(one, lack));
  for (const { target, lacks } of pending) {
    for (const node of lineOf(target)) {
      if (visited.has(node)) continue;
      visited.add(node);
      for (const need of needsOnceIn(needs, node, lacks)) {
        const next = shortfallOf(needs, need);
        if (!next) continue;
        further.push(...next.lacks.filter((lack) => !isKnown(lack)));
        pending.push(next);
      }
    }
  }
  return further;
}

/** A node that comes in brings the needs of its driver, or those that its parent's driver reads from it. */
function needsOnceIn(needs: Needs, node: PhaseNode, lacks: readonly Lack[]): Need[] {
  const hasDriver = (one: PhaseNode) =>
    one.driver ?? lacks.some((lack) => lack.node === one && lack.driver);
  const owner = lineOf(node).find(hasDriver);
  if (!owner || node.state === "device") return [];
  return needs
    .ofDevice(owner)
    .filter(({ consumer }) => consumer === node || (owner === node && consumer?.kept));
}

export function isSameLack(a: Lack, b: Lack): boolean {
  return a.node === b.node && a.kind === b.kind;
}

/** The devices that depend on one, nearest first, along one chain of needs. */
export function dependentsOf(edges: readonly Edge[], device: PhaseNode): PhaseNode[] {
  const chain = [device];
  for (const supplier of chain) {
    const isUser = ({ user, need }: Edge) =>
      user && !chain.includes(user) && need.targets.length === 1 && need.targets[0] === supplier;
    const user = edges.find(isUser)?.user;
    if (user) chain.push(user);
  }
  return chain.slice(1);
}
