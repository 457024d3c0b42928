import { type CodeSymbols, isMarker } from "./table";

/** Reads the code symbols in `nm` output: address, size (with `-S`), type and name. */
export function parseMap(text: string): CodeSymbols {
  const symbols: CodeSymbols = { addresses: [], types: [], names: [] };
  // A name ends at a tab, after which `nm -l` and kallsyms add a source line or a module.
  const line =
    /^[^\S\n]*(?:0x)?([\da-fA-F]{1,16})[^\S\n]+(?:[\da-fA-F]{2,16} )?([tTwW])[^\S\n]+(\S[^\t\n]*)/gm;
  for (let match = line.exec(text); match; match = line.exec(text)) {
    const name = match[3]!.trimEnd();
    if (isMarker(name)) continue;
    symbols.addresses.push(BigInt(`0x${match[1]}`));
    symbols.types.push(match[2]!);
    symbols.names.push(name);
  }
  return symbols;
}
