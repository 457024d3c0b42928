import type { Diagnostic } from "@ub/diagnostics";
import { countOf, formatCount } from "@ub/text";
import type { PackedFacts } from "./facts";
import { ageOf, type FoundDump } from "./find";
import { BLOCK_BYTES, BLOCK_HEADER_BYTES, type Block, HEADER_BYTES, PACKED_VERSION } from "./scan";

/** Compares the blocks that could be read with those that there should be. */
export function factsOf(found: FoundDump, blocks: readonly Block[], fileSize: number): PackedFacts {
  const { header, content } = found;
  const [first, last] = [blocks[0], blocks.at(-1)];
  const begun = header?.begun ?? (last ? last.sequence + 1 : 0);
  const held = header?.held ?? (first ? ageOf(first, begun) + 1 : 0);
  const overwrittenBlocks = header?.ring ? (begun - held) >>> 0 : 0;
  const ends = blocks.reduce((end, block) => Math.max(end, endOf(block)), found.offset);
  const whole = overwrittenBlocks > 0 ? HEADER_BYTES + held * BLOCK_BYTES : HEADER_BYTES;
  return {
    version: PACKED_VERSION,
    content,
    ring: header?.ring ?? false,
    bytes: Math.max(ends - found.offset, Math.min(whole, fileSize - found.offset)),
    blocks: blocks.length,
    lostBlocks: held - blocks.length,
    overwrittenBlocks,
    lacksStart: first ? first.sequence !== 0 : held > 0,
    lacksEnd: last ? ageOf(last, begun) !== 0 : held > 0,
    full: header?.full ?? false,
    // No check covers this count, so it is believed only where a checked flag bears it out.
    dropped: header?.full ? header.dropped : 0,
  };
}

function endOf({ offset, length }: Block): number {
  return offset + BLOCK_HEADER_BYTES + length;
}

/** Says what is wrong with the bytes. What the recording itself lacks is said by its coverage. */
export function describeLosses(
  file: string,
  found: FoundDump,
  blocks: readonly Block[],
  facts: PackedFacts,
): Diagnostic[] {
  const warn = (offset: number, message: string, fix: string): Diagnostic => {
    return { code: "block-damaged", severity: "warning", place: { file, offset }, message, fix };
  };
  const { lostBlocks, content } = facts;
  const diagnostics: Diagnostic[] = [];
  if (!found.header) {
    const message = `the packed dump has no sound header, so blocks may be missing from its ends, or be left from an earlier run`;
    diagnostics.push(warn(found.offset, message, "save the whole buffer again"));
  }
  if (lostBlocks > 0) {
    const counts = `${formatCount(lostBlocks)} of ${countOf(lostBlocks + blocks.length, "block")}`;
    const message = `${counts} ${lostBlocks === 1 ? "is" : "are"} damaged or missing, and the ${content} of the rest were read`;
    const fix = "for all of them, save the whole buffer again, while nothing is being recorded";
    diagnostics.push(warn(firstLoss(found, blocks), message, fix));
  }
  if (found.another !== undefined) {
    const message = "ignored a second packed dump, which starts here";
    diagnostics.push({
      ...warn(found.another, message, "split the file there"),
      code: "trace-trailing-bytes",
    });
  }
  return diagnostics;
}

/** The first place in the file where a block should start and none does. */
function firstLoss({ offset, header }: FoundDump, blocks: readonly Block[]): number {
  const starts = new Set(blocks.map((block) => block.offset));
  let at = header ? offset + HEADER_BYTES : offset;
  while (starts.has(at)) at += BLOCK_BYTES;
  return at;
}
