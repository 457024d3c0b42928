import { type CodeSymbols, isMarker } from "./table";

/** Reads the code symbols in `nm` output, and passes over all other lines. */
export function parseMap(text: string): CodeSymbols {
  const symbols: CodeSymbols = { addresses: [], types: [], names: [] };
  // Address, size (with `nm -S`), type and name. The name ends at a tab, after which `nm -l` and
  // kallsyms add a source line or a module.
  const line =
    /^[^\S\n]*(?:0x)?([\da-fA-F]{1,16})[^\S\n]+(?:[\da-fA-F]{2,16} )?([tTwW])[^\S\n]+(\S+(?: \S+)*)/gm;
  for (let match = line.exec(text); match; match = line.exec(text)) {
    if (isMarker(match[3]!)) continue;
    symbols.addresses.push(BigInt(`0x${match[1]}`));
    symbols.types.push(match[2]!);
    symbols.names.push(match[3]!);
  }
  return symbols;
}
