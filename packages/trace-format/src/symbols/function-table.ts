import { LAYOUTS } from "../dump/format";
import type { Dump } from "../dump/read";
import { UNRECORDED } from "../extent/coverage";
import { MAX_UNKNOWN_FUNCTIONS } from "../limits";
import { type Role, roleOf } from "../u-boot";
import { sourceName } from "./clones";
import { locateFunction, type Placement, textBytesOf } from "./site";
import type { SymbolTable } from "./table";
import { type Fit, isMismatch, refuseMap } from "./text-base";

/** Numbers a trace's functions as they are first met, and remembers the number of each site. */
export class FunctionTable implements Placement {
  readonly dump: Dump;
  /** The map, with the names that the trace shows. */
  readonly symbols: SymbolTable;
  readonly textBase: bigint;
  readonly exact: boolean;
  readonly names: string[] = [];
  readonly addresses: bigint[] = [];
  readonly roles: (Role | undefined)[] = [];
  /** The names of the functions that the map lacks. */
  readonly unknown: string[] = [];
  /** With exact offsets, each byte is a site. */
  readonly siteShift: number;
  /** One more than the number of each site's function, so that 0 is a site that needs thought. */
  readonly bySite: Int32Array;
  /** The sites beyond the text, and those of functions with a role. */
  private readonly byRareSite = new Map<number, number>();
  /** By address, or by name where that stands for several symbols. */
  private readonly numbers = new Map<bigint | string, number>();
  private readonly merged: ReadonlySet<string>;
  private outside = 0;

  constructor(placement: Placement, mergeClones: boolean) {
    const { dump, symbols, textBase, exact } = placement;
    this.dump = dump;
    this.symbols = mergeClones ? { ...symbols, names: symbols.names.map(sourceName) } : symbols;
    this.textBase = textBase;
    this.exact = exact;
    this.merged = new Set(
      mergeClones ? this.symbols.names.filter((name, i) => name !== symbols.names[i]) : [],
    );
    this.siteShift = exact ? 0 : LAYOUTS[dump.format.layout].siteShift;
    this.bySite = new Int32Array(textBytesOf(placement) >>> this.siteShift);
  }

  /** The number of the function at this offset from the text base. */
  numberOf(offset: number): number {
    const site = offset >>> this.siteShift;
    const isInText = site < this.bySite.length;
    if (isInText && this.bySite[site]) return this.bySite[site] - 1;
    const number = this.byRareSite.get(site) ?? this.add(offset, isInText);
    if (isInText && !this.roles[number]) this.bySite[site] = number + 1;
    else this.byRareSite.set(site, number);
    return number;
  }

  /** The number of the made-up function whose calls are the gaps. Its address follows the map's. */
  unrecorded(): number {
    const address = this.symbols.addresses.at(-1)! + 1n;
    return this.numbers.get(UNRECORDED) ?? this.append(UNRECORDED, UNRECORDED, address);
  }

  /** Whether this name stands for a function and its clones together. */
  isMerged(name: string): boolean {
    return this.merged.has(name);
  }

  fit(): Fit {
    return { unknown: this.unknown.length, outside: this.outside, functions: this.names.length };
  }

  /** Refuses the map if it lacks most of the functions met so far, or more than can be held. */
  checkFit(isFull = false): void {
    if (isFull || isMismatch(this.fit())) refuseMap(this.dump, this.symbols, this.fit());
  }

  private add(offset: number, isInText: boolean): number {
    const { known, name, address } = locateFunction(this, offset);
    if (!known) {
      if (this.unknown.length === MAX_UNKNOWN_FUNCTIONS) this.checkFit(true);
      this.unknown.push(name);
      if (!isInText) this.outside++;
    }
    const key = this.isMerged(name) ? name : address;
    return this.numbers.get(key) ?? this.append(key, name, address);
  }

  private append(key: bigint | string, name: string, address: bigint): number {
    this.numbers.set(key, this.names.length);
    this.addresses.push(address);
    this.roles.push(roleOf(name));
    return this.names.push(name) - 1;
  }
}
