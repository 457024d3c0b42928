import { CLOCK_MASK, KIND_SHIFT } from "../dump/format";
import type { FunctionTable } from "../symbols/function-table";
import { locateFunction } from "../symbols/site";
import { EventKind } from "./batch";
import type { Clock } from "./clock";
import type { Workspace } from "./workspace";

// U-Boot measures its early records, prints a banner, and then copies them. Where printing runs the
// code from before relocation, as on RISC-V, those calls are counted but not copied. In their place
// the dump has whatever the RAM held.

const SOON_US = 1 << 20;

/** Whether the record at word `at` is such RAM. Inside the hand-over, anything odd is. */
export function isUnwritten(
  table: FunctionTable,
  { words, stack }: Workspace,
  at: number,
  clock: Clock,
  shift: number,
): boolean {
  const top = stack.top();
  if (top === undefined) return false;
  const flags = words[at + 2]!;
  const isBlank = (words[at]! | words[at + 1]! | flags) === 0;
  if (table.roles[top] !== "handover") {
    return (
      isBlank && clock.nowUs > 0 && stack.depthOf(table.names, locateFunction(table, 0).name) === 0
    );
  }
  const kind = flags >>> KIND_SHIFT;
  const { known, name } = locateFunction(table, words[at]! - shift);
  if (kind === EventKind.exit) return stack.depthOf(table.names, name) === 0;
  const stepUs = (flags - (clock.nowUs - clock.offsetUs)) & CLOCK_MASK;
  return kind !== EventKind.entry || !known || stepUs >= SOON_US;
}
