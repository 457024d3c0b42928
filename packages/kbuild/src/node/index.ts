export { type FindSourceTreeOptions, findSourceTree, openSourceTree } from "./source-tree";
