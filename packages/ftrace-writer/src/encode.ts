import { type EventBatch, EventKind, EventOrigin, type Trace } from "@ub/trace-format";
import { type Pages, setUint64 } from "./pages";
import { FUNCTION, GRAPH_ENTRY, GRAPH_EXIT, type RecordSizes } from "./records";

/** Writes the records of one batch after another. */
export type Encoder = (batch: EventBatch) => void;

export function functionEncoder(trace: Trace, pages: Pages, sizes: RecordSizes): Encoder {
  const addresses = splitAddresses(trace.addresses);
  const [baseLow, baseHigh] = splitAddresses([trace.textBase]);
  return ({ length, kinds, origins, functions, timesUs, callerOffsets }) => {
    for (let i = 0; i < length; i++) {
      const words = sizes[2 * origins[i]! + kinds[i]!]!;
      if (words === 0) continue;
      const at = pages.begin(FUNCTION.id, words, timesUs[i]!);
      const { view } = pages;
      setAddress(view, at, addresses, functions[i]!);
      const callerLow = baseLow! + callerOffsets[i]!;
      view.setUint32(at + 8, callerLow, true);
      view.setUint32(at + 12, callerLow < 2 ** 32 ? baseHigh! : baseHigh! + 1, true);
    }
  };
}

export function graphEncoder(
  trace: Trace,
  pages: Pages,
  sizes: RecordSizes,
  startDepth: number,
): Encoder {
  const addresses = splitAddresses(trace.addresses);
  const entryTimesUs: number[] = [];
  // The open calls whose entries are in the trace, and those from before it began.
  let entered = 0;
  let inherited = startDepth;
  return ({ length, kinds, origins, functions, timesUs }) => {
    for (let i = 0; i < length; i++) {
      const timeUs = timesUs[i]!;
      const isEntry = kinds[i] === EventKind.entry;
      // An exit carries the depth inside its call, one more than its entry.
      let depth = inherited + entered;
      let entryUs = timeUs;
      if (isEntry) entryTimesUs[entered++] = timeUs;
      else if (origins[i] !== EventOrigin.stray) entryUs = entryTimesUs[--entered]!;
      else if (entered === 0) inherited--;
      else depth++;

      const words = sizes[2 * origins[i]! + kinds[i]!]!;
      if (words === 0) continue;
      const at = pages.begin(isEntry ? GRAPH_ENTRY.id : GRAPH_EXIT.id, words, timeUs);
      const { view } = pages;
      setAddress(view, at, addresses, functions[i]!);
      view.setInt32(at + 8, depth, true);
      if (isEntry) continue;
      setUint64(view, at + 16, entryUs * 1000);
      setUint64(view, at + 24, timeUs * 1000);
    }
  };
}

/** The low and the high half of each address in turn. */
function splitAddresses(addresses: readonly bigint[]): Uint32Array {
  return Uint32Array.from(addresses.flatMap((at) => [Number(at & 0xffffffffn), Number(at >> 32n)]));
}

function setAddress(view: DataView, at: number, addresses: Uint32Array, func: number): void {
  view.setUint32(at, addresses[2 * func]!, true);
  view.setUint32(at + 4, addresses[2 * func + 1]!, true);
}
