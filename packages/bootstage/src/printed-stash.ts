// A stash that `md` prints in a console log.
import { type MissingMemory, parseConsoleLog, readMemory } from "@ub/board-console";
import { fail, type Place } from "@ub/diagnostics";
import type { Records } from "./bootstage";
import { findHeaders, readStash } from "./stash";

/** More would not fit on a line at the prompt. */
const MAX_COMMANDS = 8;

/** Reads the last stash that a log prints. One with a hole is refused, as zeros pass for times. */
export function readPrintedStash(text: string, place: Place): Records | undefined {
  const log = parseConsoleLog(text, place);
  const ranges = log.ranges.toSorted((a, b) => b.line - a.line);
  for (const range of ranges) {
    const [header] = findHeaders(range.bytes);
    if (!header) continue;
    const { bytes, missing, line } = readMemory(
      log,
      range.address + BigInt(header.at),
      header.size,
    );
    refuseHoles(missing, place, "of the stash");
    return { ...readStash(bytes, { ...place, line }), diagnostics: log.diagnostics };
  }
  const headless = ranges.flatMap(({ address, missing }) =>
    missing.filter((hole) => hole.address === address),
  );
  refuseHoles(headless, place, "that may begin a stash");
  return undefined;
}

function refuseHoles(holes: readonly MissingMemory[], place: Place, what: string): void {
  const [first] = holes;
  if (!first) return;
  const commands = holes.slice(0, MAX_COMMANDS).map(({ command }) => command);
  fail({
    code: "bad-bootstage",
    place: { ...place, line: first.line },
    message: `the log lacks the line at ${first.address.toString(16)} ${what}, or has it garbled`,
    fix: `run '${commands.join("; ")}', and add the output to the log`,
  });
}
