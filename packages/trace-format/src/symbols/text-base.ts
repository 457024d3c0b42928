import { type Diagnostic, fail } from "@ub/diagnostics";
import { formatCount } from "@ub/text";
import { KIND_SHIFT, RECORD_BYTES } from "../dump/format";
import { callLists, type Dump } from "../dump/read";
import { readWords } from "../dump/words";
import { EventKind } from "../events/batch";
import { Shifts, shiftsOf } from "./shifts";
import { hex, locateFunction, type Placement, textBytesOf } from "./site";
import type { SymbolTable } from "./table";

const WINDOW_RECORDS = 256;
const QUICK_SAMPLE_RECORDS = 8 * WINDOW_RECORDS;
const ENOUGH_FUNCTIONS = 2000;

/** How many of some traced functions a map lacks. */
export interface Fit {
  readonly unknown: number;
  /** How many of those lie outside the map's text altogether. */
  readonly outside: number;
  readonly functions: number;
}

/** Picks the address that offsets count from, and refuses a map that fits from no address. */
export function chooseTextBase(
  { dump, symbols, exact }: Omit<Placement, "textBase">,
  asked: bigint | undefined,
  runAddresses: readonly bigint[],
): { textBase: bigint; diagnostics: Diagnostic[] } {
  const offered = [asked, symbols.addresses[0], ...dump.lists.map((list) => list.textBase)];
  const candidates = [...new Set(offered.filter((base) => base !== undefined))].slice(0, 8);
  // A shift can make up for a wrong base, so of equal fits the one with fewer shifts is right.
  const bestFit = (records: number) =>
    candidates
      .map((textBase) => measureFit({ dump, symbols, exact, textBase }, runAddresses, records))
      .sort((a, b) => a.unknown - b.unknown || a.shifts - b.shifts)[0]!;

  // A sample may fall on one busy loop, so it refuses nothing by itself. Each pass checks again.
  let fit = bestFit(QUICK_SAMPLE_RECORDS);
  if (isMismatch(fit)) fit = bestFit(Number.POSITIVE_INFINITY);
  if (isMismatch(fit)) refuseMap(dump, symbols, fit);

  const { textBase } = fit;
  if (asked === undefined || asked === textBase) return { textBase, diagnostics: [] };
  const warning: Diagnostic = {
    code: "text-base-ignored",
    severity: "warning",
    place: { file: symbols.file },
    message: `using the text base ${hex(textBase)}, which resolves more functions than ${hex(asked)}`,
    fix: "leave the text base out, or give the address that the build was linked for",
  };
  return { textBase, diagnostics: [warning] };
}

export function refuseMap(dump: Dump, symbols: SymbolTable, fit: Fit): never {
  const { unknown, functions } = fit;
  fail({
    code: "map-mismatch",
    place: { file: symbols.file },
    message: `the map does not match the build that made ${dump.file}: it lacks ${formatCount(unknown)} of ${formatCount(functions)} traced functions`,
    fix: `give the System.map or the ELF file of that very build${suggestRunAddress(fit)}`,
  });
}

/** The end of a fix for unknown functions, where a shift that was not found would explain them. */
export function suggestRunAddress({ unknown, outside }: Fit): string {
  return outside < unknown
    ? ""
    : "; if this is it, the code ran at another address: give that, such as bdinfo's relocaddr, with --run-address";
}

export function isMismatch({ unknown, functions }: Fit): boolean {
  return 2 * unknown > functions;
}

function measureFit(placement: Placement, runAddresses: readonly bigint[], records: number) {
  const shifts = new Shifts(placement, shiftsOf(placement, runAddresses));
  const offsets = sampleFunctions(placement.dump, shifts, records);
  const missing = offsets.filter((offset) => !locateFunction(placement, offset).known);
  const textBytes = textBytesOf(placement);
  return {
    textBase: placement.textBase,
    functions: offsets.length,
    unknown: missing.length,
    outside: missing.filter((offset) => offset >>> 0 >= textBytes).length,
    shifts: shifts.used.size,
  };
}

/** The distinct function offsets in about `records` records of each list, spread evenly over it. */
function sampleFunctions(dump: Dump, shifts: Shifts, records: number): number[] {
  const calls = callLists(dump).filter(({ count }) => count > 0);
  const offsets = new Set<number>();
  for (const list of calls.length > 0 ? calls : dump.lists) {
    const isCalls = list.type === "calls";
    const width = RECORD_BYTES[list.type] / 4;
    const stride = Math.max(1, Math.floor(list.count / records)) * WINDOW_RECORDS;
    if (isCalls) shifts.startList(list);
    for (let first = 0; first < list.count && offsets.size < ENOUGH_FUNCTIONS; first += stride) {
      const words = readWords(dump, list, first, WINDOW_RECORDS);
      for (let at = 0; at < words.length; at += width) {
        if (isCalls && words[at + 2]! >>> KIND_SHIFT > EventKind.entry) continue;
        offsets.add(isCalls ? shifts.follow(words[at]!, list, first + at / 3) : words[at]!);
      }
    }
  }
  return [...offsets];
}
