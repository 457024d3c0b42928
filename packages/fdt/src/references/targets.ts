import { fail } from "@ub/diagnostics";
import {
  booleanOption,
  checkOptions,
  checkShape,
  countOf,
  numberOption,
  stringArgument,
} from "@ub/text";
import { indexPhandles } from "../tree/find";
import { pathOf, placeOf, rootOf } from "../tree/node";
import type { TreeNode } from "../tree/types";
import { cellAt, cellOf, readBytes } from "../tree/values";
import { type ListLayout, listLayoutOf } from "./layouts";

/** One entry of a list such as `clocks`. */
export interface Target {
  /** None for an empty slot, whose phandle is 0. */
  readonly node: TreeNode | undefined;
  readonly phandle: number;
  /** The cells after the phandle. */
  readonly args: readonly number[];
  /** Where the phandle lies in the value, in bytes. */
  readonly offset: number;
}

/** Why a list cannot be read to its end. */
export interface ListProblem {
  /**
   * `not-cells`: the value is not whole cells. `no-target`: no node has the phandle. `no-count`: the
   * target lacks the property that counts its arguments. `cut-short`: the value ends inside an entry.
   */
  readonly kind: "not-cells" | "no-target" | "no-count" | "cut-short";
  readonly message: string;
  /** The entry at which reading stopped, with all the cells after its phandle as `args`. */
  readonly entry: Target | undefined;
}

/** What {@link scanTargets} gives. */
export interface TargetList {
  /** The entries before the problem, if there is one. */
  readonly targets: readonly Target[];
  readonly problem: ListProblem | undefined;
}

/** Options for {@link readTargets} and {@link scanTargets}. */
export interface ReadTargetsOptions {
  /** From `buildPhandleIndex`. Without it, each call makes a pass over the tree. */
  readonly phandles?: Pick<ReadonlyMap<number, TreeNode>, "get"> | undefined;
  /** By default that of `listLayoutOf`, and for a name that it does not know, bare phandles. */
  readonly layout?: ListLayout | undefined;
}

/**
 * A list such as `clocks`, as targets with their arguments, or `undefined` if the node lacks it. It
 * throws if the list cannot be read to its end.
 */
export function readTargets(
  node: TreeNode,
  name: string,
  options: ReadTargetsOptions = {},
): readonly Target[] | undefined {
  const list = scanTargets(node, name, options);
  if (!list?.problem) return list?.targets;
  fail({
    code: "wrong-value",
    place: placeOf(node, name),
    message: list.problem.message,
    fix: "correct the list or its target in the devicetree source, or give the list's layout",
  });
}

/** As `readTargets`, for a tree that may be trimmed or wrong: it reads all it can, and says why not more. */
export function scanTargets(
  node: TreeNode,
  name: string,
  options: ReadTargetsOptions = {},
): TargetList | undefined {
  const value = readBytes(node, name);
  checkOptions(options);
  if (options.phandles != null) {
    checkShape("phandles", options.phandles, "a Map from buildPhandleIndex", ["get"]);
  }
  if (options.layout != null) checkLayout(options.layout);
  if (value === undefined) return undefined;
  const layout = options.layout ?? listLayoutOf(node, name) ?? {};
  return splitList(value, layout, options.phandles ?? indexPhandles(rootOf(node)));
}

function checkLayout(layout: ListLayout): void {
  checkOptions(layout, "layout");
  if (layout.cells != null) stringArgument("layout.cells", layout.cells);
  numberOption("layout.count", layout.count, { least: 0, whole: true });
  numberOption("layout.before", layout.before, { least: 0, whole: true });
  booleanOption("layout.withAddress", layout.withAddress);
}

export function splitList(
  value: Uint8Array,
  layout: ListLayout,
  phandles: NonNullable<ReadTargetsOptions["phandles"]>,
): TargetList {
  const targets: Target[] = [];
  const stop = (kind: ListProblem["kind"], message: string, entry?: Target) => ({
    targets,
    problem: { kind, message, entry },
  });
  if (value.length % 4 !== 0) {
    return stop("not-cells", `found ${countOf(value.length, "byte")}, not whole cells`);
  }
  for (let at = 0; at < value.length; ) {
    const offset = at + 4 * (layout.before ?? 0);
    if (offset >= value.length) return stop("cut-short", "the last entry ends before its phandle");
    const phandle = cellAt(value, offset);
    const node = phandle === 0 ? undefined : phandles.get(phandle);
    const left = (value.length - offset) / 4 - 1;
    const entry = (count: number): Target => {
      const args = Array.from({ length: count }, (_, i) => cellAt(value, offset + 4 + 4 * i));
      return { node, phandle, args, offset };
    };
    if (!node && phandle !== 0) {
      return stop("no-target", `no node has the phandle 0x${phandle.toString(16)}`, entry(left));
    }
    const count = countArguments(node, layout);
    if (count === undefined) {
      const message = `it refers to ${pathOf(node!)}, which has no ${layout.cells} of one cell to count the arguments`;
      return stop("no-count", message, entry(left));
    }
    if (count > left) {
      const message = `${node ? pathOf(node) : "an empty slot"} takes ${countOf(count, "argument")}, but the list has ${countOf(left, "cell")} after its phandle`;
      return stop("cut-short", message, entry(left));
    }
    targets.push(entry(count));
    at = offset + 4 + 4 * count;
  }
  return { targets, problem: undefined };
}

function countArguments(target: TreeNode | undefined, layout: ListLayout): number | undefined {
  if (layout.cells == null) return layout.count ?? 0;
  if (!target) return 0;
  const count = cellOf(target, layout.cells) ?? layout.count ?? undefined;
  const address = layout.withAddress ? (cellOf(target, "#address-cells") ?? 0) : 0;
  return count === undefined ? undefined : address + count;
}
