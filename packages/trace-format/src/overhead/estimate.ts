import { checkShape } from "@ub/text";
import { CLOCK_MASK, KIND_SHIFT } from "../dump/format";
import { callLists, countCallRecords, type Dump } from "../dump/read";
import { readWords } from "../dump/words";
import { EventKind } from "../events/batch";
import type { Overhead, Trace } from "../trace";

const WINDOWS = 32;
const WINDOW_RECORDS = 1024;
/** A clock of whole microseconds times a shorter step only on average, over this many at least. */
const FEWEST_ALIKE = 16;
const FEWEST_STEPS = 256;
/** The cheapest steps do next to nothing but record. Fewer of them would be the luckiest. */
const CHEAPEST_SHARE = 1 / 3;

/**
 * Estimates what a record costs from a sample of the dump: the mean of the cheapest steps that often
 * lead from one record to the next. It gives nothing if too few steps are frequent.
 */
export function estimateOverhead(trace: Trace): Overhead | undefined {
  checkShape("trace", trace, "a Trace", ["dump", "events"]);
  if (trace.sampling) return undefined;
  const kinds = new Map<number, { count: number; totalUs: number }>();
  sampleSteps(trace.dump, (key, stepUs) => {
    const kind = kinds.get(key) ?? { count: 0, totalUs: 0 };
    if (kind.count++ === 0) kinds.set(key, kind);
    kind.totalUs += stepUs;
  });
  const frequent = [...kinds.values()]
    .filter(({ count }) => count >= FEWEST_ALIKE)
    .sort((a, b) => a.totalUs / a.count - b.totalUs / b.count);
  const steps = frequent.reduce((sum, { count }) => sum + count, 0);
  if (steps < FEWEST_STEPS) return undefined;

  const wanted = steps * CHEAPEST_SHARE;
  let [left, sumUs] = [wanted, 0];
  for (const { count, totalUs } of frequent) {
    const taken = Math.min(left, count);
    sumUs += (taken * totalUs) / count;
    left -= taken;
  }
  return { recordUs: +(sumUs / wanted).toPrecision(3), source: "records" };
}

/** The least that the clock moves by. */
export function measureTickUs(dump: Dump): number {
  let tickUs = Infinity;
  let stillSteps = 0;
  sampleSteps(dump, (_, stepUs) => {
    if (stepUs === 0) stillSteps++;
    else tickUs = Math.min(tickUs, stepUs);
  });
  return stillSteps > 0 && tickUs < Infinity ? tickUs : 1;
}

/** `key` is a hash of the two records' functions and kinds. */
function sampleSteps(dump: Dump, take: (key: number, stepUs: number) => void): void {
  const stride = Math.max(WINDOW_RECORDS, Math.ceil(countCallRecords(dump) / WINDOWS));
  let first = 0;
  for (const list of callLists(dump)) {
    for (; first < list.count; first += stride) {
      const words = readWords(dump, list, first, WINDOW_RECORDS);
      for (let at = 3; at < words.length; at += 3) {
        const from = words[at - 1]! >>> KIND_SHIFT;
        const to = words[at + 2]! >>> KIND_SHIFT;
        const stepUs = (words[at + 2]! & CLOCK_MASK) - (words[at - 1]! & CLOCK_MASK);
        if (from > EventKind.entry || to > EventKind.entry || stepUs < 0) continue;
        const key = Math.imul(2 * words[at - 3]! + from, 0x9e3779b1) ^ (2 * words[at]! + to);
        take(key & 0x3fffffff, stepUs);
      }
    }
    first -= list.count;
  }
}
