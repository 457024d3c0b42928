import type { FunctionTable } from "../symbols/function-table";
import { locateCaller } from "../symbols/site";
import { EventKind } from "./batch";
import type { CallStack } from "./stack";

/** Follows the functions that are known to leave by `longjmp`, whose missing exits are no fault. */
export class Jumps {
  /** The depth of the stack with such a call on top. */
  private depth = Infinity;

  constructor(
    private readonly table: FunctionTable,
    private readonly stack: CallStack,
  ) {}

  /** Whether such a call is open, so that any record may be the first after its jump. */
  isPending(): boolean {
    if (this.stack.depth < this.depth) this.depth = Infinity;
    return this.depth < Infinity;
  }

  /** To be called with such a call on top. */
  expect(): void {
    this.depth = this.stack.depth;
  }

  /** How many of the open calls outlast the jump, if this record is the first after it. */
  before(kind: number, func: number, callerOffset: number): number | undefined {
    const { table, stack } = this;
    if (stack.depth !== this.depth) return undefined;
    const name = kind === EventKind.exit ? table.names[func] : locateCaller(table, callerOffset);
    const kept = stack.depthOf(table.names, name);
    return kept > 0 && kept < stack.depth ? kept : undefined;
  }
}
