import { parse } from "yaml";

/** A YAML mapping, as every schema is. */
export type Mapping = ReadonlyMap<unknown, unknown>;

/** A schema and the file that holds it, which its references start from. */
export interface Schema {
  readonly file: string;
  readonly keys: Mapping;
}

/** Throws if the text is not YAML. */
export function parseMapping(text: string): Mapping | undefined {
  return asMapping(parse(text, { mapAsMap: true, uniqueKeys: false, logLevel: "error" }));
}

// Bindings are written by hand, so whatever has not the expected shape is passed over.

export function asMapping(value: unknown): Mapping | undefined {
  return value instanceof Map ? value : undefined;
}

/** The items of a list, or a lone value as the only item. */
export function asList(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : value === undefined ? [] : [value];
}

/** The schemas under some keys of a schema. */
export function subschemas({ file, keys }: Schema, ...names: string[]): Schema[] {
  return names
    .flatMap((name) => asList(keys.get(name)))
    .flatMap((value) => (value instanceof Map ? [{ file, keys: value }] : []));
}
