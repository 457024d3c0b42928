import { fail } from "@ub/diagnostics";
import type { SourcePlace } from "@ub/symbols";
import { checkShape, numberOption } from "@ub/text";
import type { Trace } from "../trace";
import { findSymbol, type SymbolTable } from "./table";

/** Where a trace's function is defined, if its map says. `func` is the number that events have. */
export function sourceOf(trace: Trace, func: number): SourcePlace | undefined {
  checkShape("trace", trace, "a Trace", ["symbols", "addresses"]);
  const address = trace.addresses[numberOption("func", func ?? Number.NaN, { whole: true })!];
  const { symbols } = trace;
  return address === undefined ? undefined : symbols.sources?.[findSymbol(symbols, address, 1n)];
}

export function refuseSourceless({ file }: SymbolTable): never {
  fail({
    code: "no-source-lines",
    place: { file },
    message: "a filter by path needs each function's source file, which this map does not give",
    fix: "give the ELF file of a build with -g, with the toolchain's addr2line installed, or the output of 'nm -l'",
  });
}
