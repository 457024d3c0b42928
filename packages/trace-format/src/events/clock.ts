import { CLOCK_MASK } from "../dump/format";

const PERIOD_US = CLOCK_MASK + 1;
/** A clock that stays further behind than this was set again; it is not merely unsteady. */
const JITTER_US = 10_000;

/** Turns the 30-bit stamps of the records into times that never go back. */
export class Clock {
  /** What is added to a stamp. */
  offsetUs = 0;
  nowUs = 0;
  wraps = 0;
  stepsBack = 0;
  /** The last record whose time was held, and the time that it really had. */
  private held = { record: -2, timeUs: 0 };

  /** Moves on to the stamp of this record, counted from the start of the trace. */
  advance(stamp: number, record: number): number {
    let timeUs = stamp + this.offsetUs;
    const wasBehind = this.held.record === record - 1;
    if (this.nowUs - timeUs > PERIOD_US / 2) {
      this.offsetUs += PERIOD_US;
      this.wraps++;
    } else if (wasBehind && this.nowUs - timeUs > JITTER_US) {
      // Waiting for it to catch up would give every call until then no time at all.
      this.offsetUs += this.nowUs - this.held.timeUs;
    }
    timeUs = stamp + this.offsetUs;
    if (timeUs >= this.nowUs) {
      this.nowUs = timeUs;
    } else {
      if (!wasBehind || timeUs < this.held.timeUs) this.stepsBack++;
      this.held = { record, timeUs };
    }
    return this.nowUs;
  }
}
