import { compareText } from "@ub/text";
import type { BindingProperty } from "./binding";
import type { Library } from "./library";
import { asMapping, type Schema } from "./schema";
import { standardType } from "./standard-type";
import { findUnknownType, statedType } from "./stated-type";

/** The typed properties of a node that some bindings describe, in the order of their names. */
export function typeProperties(
  library: Library,
  bindings: readonly Schema[],
): Map<string, BindingProperty> {
  const properties = new Map<string, BindingProperty>();
  const mentions = [...mentionsByName(library, bindings)].sort(([a], [b]) => compareText(a, b));
  for (const [name, schemas] of mentions) {
    const parts = schemas.flatMap((schema) => library.expand(schema));
    for (const part of parts) checkType(library, name, part);
    const property = typeProperty(name, parts);
    if (property) properties.set(name, property);
  }
  return properties;
}

function mentionsByName(library: Library, bindings: readonly Schema[]): Map<string, Schema[]> {
  const mentions = new Map<string, Schema[]>();
  for (const { file, keys } of bindings.flatMap((binding) => library.expand(binding))) {
    for (const [name, value] of asMapping(keys.get("properties")) ?? []) {
      if (typeof name !== "string" || name === "compatible" || name === "$nodename") continue;
      // `true` allows a property and says no more; `false` forbids it.
      const schema = value === true ? new Map() : asMapping(value);
      if (schema) mentions.set(name, [...(mentions.get(name) ?? []), { file, keys: schema }]);
    }
  }
  // What a binding forbids outright stays out, though a common schema describes it.
  for (const name of mentions.keys()) {
    const forbids = ({ keys }: Schema) => asMapping(keys.get("properties"))?.get(name) === false;
    if (bindings.every(forbids)) mentions.delete(name);
  }
  return mentions;
}

function typeProperty(name: string, schemas: readonly Schema[]): BindingProperty | undefined {
  if (schemas.some(describesNode)) return undefined;
  const standard = standardType(name);
  const stated = schemas.flatMap((schema) => statedType(schema) ?? []);
  const [first] = stated;
  if (!first) return standard && { ...standard, file: schemas[0]!.file };
  if (stated.some((other) => layoutOf(other) !== layoutOf(first))) return undefined;
  const array = stated.some((property) => property.array);
  // Only the name tells how many arguments follow each phandle.
  const isKnownList = first.type.kind === "phandle" && standard?.type.kind === "phandle";
  return { ...first, array, ...(isKnownList && { type: standard.type }) };
}

function checkType(library: Library, name: string, schema: Schema): void {
  const unknown = findUnknownType(schema);
  if (!unknown) return;
  const { file } = schema;
  const line = library.findLine(file, name, unknown.written);
  library.warn({
    code: "unknown-binding-type",
    place: { file, ...(line && { line }), property: name },
    message: `${unknown.written} is no type of dt-schema, so it is passed over`,
    fix: unknown.fix,
  });
}

/** Child nodes are listed among the properties. */
function describesNode({ keys }: Schema): boolean {
  return keys.get("type") === "object" || keys.has("properties") || keys.has("patternProperties");
}

function layoutOf({ type }: BindingProperty): string | number {
  return type.kind === "integer" ? type.bits : type.kind;
}
