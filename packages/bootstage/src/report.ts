// What `bootstage report` prints, wherever it is in a console log.
import { type Diagnostic, fail, type Place } from "@ub/diagnostics";
import { cleanTerminalLine, countOf, lineFinder } from "@ub/text";
import { type AccumulatedTime, DAMAGED, MAX_RECORDS, type Records } from "./bootstage";
import { parseAccumulatedRow, parseMarkRow } from "./report-rows";

const TITLE = /Timer summary in microseconds(?: \((\d+) records\))?/;
const HEADING = /Mark[^\S\n]{1,16}Elapsed[^\S\n]{1,16}Stage/;
const NO_ROOM = /Bootstage space exhausted|Overflowed internal boot id table/;
/** The heading is the line after the title, give or take a timestamp and some other output. */
const TITLE_REACH = 400;
/** So many lines that are no rows end a report that lacks its second part. */
const MAX_OTHER_LINES = 20;
const MAX_LINE_LENGTH = 1000;

interface Line {
  readonly text: string;
  readonly number: number;
}

/** Where each report starts: at its title, or at its heading if the title is lost. */
export function findReports(log: string): number[] {
  const starts: number[] = [];
  let titleAt = -Infinity;
  for (const { 0: text, index } of log.matchAll(RegExp(`${TITLE.source}|${HEADING.source}`, "g"))) {
    const isTitle = TITLE.test(text);
    if (isTitle || index - titleAt > TITLE_REACH) starts.push(index);
    titleAt = isTitle ? index : -Infinity;
  }
  return starts;
}

/** Reads one of the reports that {@link findReports} found. */
export function parseReport(
  log: string,
  starts: readonly number[],
  which: number,
  place: Place,
): Records {
  const start = starts[which]!;
  const text = log.slice(log.lastIndexOf("\n", start) + 1, starts[which + 1]);
  const firstLine = lineFinder(log)(start);
  const title = TITLE.exec(log.slice(start, start + TITLE_REACH));
  const count = title?.[1] === undefined ? undefined : Number(title[1]);
  const isSqueezed = text.slice(0, MAX_LINE_LENGTH).includes("Mark Elapsed");

  const diagnostics: Diagnostic[] = [];
  const warn = (line: number, message: string, fix = "run 'bootstage report' again") =>
    diagnostics.push({
      ...DAMAGED,
      place: { ...place, line },
      message,
      fix,
    });
  const marks: Records["marks"][number][] = [];
  const accumulated: AccumulatedTime[] = [];
  let inSecondPart = false;
  let otherLines = 0;
  for (const line of linesOf(text, firstLine)) {
    const found = marks.length + accumulated.length;
    if (found > MAX_RECORDS) refuseLength({ ...place, line: line.number });
    if (inSecondPart) {
      const row = found === count ? undefined : parseAccumulatedRow(line.text, isSqueezed);
      if (row) accumulated.push(row);
      else if (found >= (count ?? 0) || ++otherLines > MAX_OTHER_LINES) break;
    } else if (line.text.includes("Accumulated time")) {
      [inSecondPart, otherLines] = [true, 0];
    } else {
      const row = parseMarkRow(line.text, marks.at(-1)?.timeUs ?? 0);
      otherLines = row ? 0 : otherLines + 1;
      if (otherLines > MAX_OTHER_LINES) break;
      if (!row) continue;
      marks.push({ name: row.name, timeUs: row.timeUs });
      if (row.addsUp) continue;
      const cause = "a line is lost or garbled here";
      warn(
        line.number,
        `the elapsed time of ${row.name} does not fit the mark before it: ${cause}`,
      );
    }
  }

  const found = marks.length + accumulated.length;
  if (found < (count ?? 0)) {
    warn(firstLine, `the log has only ${found} of the report's ${countOf(count!, "record")}`);
  } else if (!inSecondPart && count === undefined) {
    warn(firstLine, "the report stops before its accumulated times, so marks may be missing too");
  }
  if (NO_ROOM.test(thisBoot(log, start) + text.split("Accumulated time", 1)[0])) {
    const fix = "raise CONFIG_BOOTSTAGE_RECORD_COUNT, or that of the phase";
    warn(firstLine, "U-Boot had no room for some records", fix);
  }
  return { marks, accumulated, diagnostics };
}

/** The log from the banner before a place up to that place. */
function thisBoot(log: string, end: number): string {
  return log.slice(Math.max(0, log.lastIndexOf("U-Boot 20", end)), end);
}

/** The lines after the first, cleaned, without blank ones. */
function* linesOf(text: string, firstNumber: number): Generator<Line> {
  let margin: RegExp | undefined;
  for (let at = 0, number = firstNumber; at < text.length; number++) {
    const end = text.indexOf("\n", at) + 1 || text.length;
    const line = cleanTerminalLine(text.slice(at, Math.min(end, at + MAX_LINE_LENGTH)).trimEnd());
    at = end;
    const heading = HEADING.exec(line);
    if (heading || number === firstNumber) {
      margin = marginLike(line.slice(0, (heading ?? TITLE.exec(line))?.index ?? 0));
      continue;
    }
    const rest = (margin ? line.replace(margin, "") : line).trimEnd();
    if (rest !== "") yield { text: rest, number };
  }
}

/** What stands before the heading stands before each row: a mail's `>`, or a lab's own stamp. */
function marginLike(sample: string): RegExp | undefined {
  const parts = sample.match(/\d+|[A-Za-z]+|\S/g)?.map((part) => {
    if (/\d/.test(part)) return String.raw`\d+(?!\d)`;
    return /[A-Za-z]/.test(part) ? "[A-Za-z]+(?![A-Za-z])" : part.replace(/[^\w]/, "\\$&");
  });
  return parts && new RegExp(`^\\s*${parts.join("\\s*")}`);
}

function refuseLength(place: Place): never {
  const message = "the report has more records than the limit of 10,000";
  fail({ code: "bad-bootstage", place, message, fix: "check the file" });
}
