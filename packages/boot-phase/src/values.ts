import type { TreeNode } from "@ub/fdt";

const UTF8 = new TextDecoder();

/** The strings of a property as U-Boot takes them: a value of another shape is no error. */
export function stringsOf(node: TreeNode | undefined, property: string): string[] {
  const value = node?.properties.get(property)?.value;
  if (!value?.length) return [];
  return UTF8.decode(value.at(-1) === 0 ? value.subarray(0, -1) : value).split("\0");
}
