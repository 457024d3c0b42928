import type { BindingProperty } from "@ub/dt-bindings";
import type { Context, FoundDevice } from "../context";
import type { TypeOverride } from "../type-overrides";
import type { PlainType } from "./column";

/** What overrides and bindings say about the properties of one driver's devices. */
export interface Declarations {
  readonly overrides: ReadonlyMap<string, TypeOverride>;
  readonly bindings: ReadonlyMap<string, BindingProperty>;
}

/**
 * An override for a compatible string wins over one for all nodes, and a later one over an earlier.
 * Of bindings, that of the earlier, more specific, compatible string wins.
 */
export function findDeclarations(
  context: Context,
  devices: readonly Pick<FoundDevice, "compatibles">[],
): Declarations {
  const compatibles = new Set(devices.flatMap((device) => device.compatibles));
  const all = context.types?.members ?? [];
  const general = all.filter(({ compatible }) => compatible === undefined);
  const specific = all.filter(
    ({ compatible }) => compatible !== undefined && compatibles.has(compatible),
  );
  const described = [...compatibles]
    .reverse()
    .flatMap((compatible) => [...(context.bindings?.get(compatible)?.properties ?? [])]);
  return {
    overrides: new Map([...general, ...specific].map((override) => [override.property, override])),
    bindings: new Map(described),
  };
}

/**
 * A binding's phandles are left to the guess: most of their targets are no devices of the phase.
 */
export function plainTypeOf({ type }: BindingProperty): PlainType | undefined {
  switch (type.kind) {
    case "flag":
      return "bool";
    case "string":
      return "string";
    case "integer":
      return `${type.signed ? "s" : "u"}${type.bits}`;
    case "phandle":
      return undefined;
  }
}
