import { parse } from "yaml";

/** A YAML mapping, as every schema is. */
export type Mapping = ReadonlyMap<unknown, unknown>;

/** A schema and the file that holds it, which its references start from. */
export interface Schema {
  readonly file: string;
  readonly keys: Mapping;
}

/** A lone `-` in a list in brackets. YAML forbids it, but dt-schema's parser takes it as text. */
const LONE_DASH = /(?<=[[,]\s{0,200})-(?=\s*[,\]])/g;

/** Throws if the text is not YAML. */
export function parseMapping(text: string): Mapping | undefined {
  const options = { mapAsMap: true, uniqueKeys: false, logLevel: "error" } as const;
  try {
    return asMapping(parse(text, options));
  } catch {
    return asMapping(parse(text.replace(LONE_DASH, '"-"'), options));
  }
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
