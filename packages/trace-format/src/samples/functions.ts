import { type Diagnostic, fail } from "@ub/diagnostics";
import { sourceName } from "../symbols/clones";
import { hex } from "../symbols/site";
import { findSymbol, type SymbolTable } from "../symbols/table";
import { OUTSIDE_TEXT } from "./sample-block";

const LANDMARK = "ub_sample_start";
const ELSEWHERE = "(outside the text)";
const NO_SYMBOL = "(no symbol)";
const DEEPER = "(deeper stack)";

/**
 * Picks the address that offsets count from. A sample may be anywhere in a function, and so fits any
 * map: only the place of the sampler's own code can show that a map is another build's.
 */
export function placeSamples(
  file: string,
  symbols: SymbolTable,
  landmark: number | undefined,
  asked: bigint | undefined,
  recorded: bigint | undefined,
): { textBase: bigint; diagnostics: Diagnostic[] } {
  const candidates = [asked, recorded, symbols.addresses[0]].filter((base) => base !== undefined);
  const isNamed = symbols.names.some((name) => sourceName(name) === LANDMARK);
  const textBase = candidates.find((base) => {
    if (landmark === undefined) return true;
    // Some maps keep the low bit of a Thumb function.
    const name = symbols.names[findSymbol(symbols, base + BigInt(landmark), 2n)];
    return name !== undefined && (!isNamed || sourceName(name) === LANDMARK);
  });
  const place = { file: symbols.file };
  if (textBase === undefined) {
    fail({
      code: "map-mismatch",
      place,
      message: `the map does not match the build that made ${file}, which has ${LANDMARK} at ${hex(candidates[0]! + BigInt(landmark!))}`,
      fix: "give the System.map or the ELF file of that very build",
    });
  }
  if (asked === undefined || asked === textBase) return { textBase, diagnostics: [] };
  const message = `using the text base ${hex(textBase)}, which fits the map as ${hex(asked)} does not`;
  const fix = "leave the text base out, or give the address that the build was linked for";
  const code = "text-base-ignored";
  return { textBase, diagnostics: [{ code, severity: "warning", place, message, fix }] };
}

/** Numbers the functions that samples fall in, as they are first met. */
export class SampledFunctions {
  readonly names: string[] = [];
  readonly addresses: bigint[] = [];
  /** The map, with the names that the trace shows. */
  readonly symbols: SymbolTable;
  private readonly byOffset = new Map<number, number>();
  /** By the index of the symbol, or by name where that stands for several or for none. */
  private readonly numbers = new Map<number | string, number>();
  private readonly merged: ReadonlySet<string>;
  /** 2 if the map keeps the low bit of Thumb functions, which then seem to start a byte late. */
  private readonly reach: bigint;

  constructor(
    symbols: SymbolTable,
    private readonly textBase: bigint,
    mergeClones: boolean,
  ) {
    this.symbols = mergeClones ? { ...symbols, names: symbols.names.map(sourceName) } : symbols;
    this.merged = new Set(this.symbols.names.filter((name, i) => name !== symbols.names[i]));
    const odd = symbols.addresses.filter((address) => address & 1n).length;
    this.reach = 4 * odd > 3 * symbols.addresses.length ? 2n : 1n;
  }

  numberOf(offset: number): number {
    const number = this.byOffset.get(offset) ?? this.locate(offset);
    this.byOffset.set(offset, number);
    return number;
  }

  /** The made-up caller of the frames of a stack that was too deep to sample whole. */
  deeper(): number {
    return this.madeUp(DEEPER);
  }

  private locate(offset: number): number {
    if (offset === OUTSIDE_TEXT) return this.madeUp(ELSEWHERE);
    const { names, addresses, sizes } = this.symbols;
    const address = this.textBase + BigInt(offset);
    const at = findSymbol(this.symbols, 0n, address + this.reach);
    const size = sizes?.[at] || Infinity;
    if (at < 0 || address - addresses[at]! >= size) return this.madeUp(NO_SYMBOL);
    const name = names[at]!;
    return this.add(this.merged.has(name) ? name : at, name, addresses[at]!);
  }

  /** Its address follows the map's. */
  private madeUp(name: string): number {
    const step = BigInt([ELSEWHERE, NO_SYMBOL, DEEPER].indexOf(name) + 1);
    return this.add(name, name, this.symbols.addresses.at(-1)! + step);
  }

  private add(key: number | string, name: string, address: bigint): number {
    if (!this.numbers.has(key)) {
      this.numbers.set(key, this.names.push(name) - 1);
      this.addresses.push(address);
    }
    return this.numbers.get(key)!;
  }
}
