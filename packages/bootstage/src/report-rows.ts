// The rows of a report. Each number has a column of 11 characters, with a comma after every third
// digit. So from 100 s on two columns touch, and from 1,000 s on the commas count from the left.
import { elapsedSince } from "./bootstage";

const NUMBER = String.raw`\d{3},\d{3},\d{3}(?:,\d{1,3}){1,2}|\d{1,3}(?:,\d{3}){0,4}|\d{1,15}`;
const WHOLE_NUMBER = new RegExp(`^(?:${NUMBER})$`);
const TWO_NUMBERS = /^\s*(\d[\d,]{0,19})\s+(\d[\d,]{0,19})(?:\s+(\S.*))?$/;
const ONE_NUMBER = /^\s*(\d[\d,]{0,39})(\s+)(\S.*)$/;
const COLUMN_WIDTH = 11;

/** A row of the first part of a report. */
export interface MarkRow {
  readonly name: string;
  readonly timeUs: number;
  /** Whether its elapsed time is that since the row before. */
  readonly addsUp: boolean;
}

export function parseMarkRow(line: string, previousUs: number): MarkRow | undefined {
  const rows = splitColumns(line).flatMap(([time, elapsed, name]) => {
    const [timeUs, elapsedUs] = [parseNumber(time), parseNumber(elapsed)];
    if (timeUs === undefined || elapsedUs === undefined) return [];
    // U-Boot keeps the time before in 32 bits, and older releases let the difference wrap.
    const wrapped = (timeUs - previousUs - elapsedUs) % 2 ** 32 === 0;
    return { name, timeUs, addsUp: wrapped || elapsedUs === elapsedSince(previousUs, timeUs) };
  });
  return rows.find(({ addsUp }) => addsUp) ?? rows[0];
}

/** `isSqueezed` says that runs of spaces have become one, as in text copied from a web page. */
export function parseAccumulatedRow(
  line: string,
  isSqueezed: boolean,
): { name: string; totalUs: number } | undefined {
  const [, number = "", gap, name = ""] = ONE_NUMBER.exec(line) ?? [];
  const totalUs = parseNumber(number);
  return totalUs === undefined || (gap === " " && !isSqueezed) ? undefined : { name, totalUs };
}

/** Every way in which the line may be two numbers and a name. */
function splitColumns(line: string): [time: string, elapsed: string, name: string][] {
  const apart = TWO_NUMBERS.exec(line);
  const ways: [string, string, string][] = apart ? [[apart[1]!, apart[2]!, apart[3] ?? ""]] : [];
  const [, both = "", , name = ""] = ONE_NUMBER.exec(line) ?? [];
  for (let cut = COLUMN_WIDTH; cut <= both.length - COLUMN_WIDTH; cut++) {
    ways.push([both.slice(0, cut), both.slice(cut), name]);
  }
  return ways;
}

function parseNumber(text: string): number | undefined {
  return WHOLE_NUMBER.test(text) ? Number(text.replaceAll(",", "")) : undefined;
}
