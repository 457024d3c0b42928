export {
  type BoardTreeFiles,
  type BuildFolder,
  findBoardTree,
  openBuildFolder,
} from "./build-folder";
export { type FindSourceTreeOptions, findSourceTree, openSourceTree } from "./source-tree";
