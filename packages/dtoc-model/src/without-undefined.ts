type WithoutUndefined<T> = { [K in keyof T as undefined extends T[K] ? never : K]: T[K] } & {
  [K in keyof T as undefined extends T[K] ? K : never]?: Exclude<T[K], undefined>;
};

/** Leaves out the fields that are `undefined`, as JSON would, so a model equals its saved copy. */
export function withoutUndefined<T extends object>(record: T): WithoutUndefined<T> {
  const kept: Record<string, unknown> = {};
  for (const key in record) {
    if (record[key] !== undefined) kept[key] = record[key];
  }
  return kept as WithoutUndefined<T>;
}
