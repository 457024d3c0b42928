import { type Bootstage, checkBootstage } from "./bootstage";

/** One time in two boots. */
export interface TimeChange {
  readonly before: number;
  readonly after: number;
  /** `after - before`. */
  readonly delta: number;
}

/** One mark in two boots. */
export interface MarkChange {
  readonly name: string;
  /** Its time in the earlier boot, if that has it. */
  readonly beforeUs?: number | undefined;
  /** Its time in the later boot, if that has it. */
  readonly afterUs?: number | undefined;
  /** If both have it: the time since the last mark that both have, so a new mark saves nothing. */
  readonly elapsedUs?: TimeChange | undefined;
}

/** What changed between two boots. It is its own JSON form, and `checkGrowth` takes it. */
export interface BootstageDiff {
  readonly version: 1;
  readonly totalUs: TimeChange;
  /** In the later boot's order. */
  readonly marks: readonly MarkChange[];
  /** In a boot that lacks one, its time is 0. */
  readonly accumulated: readonly { readonly name: string; readonly totalUs: TimeChange }[];
  /** Why the totals may not cover the same work. It is there only if there is a reason. */
  readonly doubts?: readonly { readonly message: string; readonly fix: string }[] | undefined;
}

/** Compares two boots. Marks are matched by name, and those that share a name by their order. */
export function buildBootstageDiff(before: Bootstage, after: Bootstage): BootstageDiff {
  checkBootstage("before", before);
  checkBootstage("after", after);
  const [old, current] = [byKey(before.marks), byKey(after.marks)];
  const [oldUs, currentUs] = [sinceShared(old, current), sinceShared(current, old)];
  const marks = mergeKeys(old, current).map((key): MarkChange => {
    const [a, b] = [old.get(key), current.get(key)];
    return {
      name: (b ?? a)!.name,
      ...(a && { beforeUs: a.timeUs }),
      ...(b && { afterUs: b.timeUs }),
      ...(a && b && { elapsedUs: change(oldUs.get(key), currentUs.get(key)) }),
    };
  });
  const [oldSums, sums] = [byKey(before.accumulated), byKey(after.accumulated)];
  const accumulated = mergeKeys(oldSums, sums).map((key) => {
    const [a, b] = [oldSums.get(key), sums.get(key)];
    return { name: (b ?? a)!.name, totalUs: change(a?.totalUs, b?.totalUs) };
  });
  const doubts = findDoubts(before, after);
  const totalUs = change(before.totalUs, after.totalUs);
  return { version: 1, totalUs, marks, accumulated, ...(doubts.length > 0 && { doubts }) };
}

function change(before = 0, after = 0): TimeChange {
  return { before, after, delta: after - before };
}

function byKey<Item extends { name: string }>(items: readonly Item[]): Map<string, Item> {
  const seen = new Map<string, number>();
  return new Map(
    items.map((item) => {
      seen.set(item.name, (seen.get(item.name) ?? 0) + 1);
      return [`${seen.get(item.name)} ${item.name}`, item];
    }),
  );
}

/** The later keys in order. One that is gone follows the key that it used to follow. */
function mergeKeys(old: Map<string, unknown>, current: Map<string, unknown>): string[] {
  let gone: string[] = [];
  const followers = new Map([["", gone]]);
  for (const key of old.keys()) {
    if (current.has(key)) {
      gone = [];
      followers.set(key, gone);
    } else gone.push(key);
  }
  return ["", ...current.keys()].flatMap((key) => [key, ...(followers.get(key) ?? [])]).slice(1);
}

function sinceShared(
  marks: Map<string, { elapsedUs: number }>,
  other: Map<string, unknown>,
): Map<string, number> {
  const times = new Map<string, number>();
  let sumUs = 0;
  for (const [key, { elapsedUs }] of marks) {
    sumUs += elapsedUs;
    times.set(key, sumUs);
    if (other.has(key)) sumUs = 0;
  }
  return times;
}

function findDoubts(before: Bootstage, after: Bootstage): { message: string; fix: string }[] {
  const doubts = Object.entries({ earlier: before, later: after })
    .filter(([, boot]) => boot.incomplete)
    .map(([side]) => ({ message: `the ${side} boot lacks records`, fix: "save them again" }));
  const [oldEnd, end] = [before, after].map(({ marks }) => marks.at(-1)?.name);
  if (oldEnd !== end) {
    doubts.push({
      message: `the later boot ends at ${end} and the earlier one at ${oldEnd}`,
      fix: "give --to a mark that both have",
    });
  }
  if (after.totalUs === 0) {
    doubts.push({ message: "the later boot's clock stood still", fix: "check the board's timer" });
  }
  return doubts;
}

export function isDiff(value: Bootstage | BootstageDiff): value is BootstageDiff {
  return typeof value.totalUs === "object";
}
