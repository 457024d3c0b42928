export { type FindSourceTreeOptions, findSourceTree, openSourceTree } from "@ub/kbuild/node";
export { type LoadDriverIndexOptions, type LoadedDriverIndex, loadDriverIndex } from "./load-index";
