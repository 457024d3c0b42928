import type { Diagnostic } from "@ub/diagnostics";
import { joinChunks } from "@ub/text";
import { checkWholeTree } from "../tree/arguments";
import type { Tree, TreeNode } from "../tree/types";
import { findLosses, impliesBootCpu } from "./losses";
import { buildReferences, type References } from "./references";
import { formatNumber, formatValue } from "./value";

/** What {@link formatSource} gives. */
export interface FormattedSource {
  /** The text, in pieces that are made as they are asked for. */
  readonly chunks: Iterable<string>;
  /** Warnings about what source cannot express, such as a space in a name. */
  readonly diagnostics: readonly Diagnostic[];
}

const LINE_WIDTH = 100;
const TAB_WIDTH = 8;

/** Writes a tree as source that compiles back to the same values. */
export function formatSource(tree: Tree): FormattedSource {
  checkWholeTree(tree);
  const references = buildReferences(tree);
  const chunks = {
    [Symbol.iterator]: () => joinChunks(formatTree(tree, references))[Symbol.iterator](),
  };
  return { chunks, diagnostics: findLosses(tree, references, chunks) };
}

function* formatTree(tree: Tree, references: References): Generator<string> {
  yield "/dts-v1/;\n\n";
  if (!impliesBootCpu(tree))
    yield `/* To keep the boot CPU, compile with -b ${tree.bootCpu}. */\n\n`;
  for (const { address, size } of tree.reservations) {
    yield `/memreserve/ ${formatNumber(address)} ${formatNumber(size)};\n`;
  }
  if (tree.reservations.length > 0) yield "\n";
  yield* formatNode(tree.root, "", references);
}

function* formatNode(node: TreeNode, indent: string, references: References): Generator<string> {
  const labels = (references.labels.get(node) ?? []).map((label) => `${label}: `).join("");
  const inner = `${indent}\t`;
  yield `${indent}${labels}${node.parent ? spell(node.name) : "/"} {\n`;
  for (const property of node.properties.values()) {
    const name = spell(property.name);
    if (property.value.length === 0) yield `${inner}${name};\n`;
    else yield* formatProperty(inner, name, formatValue(node, property, references));
  }
  let needsGap = node.properties.size > 0;
  for (const child of node.children.values()) {
    if (needsGap) yield "\n";
    needsGap = true;
    yield* formatNode(child, inner, references);
  }
  yield `${indent}};\n`;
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
