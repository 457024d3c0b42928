import { pathOf, placeOf, type TreeNode } from "@ub/fdt";
import { countOf } from "@ub/text";
import type { Context } from "../context";
import { lacksCellCounts } from "../passes/link-parents";
import { cellOf, decodeNumbers, formatU64 } from "../raw-values";
import { type Column, longest, type Reading, type Use } from "./column";

/** The cells of one node's `reg`, and how many of them make an address and a size. */
interface Reg {
  readonly node: TreeNode;
  readonly cells: readonly number[];
  readonly addressCells: number;
  readonly sizeCells: number;
}

/**
 * Reads `reg` as its cells, or as 64-bit pairs of address and size if any node needs more than one.
 */
export function readRegs(context: Context, column: Column): Reading {
  const regs = column.uses.map((use) => splitReg(context, use));
  const wide = regs.some((reg) => reg && (reg.addressCells > 1 || reg.sizeCells > 1));
  const rows = regs.map((reg) => (reg && (wide ? toPairs(context, reg) : reg.cells)) ?? []);
  return { type: wide ? "u64" : "u32", length: longest(rows), rows };
}

function splitReg(context: Context, { device: { node }, value }: Use): Reg | undefined {
  // That is reported as a missing parent, which is the cause.
  if (lacksCellCounts(node)) return undefined;
  const parent = node.parent ?? node;
  const count = (name: string) => (node.parent?.properties.has(name) ? cellOf(parent, name) : 2);
  const addressCells = count("#address-cells");
  const sizeCells = count("#size-cells");
  const refuse = (message: string, fix: string) => {
    const place = placeOf(node, "reg");
    context.diagnostics.push({ code: "bad-reg", severity: "error", place, message, fix });
    return undefined;
  };
  if (addressCells === undefined || sizeCells === undefined) {
    const name = addressCells === undefined ? "#address-cells" : "#size-cells";
    return refuse(`${name} of ${pathOf(parent)} is not one cell`, `write it as ${name} = <1>`);
  }
  const cells = decodeNumbers(value, 4);
  if (cells?.length && cells.length % (addressCells + sizeCells) === 0) {
    return { node, cells, addressCells, sizeCells };
  }
  const found = cells ? countOf(cells.length, "cell") : countOf(value.length, "byte");
  return refuse(
    `found ${found}, but each entry has #address-cells + #size-cells = ${addressCells} + ${sizeCells} cells`,
    `correct reg, or those counts in ${pathOf(parent)}, where each is 2 if absent`,
  );
}

function toPairs(context: Context, { node, cells, addressCells, sizeCells }: Reg): string[] {
  const fields: number[][] = [];
  for (let at = 0; at < cells.length; at += addressCells + sizeCells) {
    const sizeAt = at + addressCells;
    fields.push(cells.slice(at, sizeAt), cells.slice(sizeAt, sizeAt + sizeCells));
  }
  if (fields.some((field) => field.length > 2 && field.slice(1).some((cell) => cell !== 0))) {
    context.diagnostics.push({
      code: "dropped-reg-cells",
      severity: "warning",
      place: placeOf(node, "reg"),
      message:
        "only the first cell of an address or size of more than two is kept, and the others are not 0",
      fix: "if the driver needs them, set the type of reg to u32 with --types",
    });
  }
  return fields.map((field) => {
    const [first = 0, second = 0] = field;
    return formatU64(field.length === 2 ? (BigInt(first) << 32n) | BigInt(second) : BigInt(first));
  });
}
