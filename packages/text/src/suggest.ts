import { compareText } from "./order";

/** The names that `wanted` is most likely a slip for, best first. */
export function nearestNames(wanted: string, names: Iterable<string>, count = 3): string[] {
  const target = wanted.toLowerCase();
  const limit = Math.max(2, Math.floor(target.length / 3));
  const near: { name: string; distance: number }[] = [];
  for (const name of new Set(names)) {
    const candidate = name.toLowerCase();
    const distance = editDistance(target, candidate, limit);
    if (distance <= limit || (target.length >= 3 && candidate.includes(target))) {
      near.push({ name, distance });
    }
  }
  near.sort(
    (a, b) =>
      a.distance - b.distance || a.name.length - b.name.length || compareText(a.name, b.name),
  );
  return near.slice(0, count).map(({ name }) => name);
}

/** Levenshtein's distance, or `limit + 1` once it is sure to be more than `limit`. */
function editDistance(a: string, b: string, limit: number): number {
  if (Math.abs(a.length - b.length) > limit) return limit + 1;
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    let least = i + 1;
    for (let j = 0; j < b.length; j++) {
      const cost = Math.min(row[j]! + 1, above[j + 1]! + 1, above[j]! + (a[i] === b[j] ? 0 : 1));
      row.push(cost);
      least = Math.min(least, cost);
    }
    if (least > limit) return limit + 1;
    above = row;
  }
  return Math.min(above[b.length]!, limit + 1);
}
