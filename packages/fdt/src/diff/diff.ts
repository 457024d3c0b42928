import type { Diagnostic } from "@ub/diagnostics";
import { booleanOption, checkOptions, countOf, stringsArgument } from "@ub/text";
import { formatNumber } from "../decompile/value";
import { FIXUPS, LOCAL_FIXUPS } from "../overlay/tables";
import { ReferenceFinder } from "../references/finder";
import { checkWholeTree } from "../tree/arguments";
import { pathOf } from "../tree/node";
import type { Tree, TreeNode } from "../tree/types";
import { compareValues, Side } from "./values";

/** One way in which two trees differ. */
export interface Difference {
  readonly kind: "added" | "removed" | "changed";
  readonly subject: "node" | "property" | "reservation" | "boot-cpu";
  /** Of the node, or of the property's node. */
  readonly path?: string;
  readonly property?: string;
  /** The old value as source writes it, with each reference as a path. A flag's is empty. */
  readonly before?: string;
  readonly after?: string;
}

/** Options of {@link diffTrees}. */
export interface DiffTreesOptions {
  /** Names of properties, and full paths of nodes, that do not count. */
  readonly ignore?: readonly string[] | undefined;
  /** Compare as numbers the cells that are not known to be phandles, and assume nothing. */
  readonly strict?: boolean | undefined;
}

/** What {@link diffTrees} gives. */
export interface TreeDiff {
  /** Node by node. A node that is added or removed is followed by all that is in it. */
  readonly differences: readonly Difference[];
  /** A note of the properties that were assumed to hold phandles, if any were. */
  readonly diagnostics: readonly Diagnostic[];
}

const NAMES_LISTED = 8;

/** Compares two trees by meaning: order and the numbers of phandles do not count. */
export function diffTrees(before: Tree, after: Tree, options: DiffTreesOptions = {}): TreeDiff {
  checkWholeTree(before, "before");
  checkWholeTree(after, "after");
  checkOptions(options);
  const ignore = stringsArgument("ignore", options.ignore).map((one) =>
    one.replace(/(?<=.)\/$/, ""),
  );
  // The first four only record which cells are references, and what they lead to.
  const ignored = new Set([
    "phandle",
    "linux,phandle",
    `/${FIXUPS}`,
    `/${LOCAL_FIXUPS}`,
    ...ignore,
  ]);
  const assume = !booleanOption("strict", options.strict);
  const oldFinder = new ReferenceFinder(before.root);
  const newFinder = new ReferenceFinder(after.root);
  const differences = diffHeaders(before, after);
  const assumed = new Set<string>();

  const compare = (a: TreeNode | undefined, b: TreeNode | undefined) => {
    const path = pathOf((a ?? b)!);
    if (ignored.has(path)) return;
    if (!a || !b) differences.push({ kind: kindOf(a, b), subject: "node", path });
    for (const property of namesIn(a?.properties, b?.properties)) {
      if (ignored.has(property)) continue;
      const [one, other] = [sideOf(oldFinder, a, property), sideOf(newFinder, b, property)];
      const verdict = one && other ? compareValues(one, other, assume) : "changed";
      if (verdict === "assumed") assumed.add(property);
      if (verdict !== "changed") continue;
      const values = {
        ...(one && { before: one.format() }),
        ...(other && { after: other.format() }),
      };
      differences.push({
        kind: kindOf(one, other),
        subject: "property",
        path,
        property,
        ...values,
      });
    }
    for (const name of namesIn(a?.children, b?.children)) {
      compare(a?.children.get(name), b?.children.get(name));
    }
  };
  compare(before.root, after.root);
  return { differences, diagnostics: assumed.size > 0 ? [noteAssumed([...assumed])] : [] };
}

function diffHeaders(before: Tree, after: Tree): Difference[] {
  const [old, now] = [before, after].map(
    ({ reservations }) =>
      new Set(
        reservations.map(({ address, size }) => `${formatNumber(address)} ${formatNumber(size)}`),
      ),
  ) as [Set<string>, Set<string>];
  const differences: Difference[] = [];
  for (const region of new Set([...old, ...now])) {
    if (!now.has(region))
      differences.push({ kind: "removed", subject: "reservation", before: region });
    if (!old.has(region))
      differences.push({ kind: "added", subject: "reservation", after: region });
  }
  if (before.bootCpu !== after.bootCpu) {
    const values = { before: formatNumber(before.bootCpu), after: formatNumber(after.bootCpu) };
    differences.push({ kind: "changed", subject: "boot-cpu", ...values });
  }
  return differences;
}

function sideOf(
  finder: ReferenceFinder,
  node: TreeNode | undefined,
  name: string,
): Side | undefined {
  const property = node?.properties.get(name);
  return property && new Side(finder, node!, property);
}

function namesIn(...members: (ReadonlyMap<string, unknown> | undefined)[]): Set<string> {
  return new Set(members.flatMap((one) => [...(one?.keys() ?? [])]));
}

function kindOf(before: unknown, after: unknown): Difference["kind"] {
  return !before ? "added" : !after ? "removed" : "changed";
}

function noteAssumed(names: readonly string[]): Diagnostic {
  const listed = names.slice(0, NAMES_LISTED).join(", ");
  const more =
    names.length > NAMES_LISTED ? ` and ${countOf(names.length - NAMES_LISTED, "other")}` : "";
  return {
    code: "phandles-assumed",
    severity: "note",
    message: `numbers that differ are taken for renumbered phandles, as they lead to the same nodes, in ${listed}${more}`,
    fix: "compare the sources to be sure, or give --strict to see these as changes",
  };
}
