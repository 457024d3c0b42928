import type { Column } from "./tables";

// What samples cannot tell. In memory these figures are 0, and no output shows them.
const CALL_FIELDS = /^(calls(Before|After|Delta)?|meanUs|longestUs)$/;
const CALL_TITLES = ["Calls", "Mean us", "Longest us"];

export function keysWithoutCalls<Key extends string>(keys: readonly Key[]): Key[] {
  return keys.filter((key) => !CALL_FIELDS.test(key));
}

export function columnsWithoutCalls<Row>(columns: readonly Column<Row>[]): Column<Row>[] {
  return columns.filter(([title]) => !CALL_TITLES.includes(title));
}

/** A copy of plain data, with no figures of calls at any depth. */
export function dataWithoutCalls(value: object): object {
  return JSON.parse(
    JSON.stringify(value, (key, item) => (CALL_FIELDS.test(key) ? undefined : item)),
  );
}

/** Puts back, in the parsed JSON of samples and in its rows, the fields that were left out. */
export function withZeroCalls(json: unknown, zeros: object): unknown {
  if (typeof json !== "object" || json === null || !("sampling" in json)) return json;
  const fill = (row: unknown) => (typeof row === "object" ? { ...zeros, ...row } : row);
  const fields = Object.entries(json).map(([key, value]) => [
    key,
    Array.isArray(value) ? value.map(fill) : value,
  ]);
  return fill(Object.fromEntries(fields));
}
