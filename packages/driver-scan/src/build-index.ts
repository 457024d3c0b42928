import { compareText } from "@ub/text";
import type { DriverIndex } from "./driver-index";
import { type FileFacts, isScanned, scanFile } from "./file-facts";
import type { SourceFile } from "./source";
import { listStructDefinitions } from "./structs";

/** Indexes `.c` and `.h` files, given in any order; others are passed over. No content is an error. */
export function buildDriverIndex(sources: Iterable<SourceFile>): DriverIndex {
  const found: FileFacts[] = [];
  for (const source of sources) {
    const facts = isScanned(source.path, true) && scanFile(source, true);
    if (facts) found.push(facts);
  }
  return joinFacts(found, true);
}

export function joinFacts(found: readonly FileFacts[], withStructs: boolean): DriverIndex {
  const files = found.toSorted((a, b) => compareText(a.file, b.file));
  return {
    version: 1,
    drivers: files.flatMap(({ drivers }) => drivers ?? []),
    aliases: files.flatMap(({ aliases }) => aliases ?? []),
    uclasses: files.flatMap(({ uclasses }) => uclasses ?? []),
    ...(withStructs && { structs: listStructDefinitions(files) }),
  };
}
