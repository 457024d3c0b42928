// What a JavaScript caller gives most often by mistake is the result that holds the thing wanted,
// such as `{ tree, diagnostics }` for a tree.
import { checkShape } from "@ub/text";

export function checkTree(tree: unknown, name = "tree"): void {
  checkShape(name, tree, "a Tree", ["root"]);
}

export function checkIndex(index: unknown): void {
  checkShape("index", index, "a DriverIndex", ["drivers", "aliases", "uclasses"]);
}

export function checkModel(model: unknown): void {
  checkShape("model", model, "a Model", ["devices", "structs", "uclasses"]);
}

export function checkMap(name: string, value: unknown, maker: string): void {
  checkShape(name, value, `the Map from ${maker}`, ["get", "has"]);
}
