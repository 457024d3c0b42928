/** What a packed dump, of calls or of samples, says about itself. */
export interface PackedFacts {
  /** The version of the packed format. */
  readonly version: number;
  readonly content: "calls" | "samples";
  /** Whether it keeps the latest records, and not the first. */
  readonly ring: boolean;
  /** Its size, without the rest of the memory that it was saved with. */
  readonly bytes: number;
  /** The blocks that were read. */
  readonly blocks: number;
  /** Blocks that should be there, and are damaged or missing. */
  readonly lostBlocks: number;
  /** Blocks that the ring has written over. */
  readonly overwrittenBlocks: number;
  /** Whether the first block ever written is gone, for either reason. */
  readonly lacksStart: boolean;
  /** Whether the last block is lost. */
  readonly lacksEnd: boolean;
  /** Whether recording ended because the buffer was full. */
  readonly full: boolean;
  /** The calls or samples that did not fit. */
  readonly dropped: number;
}
