import type { FoundDevice } from "../context";
import type { Member, MemberType, Phandle } from "../model";

/** One property across the devices of one driver. It becomes one member of their struct. */
export interface Column<Owner extends HasNode = HasNode> {
  readonly property: string;
  /** The devices that have the property, in the order of their indexes. */
  readonly uses: readonly Use<Owner>[];
}

type HasNode = Pick<FoundDevice, "node">;

export interface Use<Owner extends HasNode = HasNode> {
  readonly device: Owner;
  readonly value: Uint8Array;
}

export type Element = true | number | string | Phandle;

/** A column, read as one type. */
export interface Reading extends Pick<Member, "type" | "length" | "args"> {
  /** The elements of each use, before padding. */
  readonly rows: readonly (readonly Element[])[];
}

/** The types whose values are read from their bytes alone. */
export type PlainType = Exclude<MemberType, "phandle">;

export function longest(rows: readonly { readonly length: number }[]): number {
  return rows.reduce((most, row) => Math.max(most, row.length), 0);
}

/** Writes a type as `--types` spells it, with its length: `u32[2]`. */
export function formatType({ type, length }: Pick<Member, "type" | "length">): string {
  return length === undefined ? type : `${type}[${length}]`;
}
