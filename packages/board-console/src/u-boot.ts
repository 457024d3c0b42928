// What U-Boot prints, from v2013.07 on. No pattern for a log starts with `^`, as a terminal program
// may put a timestamp before each line.

/** A number with or without commas, which is not the end of a timestamp. */
const COUNT = String.raw`(?<![\w,.:])(\d[\d,]{0,25})`;
const HEX = String.raw`(?:0x)?([\da-f]{1,16})\b`;
const pattern = (source: string) => new RegExp(source, "i");

/** `md` prints this many bytes on a line, whatever the size of its words. */
export const LINE_BYTES = 16;

/** The letter after `md.` for each size of word. */
export const WORD_BYTES = { b: 1, w: 2, l: 4, q: 8 } as const;

/** The lines of a log that mean something. */
export const LINES: Readonly<Record<LineName, RegExp>> = {
  /** `version` prints it too. */
  banner: /\bU-Boot (?:[SVT]PL )?20\d\d\.\d\d\S{0,200} .{0,80}\(/,
  versionCommand: /\bver(?:s|si|sio|sion)?\s*$/,
  md: pattern(String.raw`\bmd(?:\.([bwlq]))? +(?:${HEX}(?: +${HEX})?|\$)`),
  checksum: pattern(String.raw`crc32 for ${HEX} \.\.\. ${HEX} ==> ([\da-f]{8})\b`),
  compressed: /Compressed size: (\d{1,15}) = 0x([\dA-F]{1,12})\b/i,
  relocationAddress: pattern(`relocaddr += ${HEX}`),
  relocationOffset: pattern(`(?:reloc off +=|Relocation Offset(?: is)?:) ${HEX}`),
  earlyStart: /trace: early enable at /,
  earlyCopy: /trace: copying [\da-f]+ bytes of early data/,
  /** Also after `trace wipe`. */
  traceStart: /trace: (?:initialized|enabled)/,
  statsStart: pattern(`${COUNT} function sites`),
  /** In `trace stats`, and after `earlyCopy`. */
  records: pattern(String.raw`${COUNT} traced function calls(?: \((\d+) dropped|\s*$)`),
  depthLimit: pattern(`${COUNT} call depth limit`),
  tooDeep: pattern(`${COUNT} calls not traced due to depth`),
  capacity: pattern(`${COUNT} max function calls`),
  buffer: pattern(`trace buffer ${HEX} call records`),
  truncated: pattern(String.raw`Error: truncated \(${HEX} bytes needed`),
  dumped: pattern(`(Call list|Function trace) dumped to ${HEX}, size ${HEX}`),
};

export type LineName =
  | "banner"
  | "versionCommand"
  | "md"
  | "checksum"
  | "compressed"
  | "relocationAddress"
  | "relocationOffset"
  | "earlyStart"
  | "earlyCopy"
  | "traceStart"
  | "statsStart"
  | "records"
  | "depthLimit"
  | "tooDeep"
  | "capacity"
  | "buffer"
  | "truncated"
  | "dumped";

/** Every line in {@link LINES} has one of these, and most other lines have none. */
export const CLUES: RegExp = /U-Boot|\bver|\bmd|crc32|compressed|reloc|trace|function|call|trunc/i;

/** The command that prints some memory, in words of the size asked for if they fit. */
export function mdCommand(address: bigint, size: number, wordBytes: number): string {
  const fits = address % BigInt(wordBytes) === 0n;
  const [letter, bytes] = Object.entries(WORD_BYTES).find(([, n]) => n === (fits ? wordBytes : 1))!;
  return `md.${letter} ${hex(address)} ${hex(Math.ceil(size / bytes))}`;
}

/** As U-Boot's commands take a number. */
export function hex(value: bigint | number): string {
  return value.toString(16);
}
