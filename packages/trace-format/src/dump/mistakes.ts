import { DiagnosticError } from "@ub/diagnostics";
import { readSymbols } from "@ub/symbols";
import { type ByteSource, type FileKind, identifyFile, readBytes } from "@ub/text";

export const SAVE_IT = "give the file that was saved after U-Boot's 'trace calls'";
const SWAPPED = `if the trace and the map are swapped, swap them back; else ${SAVE_IT}`;
const MAP_SAMPLE_BYTES = 1 << 16;

/** What to do, for the kinds of file that have more to say than {@link SAVE_IT}. */
const FIXES: Partial<Record<FileKind["name"], string>> = {
  elf: SWAPPED,
  "linker map": SWAPPED,
  log: `it has no output of 'md', so give it with --log, and ${SAVE_IT}`,
};

/** Says what a file is that is not a dump, if that can be told, and what to give instead. */
export function describeMistake(
  source: ByteSource,
): { description: string; fix: string } | undefined {
  const kind = identifyFile(source);
  if (kind?.name === "trace") {
    return { description: "the start of one, cut short or damaged", fix: "save the dump again" };
  }
  if (kind) {
    return { description: kind.description, fix: kind.fix ?? FIXES[kind.name] ?? SAVE_IT };
  }
  return isMap(source) ? { description: "a map of symbols", fix: SWAPPED } : undefined;
}

function isMap(source: ByteSource): boolean {
  try {
    readSymbols(readBytes(source, 0, MAP_SAMPLE_BYTES));
    return true;
  } catch (error) {
    if (error instanceof DiagnosticError) return false;
    throw error;
  }
}
