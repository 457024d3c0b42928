import { CLOCK_MASK } from "../dump/format";

const STRIDE = 64;
/** No processor writes this many strides of records in a microsecond. */
const FEWEST_STRIDES = 4;
/** A clock that moves on by this much after standing still is coarse, and has lost no time. */
const TICK_US = 1000;

/** Looks at every 64th record for a clock that stands still. */
export class Stalls {
  private stamp = -1;
  /** The lengths, in strides, of the present run of equal stamps and of the two longest before it. */
  private run = 0;
  private longest = 0;
  private second = 0;
  private longestEndedInTick = false;

  /** Takes the records in the first `end` words, which follow `first` others. */
  sample(words: Int32Array, end: number, first: number): void {
    for (let at = 3 * (-first & (STRIDE - 1)); at < end; at += 3 * STRIDE) {
      const stamp = words[at + 2]! & CLOCK_MASK;
      if (stamp === this.stamp) this.run++;
      else if (this.run > 0) this.endRun(stamp - this.stamp >= TICK_US);
      this.stamp = stamp;
    }
  }

  /** The length of the stall in records, or 0. A coarse clock has many runs of about one length. */
  finish(): number {
    this.endRun(false);
    const isStall = this.longest >= FEWEST_STRIDES * (this.second + 1) && !this.longestEndedInTick;
    return isStall ? this.longest * STRIDE : 0;
  }

  private endRun(isTick: boolean): void {
    this.second = Math.max(this.second, Math.min(this.run, this.longest));
    if (this.run > this.longest) [this.longest, this.longestEndedInTick] = [this.run, isTick];
    this.run = 0;
  }
}
