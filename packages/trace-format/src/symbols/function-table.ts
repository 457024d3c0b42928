import { LAYOUTS } from "../dump/format";
import type { Dump } from "../dump/read";
import { MAX_UNKNOWN_FUNCTIONS } from "../limits";
import { sourceName } from "./clones";
import { locateFunction } from "./site";
import type { SymbolTable } from "./table";
import { isMismatch, refuseMap } from "./text-base";

/** 64 MiB of text in the current layout. Sites beyond it are looked up the slow way. */
const MAX_TABLE_SITES = 1 << 22;

/** Numbers a trace's functions as they are first met, and remembers the number of each site. */
export class FunctionTable {
  readonly names: string[] = [];
  readonly addresses: bigint[] = [];
  /** The names of the functions that the map lacks. */
  readonly unknown: string[] = [];
  /** The map, with the names that the trace shows. */
  readonly symbols: SymbolTable;
  readonly siteShift: number;
  /** One more than the number of each site's function, so that 0 is a site not yet met. */
  readonly bySite: Int32Array;
  private readonly byFarSite = new Map<number, number>();
  /** The names that stand for several symbols, and their numbers once they have one. */
  private readonly merged = new Map<string, number | undefined>();

  constructor(
    readonly dump: Dump,
    symbols: SymbolTable,
    readonly textBase: bigint,
    mergeClones: boolean,
  ) {
    this.symbols = mergeClones ? { ...symbols, names: symbols.names.map(sourceName) } : symbols;
    if (mergeClones) {
      const clones = this.symbols.names.filter((name, i) => name !== symbols.names[i]);
      for (const name of clones) this.merged.set(name, undefined);
    }
    this.siteShift = LAYOUTS[dump.format.layout].siteShift;
    const lastSite = Number((symbols.addresses.at(-1)! - textBase) >> BigInt(this.siteShift));
    this.bySite = new Int32Array(Math.max(0, Math.min(lastSite + 1, MAX_TABLE_SITES)));
  }

  /** The number of the function at this offset from the text base. */
  numberOf(offset: number): number {
    const site = offset >>> this.siteShift;
    if (site < this.bySite.length) {
      this.bySite[site] ||= this.add(offset) + 1;
      return this.bySite[site]! - 1;
    }
    if (!this.byFarSite.has(site)) this.byFarSite.set(site, this.add(offset));
    return this.byFarSite.get(site)!;
  }

  /** Whether this name stands for a function and its clones together. */
  isMerged(name: string): boolean {
    return this.merged.has(name);
  }

  /** Refuses the map if it lacks most of the functions met so far, or more than can be held. */
  checkFit(isFull = false): void {
    const fit = { unknown: this.unknown.length, functions: this.names.length };
    if (isFull || isMismatch(fit)) refuseMap(this.dump, this.symbols, fit);
  }

  private add(offset: number): number {
    const { known, name, address } = locateFunction(this, offset);
    if (!known) {
      if (this.unknown.length === MAX_UNKNOWN_FUNCTIONS) this.checkFit(true);
      this.unknown.push(name);
    }
    const number = this.merged.get(name) ?? this.append(name, address);
    if (this.isMerged(name)) this.merged.set(name, number);
    return number;
  }

  private append(name: string, address: bigint): number {
    this.addresses.push(address);
    return this.names.push(name) - 1;
  }
}
