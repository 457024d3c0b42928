import { countOf, formatDuration } from "@ub/text";
import type { PackedFacts } from "../packed/facts";
import { type Coverage, type Shortfall, type TraceEnding, UNRECORDED } from "./coverage";

const SAVE_AGAIN = "save the whole buffer again";
const MORE_ROOM = "give the recorder a larger buffer";

/** How a packed dump says that it ends, if it lacks its end. */
export function packedEnding(packed: PackedFacts | undefined): TraceEnding | undefined {
  if (packed?.lacksEnd) return "cut-short";
  return packed?.full ? "buffer-full" : undefined;
}

/** What a packed dump lacks at its start, within it and at its end. Nothing of this is inferred. */
export function explainPacked(coverage: Coverage, packed: PackedFacts): Shortfall[] {
  return [
    explainStart(packed),
    explainMiddle(coverage, packed),
    explainEnd(coverage, packed),
  ].filter((found) => found !== undefined);
}

function explainStart({
  lacksStart,
  overwrittenBlocks,
  content,
}: PackedFacts): Shortfall | undefined {
  if (!lacksStart) return undefined;
  const [cause, fix] =
    overwrittenBlocks > 0
      ? [`, as its ring wrote over ${countOf(overwrittenBlocks, "block")}`, MORE_ROOM]
      : ["", SAVE_AGAIN];
  const effect =
    content === "calls" ? "; calls that were open by then have run for longer than it shows" : "";
  return { kind: "start", message: `lacks its start${cause}${effect}`, fix };
}

function explainMiddle(coverage: Coverage, packed: PackedFacts): Shortfall | undefined {
  const { gaps, startUs, unrecordedUs } = coverage;
  const { content, lostBlocks } = packed;
  if (content === "samples" && lostBlocks > 0) {
    const message = `lacks the samples of ${countOf(lostBlocks, "block")}, and their time`;
    return { kind: "gap", message, fix: SAVE_AGAIN };
  }
  if (!gaps[0]) return undefined;
  const from = `${gaps.length > 1 ? "in gaps of which the first is" : "from"} ${formatDuration(gaps[0].startUs - startUs)} into it`;
  const [cause, fix] =
    lostBlocks > 0 ? ["", SAVE_AGAIN] : [", as its buffer was full until a hand-over", MORE_ROOM];
  const message = `lacks the records of ${formatDuration(unrecordedUs)}, shown as ${UNRECORDED}, ${from}${cause}`;
  return { kind: "gap", message, fix };
}

function explainEnd({ ending, endsIn }: Coverage, packed: PackedFacts): Shortfall | undefined {
  if (ending === "cut-short") return { kind: "end", message: "is cut short", fix: SAVE_AGAIN };
  if (ending !== "buffer-full") return undefined;
  const place = endsIn[0] === undefined ? "" : ` in ${endsIn[0]},`;
  const lost = countOf(packed.dropped, packed.content === "calls" ? "more call" : "more sample");
  const message = `ends${place} where its buffer was full${packed.dropped > 0 ? `: ${lost} did not fit` : ""}`;
  return { kind: "end", message, fix: `${MORE_ROOM}, or make it a ring` };
}
