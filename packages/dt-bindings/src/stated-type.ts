import type { BindingProperty, PropertyType } from "./binding";
import { asList, type Schema, subschemas } from "./schema";

const TYPE_REFERENCE = /types\.yaml#?\/definitions\/(?:non-unique-)?([a-z]+)(8|16|32|64)?(-\w+)?$/;

/** The type that one schema gives its property, by naming it or by listing strings. */
export function statedType(schema: Schema): BindingProperty | undefined {
  const { file, keys } = schema;
  if (keys.get("type") === "boolean") return { type: { kind: "flag" }, array: false, file };
  const reference = keys.get("$ref");
  const [, name, bits, list] =
    (typeof reference === "string" && TYPE_REFERENCE.exec(reference)) || [];
  const type = namedType(name, bits);
  if (type) return { type, array: list !== undefined, file };
  if (listsStrings(schema)) return { type: { kind: "string" }, array: false, file };
  const items = subschemas(schema, "items", "contains");
  return items.some(listsStrings) ? { type: { kind: "string" }, array: true, file } : undefined;
}

function namedType(name: string | undefined, bits: string | undefined): PropertyType | undefined {
  if (name === "flag" || name === "string" || name === "phandle") return { kind: name };
  if (bits === undefined) return undefined;
  return { kind: "integer", bits: Number(bits) as 8 | 16 | 32 | 64, signed: name === "int" };
}

function listsStrings({ keys }: Schema): boolean {
  const values = ["const", "enum", "pattern"].flatMap((key) => asList(keys.get(key)));
  return values.length > 0 && values.every((value) => typeof value === "string");
}
