import { type DumpList, readWords } from "../dump/words";
import {
  distinctFunctions,
  leadingStretch,
  PAGE_BYTES,
  shiftThatFits,
  shiftWithinCall,
} from "./find-shift";
import { locateFunction, type Placement, textBytesOf } from "./site";

// U-Boot takes its text base from an address until relocation has ended, and its new address after.
// So the offsets of code that runs anywhere else meanwhile are too high, by a *shift*: that of the
// relocated copy, and before it that of a position-independent build. Shifts wrap at 32 bits.

const WINDOW_RECORDS = 1024;
/** A boot needs two. A map of another build would ask for one at each function. */
const MAX_SEARCHES = 32;

/** Follows the shift through one reading of a dump. */
export class Shifts {
  /** What is taken from the offsets of the records that are being read. */
  current = 0;
  /** Each shift that has been current, but for 0. */
  readonly used: Set<number> = new Set();
  private readonly textBytes: number;
  /** Offsets that have been looked into, so that each costs that only once. */
  private readonly settled = new Set<number>();
  private searches = 0;

  /** `told` are shifts that are known without a search. */
  constructor(
    private readonly placement: Placement,
    private readonly told: readonly number[],
  ) {
    this.textBytes = textBytesOf(placement);
  }

  /** A shift that is less than the size of the text shows only in that a list begins badly. */
  startList(list: DumpList): void {
    this.current = 0;
    const offsets = distinctFunctions(leadingStretch(this.placement, this.read(list, 0)));
    if (offsets.length === 0 || this.fits(offsets, 0)) return;
    const told = this.told.find((shift) => this.fits(offsets, shift));
    this.take(told ?? this.searchNear(list, offsets));
  }

  /** Takes the function offset of a list's record, and gives it without its shift. */
  follow(offset: number, list: DumpList, record: number): number {
    const isInText = (offset - this.current) >>> 0 < this.textBytes;
    if (!isInText && !this.settled.has((offset - this.current) | 0)) {
      const known = [this.current, 0, ...this.told, ...this.used].find(
        (shift, i) => (i < 2 || this.isFar(shift)) && this.resolves(offset, shift),
      );
      this.take(known ?? this.searchFar(offset, list, record));
      this.settled.add((offset - this.current) | 0);
    }
    return (offset - this.current) | 0;
  }

  /** In the map of another build most functions may have moved alike, but to the trace's very end. */
  private searchNear(list: DumpList, offsets: readonly number[]): number | undefined {
    const end = this.read(list, Math.max(0, list.count - 64));
    if (!this.fits(distinctFunctions(end), 0) || this.searches++ >= MAX_SEARCHES) return undefined;
    const shift = shiftThatFits(this.placement, offsets);
    return shift !== undefined && shift % PAGE_BYTES === 0 ? shift : undefined;
  }

  private searchFar(offset: number, list: DumpList, record: number): number | undefined {
    if (this.searches++ >= MAX_SEARCHES) return undefined;
    const words = this.read(list, record);
    const stretch = leadingStretch(this.placement, words);
    const shift =
      shiftWithinCall(this.placement, words, stretch.length) ??
      shiftThatFits(this.placement, distinctFunctions(stretch));
    return shift !== undefined && this.isFar(shift) && this.resolves(offset, shift)
      ? shift
      : undefined;
  }

  private take(shift: number | undefined): void {
    this.current = shift ?? this.current;
    if (this.current !== 0) this.used.add(this.current);
  }

  private read(list: DumpList, record: number): Int32Array {
    return readWords(this.placement.dump, list, record, WINDOW_RECORDS);
  }

  private isFar(shift: number): boolean {
    return Math.abs(shift) >= this.textBytes;
  }

  private resolves(offset: number, shift: number): boolean {
    return locateFunction(this.placement, offset - shift).known;
  }

  private fits(offsets: readonly number[], shift: number): boolean {
    return 2 * offsets.filter((offset) => this.resolves(offset, shift)).length > offsets.length;
  }
}

/** The shifts of an image that ran at these addresses. */
export function shiftsOf({ dump, textBase }: Placement, addresses: readonly bigint[]): number[] {
  const linked = dump.lists.find((list) => list.textBase)?.textBase ?? textBase;
  return addresses.map((address) => Number(BigInt.asIntN(32, address - linked)));
}
