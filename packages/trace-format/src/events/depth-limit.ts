import { KIND_SHIFT, TEXT_BASE_RECORD } from "../dump/format";
import { callLists, type Dump } from "../dump/read";
import { readWordRuns } from "../dump/words";
import { EventKind } from "./batch";

// The recorder before v2023.04 kept an entry made at its depth limit, but not the exit. The limit
// is not in the dump, and it may change at a text-base record, where early tracing hands over.

const HIGHEST_LIMIT = 255;
const SLOT_MASK = 511;
const MAX_STRETCHES = 16;
/** A guess is given up once it has this many more misfits than the best one. */
const LOST_BY = 32;
/** Guesses that the records never tell apart must not cost time without end. */
const MAX_STEPS = 50_000_000;

/** Follows the recorder's depth on one guess at its limit, and counts the exits that don't fit. */
class Guess {
  misfits = 0;
  depth = 0;
  /** The function that was entered at each depth, or -1. */
  private slots = new Int32Array(SLOT_MASK + 1).fill(-1);

  constructor(readonly limit: number) {}

  withLimit(limit: number): Guess {
    const { misfits, depth, slots } = this;
    return Object.assign(new Guess(limit), { misfits, depth, slots: slots.slice() });
  }

  step(kind: number, func: number): void {
    if (kind === EventKind.entry) {
      if (this.depth < this.limit) this.slots[this.depth++ & SLOT_MASK] = func;
    } else if (this.slots[--this.depth & SLOT_MASK] !== func) {
      this.misfits++;
    }
  }
}

/** Tries every limit at once. A guess is made when the records first reach its depth. */
class Contest {
  private guesses: Guess[];
  private nextLimit: number;
  private steps = 0;

  constructor(private readonly unlimited: Guess) {
    this.guesses = [unlimited];
    this.nextLimit = Math.max(1, unlimited.depth);
  }

  step(kind: number, func: number): void {
    const reached = kind === EventKind.entry && this.unlimited.depth === this.nextLimit;
    if (reached && this.nextLimit <= HIGHEST_LIMIT && this.guesses[0] === this.unlimited) {
      this.guesses.splice(1, 0, this.unlimited.withLimit(this.nextLimit++));
    }
    for (const guess of this.guesses) guess.step(kind, func);
    this.steps += this.guesses.length;
    if (this.guesses.length === 1 || kind === EventKind.entry) return;
    const bar = this.winner().misfits + LOST_BY;
    if (this.guesses.some(({ misfits }) => misfits > bar)) {
      this.guesses = this.guesses.filter(({ misfits }) => misfits <= bar);
    }
  }

  /** Of equal guesses the first wins, which is the highest limit and so repairs the least. */
  winner(): Guess {
    return this.guesses.reduce((best, guess) => (guess.misfits < best.misfits ? guess : best));
  }

  settleIfCostly(): void {
    if (this.steps > MAX_STEPS && this.guesses.length > 1) {
      this.guesses = [this.winner()];
      this.nextLimit = HIGHEST_LIMIT + 1;
    }
  }
}

/** The limit before the first text-base record and after each; infinite where none shows. */
export function inferDepthLimits(dump: Dump): number[] {
  const limits: number[] = [];
  let contest = new Contest(new Guess(Number.POSITIVE_INFINITY));
  for (const list of callLists(dump)) {
    for (const words of readWordRuns(dump, list)) {
      for (let at = 0; at < words.length; at += 3) {
        const kind = words[at + 2]! >>> KIND_SHIFT;
        if (kind <= EventKind.entry) contest.step(kind, words[at]!);
        if (kind !== TEXT_BASE_RECORD || limits.length === MAX_STRETCHES) continue;
        limits.push(contest.winner().limit);
        contest = new Contest(contest.winner().withLimit(Number.POSITIVE_INFINITY));
      }
      contest.settleIfCostly();
    }
  }
  return [...limits, contest.winner().limit];
}

/** Follows the old recorder's depth through a pass, to tell which entries have no exit. */
export class DepthLimit {
  private depth = 0;
  private stretch = 0;

  constructor(private readonly limits: readonly number[]) {}

  /** Takes the kind of each record in turn. Returns whether it is an entry made at the limit. */
  step(kind: number): boolean {
    if (kind === EventKind.entry) {
      if (this.depth >= this.limits[this.stretch]!) return true;
      this.depth++;
    } else if (kind === EventKind.exit) {
      this.depth--;
    } else if (kind === TEXT_BASE_RECORD && this.stretch < this.limits.length - 1) {
      this.stretch++;
    }
    return false;
  }
}
