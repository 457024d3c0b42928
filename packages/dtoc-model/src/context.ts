import type { Diagnostic } from "@ub/diagnostics";
import type { Driver, DriverIndex, Uclass } from "@ub/driver-scan";
import type { Bindings } from "@ub/dt-bindings";
import type { Phase, PhaseTags, Tree, TreeNode } from "@ub/fdt";
import { tagsInUse } from "@ub/kbuild";
import { booleanOption, checkOptions, choiceArgument } from "@ub/text";
import { checkIndex, checkMap, checkTree } from "./arguments";
import type { DriverMatch } from "./model";
import { type TypeOverrides, typesArgument } from "./type-overrides";

/** Options of {@link buildModel}. */
export interface BuildModelOptions {
  /** Chooses among drivers by `DM_PHASE()`, and among the `bootph-*` tags that fixes name. */
  readonly phase?: Phase | undefined;
  /** Make the devices at build time, for `OF_PLATDATA_INST`. The index must have its structs. */
  readonly instantiate?: boolean | undefined;
  /** Make devices of disabled nodes too. */
  readonly includeDisabled?: boolean | undefined;
  /** Give each struct the names of its nodes' other compatible strings as aliases. */
  readonly compatDefines?: boolean | undefined;
  /** The tree before it was trimmed to the phase. With it, a diagnostic can name a trimmed node. */
  readonly wholeTree?: Tree | undefined;
  /** Types that take the place of guesses and of bindings. */
  readonly types?: TypeOverrides | undefined;
  /** Bindings whose types take the place of guesses. See {@link listCompatibles}. */
  readonly bindings?: Bindings | undefined;
  /** The tags that the tree was trimmed by, for fixes to name. By default, the source tree's. */
  readonly tags?: PhaseTags | undefined;
  /** Only warn of a source tree that is too old to compile the C, for a model to be looked at. */
  readonly allowOldSource?: boolean | undefined;
  /**
   * Have every `dtd_` struct that the source names, with every member that it reads. The index must
   * have its `dtdStructs`.
   */
  readonly allStructs?: boolean | undefined;
  /**
   * Decide only the structs, and leave the model without devices. A fault in a value or a driver is
   * then none, so any tree will do: a whole one, or an empty one.
   */
  readonly structsOnly?: boolean | undefined;
}

/** What every pass reads, and where it leaves what it finds on the way. */
export interface Context extends BuildModelOptions {
  readonly tree: Tree;
  readonly index: DriverIndex;
  readonly diagnostics: Diagnostic[];
  /** The source files that a decision rested on. */
  readonly sources: Set<string>;
}

/** Checks the arguments of {@link buildModel}, and starts its context. */
export function createContext(tree: Tree, index: DriverIndex, options: BuildModelOptions): Context {
  checkTree(tree);
  checkIndex(index);
  checkOptions(options);
  const { phase, wholeTree, types, bindings } = options;
  const tags = options.tags ?? tagsInUse(index.layout ?? {});
  if (wholeTree) checkTree(wholeTree, "wholeTree");
  if (bindings)
    checkMap("bindings", bindings, "the bindings field of loadBindings or buildBindings");
  return {
    tree,
    index,
    phase: phase ? choiceArgument("phase", phase, ["spl", "tpl", "vpl"]) : undefined,
    instantiate: booleanOption("instantiate", options.instantiate),
    includeDisabled: booleanOption("includeDisabled", options.includeDisabled),
    compatDefines: booleanOption("compatDefines", options.compatDefines),
    allowOldSource: booleanOption("allowOldSource", options.allowOldSource),
    allStructs: booleanOption("allStructs", options.allStructs),
    structsOnly: booleanOption("structsOnly", options.structsOnly),
    tags: tags && choiceArgument("tags", tags, ["new", "old", "both"]),
    wholeTree,
    types: types && typesArgument(types),
    bindings,
    diagnostics: [],
    sources: new Set(),
  };
}

/** A node that becomes a device. Each of the first passes adds to what is known of it. */
export interface FoundDevice {
  readonly node: TreeNode;
  readonly compatibles: readonly string[];
}

export interface MatchedDevice extends FoundDevice {
  readonly driverName: string;
  readonly match: DriverMatch;
  /** Absent if the source has no usable driver of that name. */
  readonly driver: Driver | undefined;
}

export interface ClassifiedDevice extends MatchedDevice {
  readonly uclass: Uclass | undefined;
}

export interface NamedDevice extends ClassifiedDevice {
  readonly name: string;
  readonly index: number;
}

/** The devices by node, in the order of their indexes. */
export type Devices = ReadonlyMap<TreeNode, NamedDevice>;
