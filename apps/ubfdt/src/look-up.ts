import { inputName } from "@ub/cli";
import { DiagnosticError, fail } from "@ub/diagnostics";
import { pathOf, requireNode, type Tree, type TreeNode } from "@ub/fdt";
import { nearestNames } from "@ub/text";

/** The node that a user names, in the tree of an input. */
export function nodeIn(tree: Tree, nodePath: string, input: string): TreeNode {
  try {
    return requireNode(
      tree,
      nodePath.replace(/^&\{(.*)\}$/, (_, inner: string) => inner.replace(/^(?!\/)/, "&")),
    );
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    fail({ ...error.diagnostics[0]!, place: { file: inputName(input) } });
  }
}

export function requireProperty(node: TreeNode, name: string, input: string): void {
  if (node.properties.has(name)) return;
  const [nearest] = nearestNames(name, node.properties.keys(), 1);
  fail({
    code: "unknown-property",
    place: { file: inputName(input), node: pathOf(node) },
    message: `the node has no property '${name}'`,
    fix: nearest ? `did you mean '${nearest}'?` : "'ubfdt get -p' lists those that it has",
  });
}
