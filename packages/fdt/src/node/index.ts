export { type LoadedTree, type LoadTreeOptions, loadTree } from "./load";
