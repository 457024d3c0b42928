import type { CompiledCode, Driver } from "@ub/driver-scan";
import type { Phase, PhaseTags, Tree, TreeNode } from "@ub/fdt";
import type { BuildConfig, PhaseSettings } from "@ub/kbuild";
import type { PhaseSource } from "./source";

/** One phase of one board: what its build compiles, and what driver model makes of its tree. */
export interface BootPhase {
  readonly name: Phase;
  readonly source: PhaseSource;
  readonly config: BuildConfig;
  readonly settings: PhaseSettings;
  /** The generation of tags that the build honours. */
  readonly tags: PhaseTags;
  /** Whether the phase takes anything from the devicetree. If not, `tree` is empty. */
  readonly hasTree: boolean;
  /** Whether the phase has of-platdata's C in place of a devicetree. */
  readonly usesPlatdata: boolean;
  /** The properties that the build removes from every node. */
  readonly removedProperties: readonly string[];
  readonly wholeTree: Tree;
  /** The whole tree compiled from source, if that is at hand. It gives labels and source lines. */
  readonly sourceTree: Tree | undefined;
  /** The tree after the build has trimmed it. */
  readonly tree: Tree;
  /** The objects that are compiled, such as `drivers/clk/clk-uclass.o`. */
  readonly objects: ReadonlyMap<string, "yes" | "unknown">;
  /** The drivers that are compiled, or may be. */
  readonly drivers: readonly Driver[];
  /** Every node of the whole tree by its path, each parent before its children. */
  readonly nodes: ReadonlyMap<string, PhaseNode>;
  /** The nodes that are bound to a driver. */
  readonly devices: readonly PhaseNode[];
  /** What the phase compiles of a C file; `undefined` if the source has no such file. */
  readonly codeOf: (file: string) => CompiledCode | undefined;
}

/**
 * What becomes of a node in a phase.
 *
 * - `device`: it is bound to its driver.
 * - `data`: it is there and has no compatible string, so other code may read or bind it.
 * - `left-out`: trimming drops it.
 * - `emptied`: trimming keeps it only as a parent, and drops its properties, as before v2024.04.
 * - `disabled`: it is there, but its `status`, or that of a parent, is not `okay`.
 * - `no-driver`: it is there, and no driver of the phase matches it.
 * - `unreached`: it is there and has a driver, but a parent is not bound, so nothing binds it.
 */
export type NodeState =
  "device" | "data" | "left-out" | "emptied" | "disabled" | "no-driver" | "unreached";

/** A node of the whole tree, as one phase sees it. */
export interface PhaseNode {
  readonly path: string;
  /** In the whole tree. */
  readonly node: TreeNode;
  /** In the trimmed tree, if it is kept. */
  readonly kept: TreeNode | undefined;
  readonly parent: PhaseNode | undefined;
  readonly children: readonly PhaseNode[];
  readonly state: NodeState;
  /** Whether its `status` and those of its parents are `okay`. */
  readonly enabled: boolean;
  /** The driver of the phase that matches it, also where it is not bound. */
  readonly driver: Driver | undefined;
}
