import {
  addNode,
  createTree,
  encodeStrings,
  encodeU32s,
  setProperty,
  type Tree,
  type TreeNode,
} from "@ub/fdt";
import fc from "fast-check";

export const SEED = 20260701;

interface Shape {
  readonly properties: readonly (readonly [string, Uint8Array])[];
  readonly children: readonly (readonly [string, Shape])[];
}

const nodeName = fc.stringMatching(/^[a-zA-Z0-9,._+-]{1,6}(@[0-9a-f,]{0,4})?$/);
/** The fixed names are those that decompiling treats in some special way. */
const propertyName = fc.oneof(
  fc.stringMatching(/^[a-cA0-2,._+*#?-]{1,6}$/),
  fc.constantFrom("reg", "ranges", "clocks", "#clock-cells", "#address-cells", "vdd-supply"),
  fc.constantFrom("mac-address", "clock-frequency", "#include", "#if", "__proto__"),
);
const value = fc.oneof(
  fc.uint8Array({ maxLength: 40 }),
  fc.array(fc.nat(4)).map(encodeU32s),
  fc.array(fc.nat(2), { minLength: 1, maxLength: 1 }).map(encodeU32s),
  fc.array(fc.string()).map(encodeStrings),
  fc.array(fc.string({ unit: "binary" })).map(encodeStrings),
  fc.array(fc.stringMatching(/^[07a"\\\n\r\t#]{0,5}$/)).map(encodeStrings),
);

function shapes(depth: number): fc.Arbitrary<Shape> {
  const byName = { selector: ([name]: readonly [string, unknown]) => name, maxLength: 4 };
  return fc.record({
    properties: fc.uniqueArray(fc.tuple(propertyName, value), byName),
    children:
      depth === 0 ? fc.constant([]) : fc.uniqueArray(fc.tuple(nodeName, shapes(depth - 1)), byName),
  });
}

const address = fc.bigInt(0n, 2n ** 64n - 1n);
const region = fc.record({ address, size: address }).filter((r) => r.address + r.size > 0n);

/** Any tree that source can express. Its first nodes have phandles, which small cells then hit. */
export const trees: fc.Arbitrary<Tree> = fc
  .tuple(shapes(3), fc.array(region, { maxLength: 2 }))
  .map(([shape, reservations]) => {
    const tree = createTree();
    let phandle = 0;
    const fill = (node: TreeNode, { properties, children }: Shape) => {
      for (const [name, bytes] of properties) setProperty(node, name, bytes);
      if (++phandle <= 3) setProperty(node, "phandle", encodeU32s([phandle]));
      for (const [name, child] of children) fill(addNode(node, name), child);
    };
    fill(tree.root, shape);
    return { ...tree, reservations };
  });

/** A list with a few of its items replaced, removed or added to, and now and then cut short. */
export function mutationsOf<T>(items: readonly T[], item: fc.Arbitrary<T>): fc.Arbitrary<T[]> {
  // `noBias` spreads the changes over the whole input, not only its ends.
  const position = fc.noBias(fc.nat(items.length - 1));
  const change = fc.tuple(position, fc.nat(1), fc.array(item, { maxLength: 1 }));
  const length = fc.oneof({ arbitrary: fc.constant(undefined), weight: 9 }, position);
  return fc
    .tuple(fc.array(change, { minLength: 1, maxLength: 2 }), length)
    .map(([changes, end]) => {
      const copy = [...items];
      for (const [at, removed, added] of changes) copy.splice(at, removed, ...added);
      return copy.slice(0, end);
    });
}
