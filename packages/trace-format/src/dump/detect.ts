import type { ByteSource } from "@ub/text";
import { MAX_LISTS } from "../limits";
import { BYTE_ORDERS, type DumpFormat, LAYOUT_NAMES, LAYOUTS, RECORD_BYTES } from "./format";
import { type FoundHeader, readHeader } from "./header";
import { rateRecords, startsWithExitsOnly } from "./likeness";
import type { DumpList, FormattedSource } from "./words";

/** The lists that a file holds if it is in one format. */
export interface Reading {
  readonly format: DumpFormat;
  readonly lists: readonly DumpList[];
  /** How much speaks for this format, counted in good records. */
  readonly evidence: number;
}

export interface FormatHints {
  readonly layout?: DumpFormat["layout"] | undefined;
  readonly byteOrder?: DumpFormat["byteOrder"] | undefined;
}

const LEAST_MEAN_RATING = 0.55;
const EVIDENCE = { header: 1, certainHeader: 4, endsWithFile: 3 };

/** Reads the file in each format that the hints allow, and picks the one that explains it best. */
export function detectFormat(source: ByteSource, hints: FormatHints): Reading | undefined {
  let best: Reading | undefined;
  for (const layout of hints.layout ? [hints.layout] : LAYOUT_NAMES) {
    for (const byteOrder of hints.byteOrder ? [hints.byteOrder] : BYTE_ORDERS) {
      const reading = walk({ source, format: { layout, byteOrder } }, hints.layout !== undefined);
      if (reading.lists.length === 0) continue;
      if (!best || reading.evidence > best.evidence) best = reading;
    }
  }
  return best;
}

export function endOf({ type, offset, count }: DumpList): number {
  return offset + count * RECORD_BYTES[type];
}

function walk(dump: FormattedSource, isAskedFor: boolean): Reading {
  const { source, format } = dump;
  const lists: DumpList[] = [];
  let evidence = 0;
  for (let position = 0; lists.length <= MAX_LISTS; ) {
    const header = readHeader(source, position, format);
    if (!header) break;
    const list = locate(dump, header, position);
    const isTrusted = header.certain || (isAskedFor && position === 0 && list.type === "calls");
    const weight = weigh(dump, list, isTrusted, lists.at(-1));
    if (weight === undefined) break;
    lists.push(list);
    evidence += weight;
    if (list.count < list.claimedCount) break;
    position = endOf(list);
    if (position === source.size && !isBlank(list)) evidence += EVIDENCE.endsWithFile;
  }
  if (lists.length > 0 && isBlank(lists.at(-1)!)) lists.pop();
  return { format, lists, evidence };
}

function locate({ source, format }: FormattedSource, header: FoundHeader, at: number): DumpList {
  const { type, count: claimedCount, textBase } = header;
  const offset = at + LAYOUTS[format.layout].headerBytes;
  const room = Math.floor((source.size - offset) / RECORD_BYTES[type]);
  return { type, offset, count: Math.min(claimedCount, room), claimedCount, textBase };
}

/** The evidence that a list gives for its format, or nothing if it is other bytes. */
function weigh(
  dump: FormattedSource,
  list: DumpList,
  certain: boolean,
  previous: DumpList | undefined,
): number | undefined {
  if (isBlank(list)) return previous && isBlank(previous) ? undefined : 0;
  const ratings = rateRecords(dump, list);
  const sum = ratings.reduce((total, rating) => total + rating, 0);
  const balance = 2 * sum - ratings.length;
  if (certain) return EVIDENCE.certainHeader + Math.max(0, balance);
  if (ratings.length === 0) return list.type === "calls" ? 0 : undefined;
  if (sum < LEAST_MEAN_RATING * ratings.length) return undefined;
  if (!previous && list.type === "calls" && startsWithExitsOnly(dump, list)) return undefined;
  return EVIDENCE.header + balance;
}

/** Zero padding reads as an empty function list, which is real only if another list follows. */
function isBlank({ type, claimedCount }: DumpList): boolean {
  return type === "functions" && claimedCount === 0;
}
