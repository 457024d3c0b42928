export { type LoadDriverIndexOptions, type LoadedDriverIndex, loadDriverIndex } from "./load-index";
export { type FindSourceTreeOptions, findSourceTree, openSourceTree } from "./source-tree";
