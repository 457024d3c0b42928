export { loadTree } from "./load";
export type { LoadedTree, LoadTreeOptions } from "./options";
