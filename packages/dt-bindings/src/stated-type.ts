import { nearestNames } from "@ub/text";
import type { BindingProperty, PropertyType } from "./binding";
import { asList, type Schema, subschemas } from "./schema";

const TYPE_REFERENCE = /types\.yaml#?\/definitions\/(.*)/;
const INTEGER = /^(u?)int(8|16|32|64)(-array|-matrix)?$/;

/** The types of dt-schema's `types.yaml` that are not integers, and whether each is a list. */
const OTHER_TYPES = new Map<string, readonly ["flag" | "string" | "phandle", boolean]>([
  ["flag", ["flag", false]],
  ["string", ["string", false]],
  ["string-array", ["string", true]],
  ["non-unique-string-array", ["string", true]],
  ["phandle", ["phandle", false]],
  ["phandle-array", ["phandle", true]],
]);
/** Names in that file, today or earlier, that do not say how a whole value is laid out. */
const WITHOUT_LAYOUT = ["address", "cell"];
const JSON_TYPES = ["array", "boolean", "integer", "null", "number", "object", "string"];

/** A type that a schema names and dt-schema does not have. */
export interface UnknownType {
  readonly written: string;
  readonly fix: string;
}

/** The type that one schema gives its property, by naming it or by listing strings. */
export function statedType(schema: Schema): BindingProperty | undefined {
  const { file, keys } = schema;
  if (keys.get("type") === "boolean") return { type: { kind: "flag" }, array: false, file };
  const named = namedType(TYPE_REFERENCE.exec(referenceOf(schema))?.[1] ?? "");
  if (named) return { ...named, file };
  if (listsStrings(schema)) return { type: { kind: "string" }, array: false, file };
  const items = subschemas(schema, "items", "contains");
  return items.some(listsStrings) ? { type: { kind: "string" }, array: true, file } : undefined;
}

export function findUnknownType(schema: Schema): UnknownType | undefined {
  const type = schema.keys.get("type");
  if (typeof type === "string" && !JSON_TYPES.includes(type)) {
    return { written: type, fix: suggestType(type) };
  }
  const reference = referenceOf(schema);
  if (!/(?:^|\/)types?\.ya?ml/.test(reference)) return undefined;
  const name = TYPE_REFERENCE.exec(reference)?.[1] ?? "";
  if (WITHOUT_LAYOUT.includes(name) || namedType(name)) return undefined;
  return { written: reference, fix: suggestType(reference.split(/[#/]/).at(-1)!) };
}

function suggestType(name: string): string {
  const integers = [8, 16, 32, 64]
    .flatMap((bits) => [`uint${bits}`, `int${bits}`])
    .flatMap((one) => [one, `${one}-array`, `${one}-matrix`]);
  const known = [...integers, ...OTHER_TYPES.keys()];
  const meant = name.replace(/^bool(?:ean)?$/, "flag").replace(/^u(?=\d)/, "uint");
  const near = known.includes(meant) ? meant : nearestNames(meant, known)[0];
  const reference = `$ref: /schemas/types.yaml#/definitions/${near ?? "uint32"}`;
  return near ? `write ${reference}` : `name one of dt-schema's types, as in ${reference}`;
}

function referenceOf({ keys }: Schema): string {
  const reference = keys.get("$ref");
  return typeof reference === "string" ? reference : "";
}

function namedType(name: string): { type: PropertyType; array: boolean } | undefined {
  const other = OTHER_TYPES.get(name);
  if (other) return { type: { kind: other[0] }, array: other[1] };
  const [, unsigned, bits, list] = INTEGER.exec(name) ?? [];
  if (bits === undefined) return undefined;
  return {
    type: { kind: "integer", bits: Number(bits) as 8 | 16 | 32 | 64, signed: !unsigned },
    array: list !== undefined,
  };
}

function listsStrings({ keys }: Schema): boolean {
  const values = ["const", "enum", "pattern"].flatMap((key) => asList(keys.get(key)));
  return values.length > 0 && values.every((value) => typeof value === "string");
}
