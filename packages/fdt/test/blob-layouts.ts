import type { Tree, TreeNode } from "@ub/fdt";

// A second blob writer, which makes the legal layouts that `writeBlob` never does.

type BlockName = "reservations" | "structure" | "strings";

export interface Layout {
  readonly version: 16 | 17;
  readonly order: readonly BlockName[];
  /** A NOP before every token but the first, where libfdt allows none. */
  readonly nops: boolean;
  /** Each name is the ending of a longer string. */
  readonly sharedEndings: boolean;
  /** Stray bytes between the blocks, in the padding, and after the blob. */
  readonly slack: boolean;
}

const ORDERS: BlockName[][] = [
  ["reservations", "structure", "strings"],
  ["reservations", "strings", "structure"],
  ["structure", "reservations", "strings"],
  ["structure", "strings", "reservations"],
  ["strings", "reservations", "structure"],
  ["strings", "structure", "reservations"],
];
const BOTH = [false, true];

export const layouts: Layout[] = ([16, 17] as const).flatMap((version) =>
  ORDERS.flatMap((order) =>
    BOTH.flatMap((nops) =>
      BOTH.flatMap((sharedEndings) =>
        BOTH.map((slack) => ({ version, order, nops, sharedEndings, slack })),
      ),
    ),
  ),
);

export function cells(...numbers: number[]): Buffer {
  const bytes = Buffer.alloc(4 * numbers.length);
  for (const [i, number] of numbers.entries()) bytes.writeUInt32BE(number, 4 * i);
  return bytes;
}

export function layOut(tree: Tree, layout: Layout): Buffer {
  const structure: Uint8Array[] = [];
  let strings = "";
  const token = (...numbers: number[]) =>
    structure.push(cells(...(layout.nops && structure.length > 0 ? [4] : []), ...numbers));
  const data = (bytes: Uint8Array) =>
    structure.push(bytes, Buffer.alloc(-bytes.length & 3, layout.slack ? 0xee : 0));
  const visit = (node: TreeNode) => {
    token(1);
    data(Buffer.from(`${node.name}\0`));
    for (const { name, value } of node.properties.values()) {
      if (layout.sharedEndings) strings += "prefix,";
      token(3, value.length, strings.length);
      strings += `${name}\0`;
      data(value);
    }
    node.children.forEach(visit);
    token(2);
  };
  visit(tree.root);
  token(9);
  return assemble(Buffer.concat(structure), strings, layout, tree);
}

/** Puts a header on a structure block and a strings block, whatever they hold. */
export function assemble(
  structure: Uint8Array,
  strings: string,
  { version, order, slack }: Layout = layouts[0]!,
  { reservations, bootCpu }: Omit<Tree, "root"> = { reservations: [], bootCpu: 0 },
): Buffer {
  const words = reservations.flatMap(({ address, size }) => [address, size]);
  const blocks = {
    reservations: Buffer.from(
      [...words, 0n, 0n].map((n) => n.toString(16).padStart(16, "0")).join(""),
      "hex",
    ),
    structure,
    strings: Buffer.from(strings, "latin1"),
  };
  const at = { reservations: 0, structure: 0, strings: 0 };
  const body: Uint8Array[] = [];
  let size = 40;
  for (const name of order) {
    const gap = Buffer.alloc((-blocks[name].length & 7) + (slack ? 24 : 0), 0xee);
    at[name] = size;
    body.push(blocks[name], gap);
    size += blocks[name].length + gap.length;
  }
  const sizes = [strings.length, version === 17 ? structure.length : 0xeeeeeeee];
  const header = [
    0xd00dfeed,
    size,
    at.structure,
    at.strings,
    at.reservations,
    version,
    16,
    bootCpu,
  ];
  return Buffer.concat([cells(...header, ...sizes), ...body, Buffer.alloc(slack ? 5 : 0, 0xee)]);
}
