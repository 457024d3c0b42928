import type { Diagnostic } from "@ub/diagnostics";
import { joinChunks } from "@ub/text";
import { checkWholeTree } from "../tree/arguments";
import { firstCpuOf } from "../tree/find";
import type { Property, Tree, TreeNode } from "../tree/types";
import { findLosses } from "./losses";
import { findImpliedTables } from "./plugin";
import { References } from "./references";
import { formatNumber, formatValue } from "./value";

/** What {@link formatSource} gives. */
export interface FormattedSource {
  /** The text, in pieces that are made as they are asked for. */
  readonly chunks: Iterable<string>;
  /** Warnings about what source cannot express, such as a space in a name. */
  readonly diagnostics: readonly Diagnostic[];
}

/** How a tree's nodes are written. */
interface Style {
  readonly references: References;
  /** The nodes that compiling makes again. If there are any, the source is a `/plugin/`. */
  readonly implied: readonly TreeNode[];
}

const LINE_WIDTH = 100;
const TAB_WIDTH = 8;

/** Writes a tree as source that compiles back to the same values. */
export function formatSource(tree: Tree): FormattedSource {
  checkWholeTree(tree);
  const references = new References(tree);
  const style = { references, implied: findImpliedTables(tree.root, references) };
  const chunks = {
    [Symbol.iterator]: () => joinChunks(formatTree(tree, style))[Symbol.iterator](),
  };
  return { chunks, diagnostics: findLosses(tree, references.finder.byPhandle, chunks) };
}

function* formatTree(tree: Tree, style: Style): Generator<string> {
  yield style.implied.length > 0 ? "/dts-v1/;\n/plugin/;\n\n" : "/dts-v1/;\n\n";
  if (tree.bootCpu !== firstCpuOf(tree.root)) {
    yield `/* To keep the boot CPU, compile with -b ${tree.bootCpu}. */\n\n`;
  }
  for (const { address, size } of tree.reservations) {
    yield `/memreserve/ ${formatNumber(address)} ${formatNumber(size)};\n`;
  }
  if (tree.reservations.length > 0) yield "\n";
  yield* formatNode(tree.root, "", style);
}

function* formatNode(node: TreeNode, indent: string, style: Style): Generator<string> {
  const labels = (style.references.labels.get(node) ?? []).map((label) => `${label}: `).join("");
  const inner = `${indent}\t`;
  yield `${indent}${labels}${node.parent ? spell(node.name) : "/"} {\n`;
  for (const property of node.properties.values()) {
    const name = spell(property.name);
    if (property.value.length === 0) yield `${inner}${name};\n`;
    else yield* formatProperty(inner, name, partsOf(node, property, style));
  }
  let needsGap = node.properties.size > 0;
  for (const child of node.children.values()) {
    if (style.implied.includes(child)) continue;
    if (needsGap) yield "\n";
    needsGap = true;
    yield* formatNode(child, inner, style);
  }
  yield `${indent}};\n`;
}

function partsOf(
  node: TreeNode,
  property: Property,
  { references, implied }: Style,
): Iterable<string> {
  const path = references.showPath(node, property);
  if (path) return [path];
  // In a plugin each reference makes a fixup, and only there can one be to a label of the base.
  const { finder } = references;
  const cells =
    implied.length > 0
      ? finder.recorded(node, property)
      : finder.find(node, property).cells.map((cell) => ({ ...cell, label: undefined }));
  return formatValue(
    node,
    property,
    cells.map((cell) => references.show(cell)),
  );
}

/** Fills lines with the parts of a value, and lines each up under the first. */
function* formatProperty(indent: string, name: string, parts: Iterable<string>): Generator<string> {
  const lead = `${name} = `;
  const room = LINE_WIDTH - TAB_WIDTH * indent.length - lead.length;
  let margin = indent + lead;
  let line = "";
  for (const part of parts) {
    if (line !== "" && `${line}, ${part};`.length > room) {
      yield `${margin}${line},\n`;
      margin = indent + " ".repeat(lead.length);
      line = "";
    }
    line += line === "" ? part : `, ${part}`;
  }
  yield `${margin}${line};\n`;
}

/**
 * A character that no name may have is written as an escape. Compiling then refuses it, where
 * the character itself, a `;` or a `/`, might be read as something else.
 */
function spell(name: string): string {
  return name.replace(/[^\w,.+*#?@-]/g, (c) => `%${c.charCodeAt(0).toString(16)}`);
}
