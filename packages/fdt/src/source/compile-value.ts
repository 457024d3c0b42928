import { type Diagnostic, failOnErrors } from "@ub/diagnostics";
import { checkOptions, stringArgument } from "@ub/text";
import { isOverlay } from "../overlay/tables";
import { adviseOnNode } from "../tree/advice";
import { checkNode, fileArgument } from "../tree/arguments";
import { checkName } from "../tree/edit";
import { encodeStrings, encodeU32s } from "../tree/encode";
import { descend, indexLabels } from "../tree/find";
import { pathOf, rootOf } from "../tree/node";
import { PhandleCounter } from "../tree/phandles";
import type { EditableNode, Tree, TreeNode } from "../tree/types";
import { BytePool } from "./byte-pool";
import { accessArgument, type CompileSourceOptions } from "./compile";
import { plainValue, type Value, type ValueReference } from "./draft";
import { Problems } from "./problems";
import { Scanner } from "./scanner";
import { ValueParser } from "./value";

/** Options of {@link compileProperty}, for its diagnostics and for `/incbin/`. */
export type CompilePropertyOptions = Omit<CompileSourceOptions, "symbols">;

/**
 * Sets a property to a value as source writes it, such as `<&osc 1>, "fast"`; empty text makes a
 * flag. A node that it refers to gets a phandle if it has none. Returns the warnings.
 */
export function compileProperty(
  node: TreeNode,
  name: string,
  source: string,
  options: CompilePropertyOptions = {},
): readonly Diagnostic[] {
  checkNode(node);
  checkName(node, name);
  checkOptions(options);
  const problems = new Problems();
  const text = stringArgument("source", source);
  const scanner = new Scanner(text, fileArgument(options.file), accessArgument(options), problems);
  const { bytes, references } = parseWholeValue(scanner);
  const tree = { root: rootOf(node), reservations: [], bootCpu: 0 };
  const targets = findTargets(tree, references, problems);
  failOnErrors(problems.list);

  const pool = new BytePool();
  const phandleOffsets: number[] = [];
  let counter: PhandleCounter | undefined;
  let copied = 0;
  for (const [i, { kind, offset }] of references.entries()) {
    pool.addBytes(bytes.subarray(copied, offset));
    copied = kind === "path" ? offset : offset + 4;
    if (kind === "path") {
      pool.addBytes(encodeStrings([pathOf(targets[i]!)]));
    } else {
      counter ??= new PhandleCounter(tree.root);
      phandleOffsets.push(pool.length);
      pool.addBytes(encodeU32s([counter.of(targets[i]!)]));
    }
  }
  pool.addBytes(bytes.subarray(copied));
  const property = { name, value: pool.finish(), place: undefined };
  (node as EditableNode).properties.set(name, counter ? { ...property, phandleOffsets } : property);
  return problems.list;
}

function parseWholeValue(scanner: Scanner): Value {
  if (scanner.peek() === undefined) return plainValue(new Uint8Array());
  const value = new ValueParser(scanner).parse();
  scanner.accept(";");
  if (scanner.peek() !== undefined) scanner.unexpected("',' or the end of the value");
  return value;
}

function findTargets(
  tree: Tree,
  references: readonly ValueReference[],
  problems: Problems,
): (TreeNode | undefined)[] {
  if (references.length === 0) return [];
  const labels = indexLabels(tree);
  const needsFixups = isOverlay(tree.root);
  return references.map(({ target, place }) => {
    const [label, ...names] = target.split("/");
    const node = descend(label ? labels.get(label) : tree.root, names);
    const refuse = (message: string, fix: string) =>
      problems.error({ code: "unknown-reference", place, message, fix });
    if (needsFixups) {
      refuse("a reference in an overlay needs a fixup", "write it in the overlay's source");
    } else if (!node) {
      const path = label ? `&${target}` : target;
      refuse(`the tree has no node '${path}'`, adviseOnNode(tree, path));
    }
    return node;
  });
}
