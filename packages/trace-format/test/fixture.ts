import {
  type BuildTraceOptions,
  buildTrace,
  type DumpFormat,
  type EventsOptions,
  type PassSummary,
  type RecordBatch,
  readDump,
  readSymbols,
  type Trace,
  type WriteDumpOptions,
  writeDump,
} from "@ub/trace-format";

export const FORMATS: DumpFormat[] = (["v1", "old32", "old64"] as const).flatMap((layout) =>
  (["little", "big"] as const).map((byteOrder) => ({ layout, byteOrder })),
);

export const NAMES = ["_start", "main", "a", "b", "c", "d", "memcpy", "memset", "strlen"];

/** Function n is at offset 0x100 * n from 0x8000. */
export const MAP = NAMES.map((name, i) => `${(0x8000 + 0x100 * i).toString(16)} T ${name}\n`).join(
  "",
);

const KINDS = "-+=!";

/**
 * Records from a script such as `+main@0 +a@5 -a@9`: `+` enters and `-` exits at that time. `=` is a
 * text-base record and `!` a damaged one. A function is one of `NAMES`, or an offset in hexadecimal.
 * The caller is always inside `_start`.
 */
export function records(script: string): RecordBatch {
  const words = script.split(/\s+/).filter(Boolean);
  const parts = words.map((word) => word.slice(1).split("@"));
  return {
    kinds: words.map((word) => KINDS.indexOf(word[0]!)),
    functionOffsets: parts.map(([name]) =>
      NAMES.includes(name!) ? 0x100 * NAMES.indexOf(name!) : Number(name),
    ),
    callerOffsets: words.map(() => 0x20),
    timesUs: parts.map(([, time]) => Number(time ?? 0)),
  };
}

/** A dump with one call list for each script. */
export function dumpOf(scripts: string | string[], options?: WriteDumpOptions): Buffer {
  const lists = [scripts].flat().map((script) => [records(script)]);
  return Buffer.concat([...writeDump(lists, options)]);
}

export function traceOf(
  scripts: string | string[],
  options: WriteDumpOptions & BuildTraceOptions & { map?: string } = {},
): Trace {
  return buildTrace(readDump(dumpOf(scripts, options)), readSymbols(options.map ?? MAP), options);
}

/** `count` calls of `a`, a microsecond apart. */
export function manyCalls(count: number, startUs = 1): string {
  const call = (_: unknown, i: number) => `+a@${startUs + 2 * i} -a@${startUs + 2 * i + 1}`;
  return Array.from({ length: count }, call).join(" ");
}

/** A trace's events as a script. A suffix marks one that is inferred `~`, at an edge `|` or stray `?`. */
export function scriptOf(trace: Trace, options?: EventsOptions): string {
  const words: string[] = [];
  for (const { length, kinds, origins, functions, timesUs } of trace.events(options)) {
    for (let i = 0; i < length; i++) {
      const mark = ["", "~", "|", "?"][origins[i]!];
      words.push(`${KINDS[kinds[i]!]}${trace.names[functions[i]!]}@${timesUs[i]}${mark}`);
    }
  }
  return words.join(" ");
}

export function summaryOf(trace: Trace): PassSummary {
  const summaries: PassSummary[] = [];
  Array.from(trace.events({ onEnd: (summary) => summaries.push(summary) }));
  return summaries[0]!;
}

export function codesOf(diagnostics: readonly { code: string }[]): string[] {
  return diagnostics.map(({ code }) => code);
}
