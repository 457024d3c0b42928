// A stash is a header, an array of U-Boot's own structs, and then each record's name.
import { fail, type Place } from "@ub/diagnostics";
import { countOf } from "@ub/text";
import { type AccumulatedTime, MAX_RECORDS, type Records } from "./bootstage";

const MAGIC = 0xb00757a3;
const HEADER = { version: 0, count: 4, size: 8, magic: 12 };
/** Older releases end the header at the magic number; later ones add the next free ID. */
const SHORT_HEADER = 16;
const HEADER_SIZES = [SHORT_HEADER, 20];
/** The time is a word at the start of a record. The other two fields have 32 bits. */
const RECORDS = [
  { word: 4, size: 20, start: 4, flags: 12 },
  { word: 8, size: 32, start: 8, flags: 24 },
];
const ERROR_FLAG = 1;
const MAX_STASH_BYTES = 1 << 20;
/** Code that handles a stash has the magic number in it too, though only a few times. */
const MAX_CANDIDATES = 64;

/** Whether the bytes begin with a stash's header. */
export function startsAsStash(bytes: Uint8Array): boolean {
  return isLittleEndian(viewOf(bytes), 0) !== undefined;
}

/** Reads the stash that the bytes begin with. What follows it is ignored. */
export function readStash(bytes: Uint8Array, place: Place): Records {
  const result = decode(bytes);
  return "marks" in result ? result : fail({ code: "bad-bootstage", place, ...result });
}

/** Looks for a whole stash in an image of memory. */
export function findStash(bytes: Uint8Array): Records | undefined {
  for (const { at } of findHeaders(bytes)) {
    const result = decode(bytes.subarray(at));
    if ("marks" in result) return result;
  }
  return undefined;
}

/** Where a stash may begin in an image of memory, and how many bytes tell whether it is whole. */
export function* findHeaders(bytes: Uint8Array): Generator<{ at: number; size: number }> {
  const view = viewOf(bytes);
  for (let at = 0, found = 0; at < bytes.length && found < MAX_CANDIDATES; at += 4) {
    const little = isLittleEndian(view, at);
    if (little === undefined) continue;
    const size = view.getUint32(at + HEADER.size, little);
    yield { at, size: size > MAX_STASH_BYTES ? SHORT_HEADER : Math.max(size, SHORT_HEADER) };
    found++;
  }
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function isLittleEndian(view: DataView, at: number): boolean | undefined {
  if (at + SHORT_HEADER > view.byteLength) return undefined;
  if (view.getUint32(at + HEADER.magic, true) === MAGIC) return true;
  return view.getUint32(at + HEADER.magic) === MAGIC ? false : undefined;
}

function decode(bytes: Uint8Array): Records | { message: string; fix: string } {
  const view = viewOf(bytes);
  const little = isLittleEndian(view, 0);
  const field = (at: number) => view.getUint32(at, little);
  const [version, count, size] = [field(HEADER.version), field(HEADER.count), field(HEADER.size)];
  const fix = "run 'bootstage stash' again, and save the memory before anything else uses it";
  if (version !== 0) return { message: `the stash has version ${version}; only 0 is known`, fix };
  if (size === 0) {
    const message = `U-Boot ran out of room for the stash's ${countOf(count, "record")}`;
    return { message, fix: "raise CONFIG_BOOTSTAGE_STASH_SIZE, or give 'bootstage stash' a size" };
  }
  if (count > MAX_RECORDS || size > MAX_STASH_BYTES) {
    const claim = `${countOf(count, "record")} in ${countOf(size, "byte")}`;
    return { message: `the stash claims ${claim}, past the limit of 10,000 in 1 MiB`, fix };
  }
  if (size > bytes.length) {
    const message = `the stash is cut short: it has ${bytes.length} of ${countOf(size, "byte")}`;
    return { message, fix: `save 0x${size.toString(16)} bytes or more` };
  }
  // The ID that ends a record has zero bytes, so a layout that is too small finds too many names.
  // One that is too large may only lose some letters, which is why the smallest is tried first.
  const layouts = RECORDS.flatMap((record) =>
    HEADER_SIZES.map((header) => ({ header, record, namesAt: header + count * record.size })),
  ).sort((a, b) => a.namesAt - b.namesAt);
  for (const { header, record, namesAt } of layouts) {
    const names = namesAt > size ? undefined : splitNames(bytes.subarray(namesAt, size), count);
    if (!names) continue;
    const marks: Records["marks"][number][] = [];
    const accumulated: AccumulatedTime[] = [];
    for (const [i, name] of names.entries()) {
      const at = header + i * record.size;
      const timeUs = record.word === 4 ? field(at) : Number(view.getBigUint64(at, little));
      if (!Number.isSafeInteger(timeUs)) return { message: `the time of ${name} is damaged`, fix };
      const failed = (field(at + record.flags) & ERROR_FLAG) !== 0;
      if (field(at + record.start) !== 0) accumulated.push({ name, totalUs: timeUs });
      else marks.push({ name, timeUs, ...(failed && { failed }) });
    }
    // Those releases kept the records by ID, and sorted them for the report.
    if (header === SHORT_HEADER) marks.sort((a, b) => a.timeUs - b.timeUs);
    return { marks, accumulated, diagnostics: [] };
  }
  const sizes = `${countOf(count, "record")} and their names do not make ${countOf(size, "byte")}`;
  return { message: `the stash is damaged: ${sizes}, with words of 32 or of 64 bits`, fix };
}

/** Gives nothing unless the bytes are just so many C strings. */
function splitNames(bytes: Uint8Array, count: number): string[] | undefined {
  const names: string[] = [];
  let at = 0;
  while (names.length < count) {
    const end = bytes.indexOf(0, at);
    if (end < 0) return undefined;
    names.push(new TextDecoder().decode(bytes.subarray(at, end)));
    at = end + 1;
  }
  return at === bytes.length ? names : undefined;
}
