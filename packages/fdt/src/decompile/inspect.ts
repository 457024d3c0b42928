import { checkOptions, stringsArgument } from "@ub/text";
import { checkNode } from "../tree/arguments";
import { pathOf, rootOf } from "../tree/node";
import type { Property, TreeNode } from "../tree/types";
import { cellAt } from "../tree/values";
import { References } from "./references";
import { formatHex, formatValue, guessType } from "./value";

/** A property as plain data. A tree records no types, so `type` is chosen as `formatSource` does. */
export type InspectedProperty = {
  readonly name: string;
  /** The bytes, whatever their type. */
  readonly hex: string;
  /** The value as source writes it; empty for a flag. */
  readonly source: string;
  /** The nodes that it is known to refer to, with where each phandle lies, in bytes. */
  readonly references: readonly { readonly offset: number; readonly path: string }[];
} & (
  | { readonly type: "flag"; readonly value: true }
  | { readonly type: "strings"; readonly value: readonly string[] }
  | { readonly type: "cells" | "bytes"; readonly value: readonly number[] }
);

/** What {@link inspectNode} gives. */
export interface InspectedNode {
  readonly path: string;
  readonly labels: readonly string[];
  readonly properties: readonly InspectedProperty[];
  /** Their names. */
  readonly children: readonly string[];
}

/** Options of {@link inspectNode}. */
export interface InspectNodeOptions {
  /** The names of the properties that are wanted. By default all are. */
  readonly properties?: readonly string[] | undefined;
}

/** Describes a node as data that JSON can hold. Each call makes a pass over the tree. */
export function inspectNode(node: TreeNode, options: InspectNodeOptions = {}): InspectedNode {
  checkNode(node);
  checkOptions(options);
  const names = stringsArgument("properties", options.properties ?? node.properties.keys());
  const references = new References({ root: rootOf(node), reservations: [], bootCpu: 0 });
  const properties = names.flatMap((name) => node.properties.get(name) ?? []);
  return {
    path: pathOf(node),
    labels: references.labels.get(node) ?? [],
    properties: properties.map((property) => inspectProperty(node, property, references)),
    children: [...node.children.keys()],
  };
}

function inspectProperty(
  node: TreeNode,
  property: Property,
  references: References,
): InspectedProperty {
  const { name, value } = property;
  const { cells } = references.finder.find(node, property);
  const shown = cells.map((cell) => references.show(cell));
  const common = {
    hex: formatHex(value),
    source: [...formatValue(node, property, shown)].join(", "),
    references: cells.flatMap(({ offset, node: target }) =>
      target ? { offset, path: pathOf(target) } : [],
    ),
  };
  if (value.length === 0) return { name, type: "flag", value: true, ...common };
  const type = guessType(property, shown);
  if (Array.isArray(type)) return { name, type: "strings", value: type, ...common };
  const numbers =
    type === "bytes"
      ? Array.from(value)
      : Array.from({ length: value.length / 4 }, (_, i) => cellAt(value, 4 * i));
  return { name, type, value: numbers, ...common };
}
