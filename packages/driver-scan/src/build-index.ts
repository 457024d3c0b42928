import { findSourceLayout, type ReadSource } from "@ub/kbuild";
import { compareText, filesArgument } from "@ub/text";
import type { DriverIndex } from "./driver-index";
import { type FileFacts, isScanned, scanFile } from "./file-facts";
import type { SourceFile } from "./source";
import { listStructDefinitions } from "./structs";

/**
 * Indexes `.c` and `.h` files, given in any order. Makefiles among them tell which U-Boot it is;
 * other files are passed over. No content is an error.
 */
export function buildDriverIndex(sources: Iterable<SourceFile>): DriverIndex {
  const found: FileFacts[] = [];
  const contents = new Map<string, SourceFile["content"]>();
  for (const source of filesArgument("sources", sources)) {
    if (!source.path.endsWith(".c")) contents.set(source.path, source.content);
    const facts = isScanned(source.path, true) && scanFile(source, true);
    if (facts) found.push(facts);
  }
  return joinFacts(found, true, (path) => contents.get(path));
}

export function joinFacts(
  found: readonly FileFacts[],
  withStructs: boolean,
  read: ReadSource,
): DriverIndex {
  const files = found.toSorted((a, b) => compareText(a.file, b.file));
  const layout = findSourceLayout(read);
  return {
    version: 1,
    drivers: files.flatMap(({ drivers }) => drivers ?? []),
    aliases: files.flatMap(({ aliases }) => aliases ?? []),
    uclasses: files.flatMap(({ uclasses }) => uclasses ?? []),
    ...(withStructs && { structs: listStructDefinitions(files) }),
    ...(Object.keys(layout).length > 0 && { layout }),
  };
}
