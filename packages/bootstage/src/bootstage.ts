import type { Diagnostic, Place } from "@ub/diagnostics";
import { checkShape, formatCount } from "@ub/text";

/** A moment that U-Boot noted. */
export interface StageMark {
  readonly name: string;
  /** What bootstage's clock read. */
  readonly timeUs: number;
  /** The time since the mark before it: that of the work which led up to this one. */
  readonly elapsedUs: number;
  /** It marks a failure. Only a stash says so. */
  readonly failed?: true | undefined;
}

/** The time that one activity took, however often it ran. It is part of the time between marks. */
export interface AccumulatedTime {
  readonly name: string;
  readonly totalUs: number;
}

/** The timings of one boot. Without `diagnostics`, it is its own JSON form. */
export interface Bootstage {
  readonly version: 1;
  /** The sum of the marks' `elapsedUs`. */
  readonly totalUs: number;
  /** In the order in which they were made. A name may come more than once. */
  readonly marks: readonly StageMark[];
  readonly accumulated: readonly AccumulatedTime[];
  /** Some records were lost or damaged. */
  readonly incomplete?: true | undefined;
  /** Warnings and notes. */
  readonly diagnostics: readonly Diagnostic[];
}

/** What each of the three forms holds. */
export interface Records {
  readonly marks: readonly Omit<StageMark, "elapsedUs">[];
  readonly accumulated: readonly AccumulatedTime[];
  readonly diagnostics: readonly Diagnostic[];
}

/** The warning that makes timings `incomplete`. */
export const DAMAGED = { code: "bootstage-incomplete", severity: "warning" } as const;

/** U-Boot has room for 50 by default. */
export const MAX_RECORDS = 10_000;

/** Works out the time between the marks. */
export function buildBootstage(records: Records, place: Place): Bootstage {
  const diagnostics = [...records.diagnostics];
  const marks = records.marks.map(({ name, timeUs, failed }, i): StageMark => {
    const elapsedUs = elapsedSince(records.marks[i - 1]?.timeUs ?? 0, timeUs);
    return { name, timeUs, elapsedUs, ...(failed && { failed }) };
  });
  const back = marks.findIndex(({ timeUs }, i) => timeUs < (marks[i - 1]?.timeUs ?? 0));
  if (back >= 0) {
    const [from, to] = [marks[back - 1]!, marks[back]!].map(
      ({ name, timeUs }) => `${formatCount(timeUs)} us at ${name}`,
    );
    diagnostics.push({
      code: "bootstage-clock-restarts",
      severity: "warning",
      place,
      message: `the clock goes back from ${from} to ${to}; it is taken to have started again from 0, so the total is an estimate`,
      fix: "have every phase read one timer that is never reset",
    });
  }
  return {
    version: 1,
    totalUs: sumElapsed(marks),
    marks,
    accumulated: records.accumulated,
    ...(diagnostics.some(({ code }) => code === DAMAGED.code) && { incomplete: true }),
    diagnostics,
  };
}

/** A phase that sets its timer up again counts from 0. */
export function elapsedSince(previousUs: number, timeUs: number): number {
  return timeUs < previousUs ? timeUs : timeUs - previousUs;
}

export function sumElapsed(marks: readonly StageMark[]): number {
  return marks.reduce((sum, { elapsedUs }) => sum + elapsedUs, 0);
}

export function checkBootstage(name: string, value: Bootstage): void {
  checkShape(name, value, "a Bootstage from readBootstage", ["totalUs", "marks", "accumulated"]);
}
