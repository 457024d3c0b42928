import type { DtdMember } from "@ub/driver-scan";
import type { TreeNode } from "@ub/fdt";
import { toMemberName, toPropertyName } from "../c-names";
import type { Context } from "../context";
import type { Member } from "../model";
import type { Declarations } from "./declared";
import type { Targets } from "./phandles";
import { readColumn } from "./read-column";
import { declaredShape, fitUnset, guessShape } from "./unset-type";

/** Where the type of a member that no device sets can come from. */
export interface TypeSources {
  /** The driver's nodes in the whole tree, devices or not. */
  readonly nodes: readonly TreeNode[];
  readonly targets: Targets;
  readonly declarations: Declarations;
}

/** Makes the member that a driver reads and no device sets: from the tree, a declaration or its name. */
export function buildUnsetMember(context: Context, sources: TypeSources, read: DtdMember): Member {
  const property = findProperty(sources, read);
  const { added, origin, ...shape } = findType(context, sources, property, read);
  const fitted = fitUnset(context, property, shape, read);
  const pointerSized = added === "name" && fitted.type === "u32" && read.holdsAddress;
  return {
    name: read.name,
    property,
    ...fitted,
    origin,
    added,
    ...(pointerSized && { pointerSized }),
  };
}

function findType(
  context: Context,
  { nodes, targets, declarations }: TypeSources,
  property: string,
  read: DtdMember,
) {
  const uses = nodes.flatMap((node) => {
    const value = node.properties.get(property)?.value;
    return value ? { device: { node }, value } : [];
  });
  if (uses.length > 0) {
    // These values reach no C, so nothing can be wrong with them.
    const quiet = { ...context, diagnostics: [] };
    const { rows, ...shape } = readColumn(quiet, targets, declarations, { property, uses });
    return { ...shape, added: "tree" } as const;
  }
  const declared = declaredShape(declarations, property, read);
  if (declared) return { ...declared, added: "declaration" } as const;
  return { ...guessShape(context, property, read), origin: "guess", added: "name" } as const;
}

function findProperty({ nodes, declarations }: TypeSources, read: DtdMember): string {
  const known = [
    ...nodes.flatMap((node) => [...node.properties.keys()]),
    ...declarations.overrides.keys(),
    ...declarations.bindings.keys(),
  ];
  const property = known.find((name) => toMemberName(name) === read.name);
  return property ?? read.property ?? toPropertyName(read.name);
}
