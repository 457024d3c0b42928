import { type Diagnostic, fail } from "@ub/diagnostics";
import { formatCount } from "@ub/text";
import { KIND_SHIFT, LAYOUTS, RECORD_BYTES } from "../dump/format";
import { callLists, type Dump } from "../dump/read";
import { readWords } from "../dump/words";
import { EventKind } from "../events/batch";
import { hex, locateFunction } from "./site";
import type { SymbolTable } from "./table";

const WINDOW_RECORDS = 256;
const QUICK_SAMPLE_RECORDS = 8 * WINDOW_RECORDS;
const ENOUGH_FUNCTIONS = 2000;

/** How many of some traced functions a map lacks. */
interface Fit {
  readonly unknown: number;
  readonly functions: number;
}

/** Picks the address that offsets count from, and refuses a map that fits from no address. */
export function chooseTextBase(
  dump: Dump,
  symbols: SymbolTable,
  asked: bigint | undefined,
): { textBase: bigint; diagnostics: Diagnostic[] } {
  const offered = [asked, symbols.addresses[0], ...dump.lists.map((list) => list.textBase)];
  const candidates = [...new Set(offered.filter((base) => base !== undefined))].slice(0, 8);
  const bestFit = (records: number) => {
    const offsets = sampleFunctions(dump, records);
    const fits = candidates.map((base) => measureFit(dump, symbols, base, offsets));
    return fits.reduce((best, fit) => (fit.unknown < best.unknown ? fit : best));
  };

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

export function refuseMap(dump: Dump, symbols: SymbolTable, { unknown, functions }: Fit): never {
  fail({
    code: "map-mismatch",
    place: { file: symbols.file },
    message: `the map does not match the build that made ${dump.file}: it lacks ${formatCount(unknown)} of ${formatCount(functions)} traced functions`,
    fix: "give the System.map or the ELF file of that very build",
  });
}

export function isMismatch({ unknown, functions }: Fit): boolean {
  return 2 * unknown > functions;
}

function measureFit(dump: Dump, symbols: SymbolTable, textBase: bigint, sites: number[]) {
  const missing = sites.filter((at) => !locateFunction({ dump, symbols, textBase }, at).known);
  return { textBase, unknown: missing.length, functions: sites.length };
}

/** The distinct function sites in about `records` records of each list, spread evenly over it. */
function sampleFunctions(dump: Dump, records: number): number[] {
  const { siteShift } = LAYOUTS[dump.format.layout];
  const calls = callLists(dump).filter(({ count }) => count > 0);
  const sites = new Set<number>();
  for (const list of calls.length > 0 ? calls : dump.lists) {
    const width = RECORD_BYTES[list.type] / 4;
    const stride = Math.max(1, Math.floor(list.count / records)) * WINDOW_RECORDS;
    for (let first = 0; first < list.count && sites.size < ENOUGH_FUNCTIONS; first += stride) {
      const words = readWords(dump, list, first, WINDOW_RECORDS);
      for (let at = 0; at < words.length; at += width) {
        if (list.type === "calls" && words[at + 2]! >>> KIND_SHIFT > EventKind.entry) continue;
        sites.add(words[at]! >>> siteShift);
      }
    }
  }
  return [...sites].map((site) => site * (1 << siteShift));
}
