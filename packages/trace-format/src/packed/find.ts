import type { ByteSource } from "@ub/text";
import { MAX_PACKED_SEARCH_BYTES } from "../limits";
import type { PackedFacts } from "./facts";
import { BLOCK_BYTES, type Block, HEADER_BYTES, type PackedHeader, scan } from "./scan";

/** A serial line may have put this many stray bytes into a dump. */
const STRAY_BYTES = 4 * BLOCK_BYTES;

/** A packed dump, somewhere in a file. */
export interface FoundDump {
  readonly offset: number;
  readonly content: PackedFacts["content"];
  /** It is absent if it is damaged. */
  readonly header: PackedHeader | undefined;
  /** The blocks that pass their checks, oldest first. */
  readonly blocks: readonly Block[];
  /** Where another dump starts, if one follows this. */
  readonly another: number | undefined;
}

/** Finds a packed dump. A live buffer has the recorder's state before it. */
export function findPacked(source: ByteSource): FoundDump | undefined {
  let first: Block | undefined;
  for (const found of scan(source, 0, MAX_PACKED_SEARCH_BYTES)) {
    if (found.kind === "header") return withHeader(source, found);
    first ??= found;
  }
  return first && withoutHeader(source, first);
}

/** The header tells the dump's own blocks from those that an earlier run left in the memory. */
function withHeader(source: ByteSource, header: PackedHeader): FoundDump {
  const { offset, content, begun, held } = header;
  const start = offset + HEADER_BYTES;
  const { blocks, another } = gather(source, start, start + held * BLOCK_BYTES + STRAY_BYTES);
  const own = blocks.filter((block) => block.content === content && ageOf(block, begun) < held);
  return { offset, content, header, blocks: oldestFirst(own, begun), another };
}

function withoutHeader(source: ByteSource, { offset, content, sequence }: Block): FoundDump {
  const { blocks, another } = gather(source, offset, source.size);
  const own = blocks.filter((block) => block.content === content);
  // Numbers wrap, so count back from half their range beyond this one.
  const ordered = oldestFirst(own, sequence + 2 ** 31);
  return { offset, content, header: undefined, blocks: ordered, another };
}

function gather(source: ByteSource, start: number, end: number) {
  const blocks: Block[] = [];
  for (const found of scan(source, start, end)) {
    if (found.kind === "header") return { blocks, another: found.offset };
    blocks.push(found);
  }
  return { blocks, another: undefined };
}

/** How many blocks were begun after this one. */
export function ageOf({ sequence }: Block, begun: number): number {
  return (begun - 1 - sequence) >>> 0;
}

/** Of blocks with one number, the first in the file is kept. */
function oldestFirst(blocks: Block[], begun: number): Block[] {
  return blocks
    .sort((a, b) => ageOf(b, begun) - ageOf(a, begun))
    .filter(({ sequence }, i) => sequence !== blocks[i - 1]?.sequence);
}
