import { fail } from "@ub/diagnostics";
import { nearestNames, stringArgument } from "@ub/text";
import { findLabel, findNode, indexLabels } from "./find";
import { listNodes, pathOf } from "./node";
import type { Tree, TreeNode } from "./types";

const CHILDREN_LISTED = 8;

/**
 * As `findNode`, but a label also needs no `&` unless an alias has its name, and a node that is
 * missing is an error, which names the nearest that exists.
 */
export function requireNode(tree: Tree, path: string): TreeNode {
  return (
    findNode(tree, path) ??
    findNode(tree, `&${stringArgument("path", path)}`.replace(/^&(?=[&/])/, "")) ??
    fail({
      code: "unknown-reference",
      message: `the tree has no node '${path}'`,
      fix: adviseOnNode(tree, path),
    })
  );
}

/** What to try in place of a path, alias or label that finds no node. */
export function adviseOnNode(tree: Tree, path: string): string {
  const [start = "", ...names] = path.split("/");
  const top = start === "" ? tree.root : (findNode(tree, start) ?? findLabel(tree, start));
  if (top) return adviseBelow(tree, top, names.filter(Boolean));

  const labels = [...indexLabels(tree).keys()];
  const aliases = [...(tree.root.children.get("aliases")?.properties.keys() ?? [])];
  if (aliases.includes(start)) return `the alias '${start}' is for a node that the tree lacks`;
  const known = [...(start.startsWith("&") ? [] : aliases), ...labels.map((label) => `&${label}`)];
  const near = suggest([...namesakesOf(tree, start), ...nearestNames(start, known)]);
  const unlabelled = "the tree has no labels, which a blob keeps only if it is compiled with -@";
  return near ?? (labels.length === 0 ? unlabelled : "give a full path, an alias or a label");
}

export function adviseOnLabel(tree: Tree, label: string): string | undefined {
  return suggest(nearestNames(label, indexLabels(tree).keys()));
}

function adviseBelow(tree: Tree, top: TreeNode, names: readonly string[]): string {
  const [name = "", ...rest] = names;
  const next = names.length > 0 && findNode(tree, `${pathOf(top)}/${name}`);
  if (next) return adviseBelow(tree, next, rest);
  const children = [...top.children.keys()];
  const sameKind = children.filter((child) => child.split("@")[0] === name.split("@")[0]);
  const near = [...nearestNames(name, children), ...sameKind];
  const paths = near.map((child) => pathOf(top.children.get(child)!));
  const listed = children.slice(0, CHILDREN_LISTED).join(", ") || "no children";
  const more = children.length > CHILDREN_LISTED ? ", ..." : "";
  return (
    suggest([...namesakesOf(tree, names.at(-1) ?? name), ...paths]) ??
    `the nearest that exists is ${pathOf(top)}, which has ${listed}${more}`
  );
}

/** A node often keeps its name when a new version of a tree moves it to another bus. */
function namesakesOf({ root }: Tree, name: string): string[] {
  const namesakes = listNodes(root).filter((node) => node.name === name);
  return namesakes.length === 1 ? namesakes.map(pathOf) : [];
}

function suggest(names: readonly string[]): string | undefined {
  const quoted = [...new Set(names)].slice(0, 3).map((name) => `'${name}'`);
  return quoted.length > 0 ? `did you mean ${quoted.join(" or ")}?` : undefined;
}
