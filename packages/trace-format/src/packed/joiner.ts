import { KIND_SHIFT } from "../dump/format";
import { EventKind } from "../events/batch";
import type { CallBlock } from "./call-block";

const UNKNOWN_CALLER = -1;
const ENTRY_FLAG = EventKind.entry << KIND_SHIFT;

/** An open call whose function is known. It never changes, so a stack of them is cheap to keep. */
interface OpenCall {
  readonly func: number;
  readonly caller: number;
  /** Its place among all the open calls, and the number of known ones up to and including it. */
  readonly level: number;
  readonly count: number;
  readonly outer: OpenCall | undefined;
}

/** What the blocks so far have left. */
export interface JoinState {
  readonly top: OpenCall | undefined;
  readonly open: number;
  /** The number of the last block. */
  readonly sequence: number | undefined;
}

export const START: JoinState = { top: undefined, open: 0, sequence: undefined };

export interface Joined {
  readonly state: JoinState;
  /** Where the block's records end in the output. */
  readonly end: number;
  /** If records were lost before the block, how many known calls outlast that gap. */
  readonly keptCalls: number | undefined;
}

/**
 * Writes a block as plain records, from word `start` of `out`. Calls that it lists as open, and whose
 * entries are lost, get one at its start. The exit of a call that was never listed is left out.
 */
export function joinBlock(
  before: JoinState,
  block: CallBlock,
  sequence: number,
  out: Int32Array,
  start: number,
): Joined {
  const isNext = before.sequence !== undefined && sequence === (before.sequence + 1) >>> 0;
  const firstListed = block.open - block.listed.length;
  let top = survivors(before.top, block, isNext ? block.open : block.kept);
  const isWhole = isNext && !block.followsDrop && block.open === before.open && top === before.top;
  const keptCalls = isWhole || before.sequence === undefined ? undefined : (top?.count ?? 0);

  // The calls that begin in this block, as the places of their entries. Few of them outlast it.
  const entries: number[] = [];
  let end = start;
  let open = Math.max(firstListed, top ? top.level + 1 : 0);
  for (; open < block.open; open++, end += 3) {
    entries.push(end);
    out[end] = block.listed[open - firstListed]!;
    out[end + 1] = UNKNOWN_CALLER;
    out[end + 2] = ENTRY_FLAG | block.stamp;
  }
  const { words } = block;
  for (let at = 0; at < block.end; at += 3) {
    const flags = words[at + 2]!;
    if (flags & ENTRY_FLAG) {
      open++;
      entries.push(end);
      out[end] = words[at]!;
      out[end + 1] = words[at + 1]!;
    } else if (entries.length > 0) {
      open--;
      const entry = entries.pop()!;
      out[end] = out[entry]!;
      out[end + 1] = out[entry + 1]!;
    } else if (--open === top?.level) {
      out[end] = top.func;
      out[end + 1] = top.caller;
      top = top.outer;
    } else {
      continue;
    }
    out[end + 2] = flags;
    end += 3;
  }
  for (const [i, entry] of entries.entries()) {
    const [level, count] = [open - entries.length + i, (top?.count ?? 0) + 1];
    top = { func: out[entry]!, caller: out[entry + 1]!, level, count, outer: top };
  }
  return { state: { top, open, sequence }, end, keptCalls };
}

/** The calls below level `kept` that the block does not contradict. */
function survivors(top: OpenCall | undefined, block: CallBlock, kept: number) {
  const firstListed = block.open - block.listed.length;
  let innermost = top;
  while (innermost && innermost.level >= kept) innermost = innermost.outer;
  for (let call = innermost; call && call.level >= firstListed; call = call.outer) {
    if (block.listed[call.level - firstListed] !== call.func) innermost = call.outer;
  }
  return innermost;
}
