import { findSourceLayout, type ReadSource } from "@ub/kbuild";
import { booleanOption, checkOptions, compareText, decodeText, filesArgument } from "@ub/text";
import type { DriverIndex } from "./driver-index";
import { listDtdStructs } from "./dtd-structs";
import { DTD_WORDS, type FileFacts, isScanned, scanFile } from "./file-facts";
import type { SourceFile } from "./source";
import { listStructDefinitions } from "./structs";

/** Options of {@link buildDriverIndex}. */
export interface BuildDriverIndexOptions {
  /** List the `dtd_` structs that the source names, with the members that it reads. */
  readonly dtdStructs?: boolean | undefined;
}

/** What a scan finds besides the declarations. */
export interface Extent {
  readonly structs: boolean;
  readonly dtdStructs: boolean;
}

/**
 * Indexes `.c` and `.h` files, given in any order. Makefiles among them tell which U-Boot it is;
 * other files are passed over. No content is an error.
 */
export function buildDriverIndex(
  sources: Iterable<SourceFile>,
  options: BuildDriverIndexOptions = {},
): DriverIndex {
  checkOptions(options);
  const dtdStructs = booleanOption("dtdStructs", options.dtdStructs) ?? false;
  const found: FileFacts[] = [];
  const contents = new Map<string, SourceFile["content"]>();
  for (const source of filesArgument("sources", sources)) {
    const { path, content } = source;
    if (dtdStructs || !path.endsWith(".c")) contents.set(path, content);
    if (!isScanned(path, true)) continue;
    const facts = scanFile(source, true);
    const text = dtdStructs ? decodeText(content) : "";
    const mentionsDtd = DTD_WORDS.some((word) => text.includes(word));
    if (mentionsDtd) found.push({ ...facts, file: path, mentionsDtd });
    else if (facts) found.push(facts);
  }
  return joinFacts(found, { structs: true, dtdStructs }, (path) => contents.get(path));
}

export function joinFacts(
  found: readonly FileFacts[],
  extent: Extent,
  read: ReadSource,
): DriverIndex {
  const files = found.toSorted((a, b) => compareText(a.file, b.file));
  const layout = findSourceLayout(read);
  const drivers = files.flatMap(({ drivers }) => drivers ?? []);
  const mentioning = files.filter(({ mentionsDtd }) => mentionsDtd).map(({ file }) => file);
  return {
    version: 1,
    drivers,
    aliases: files.flatMap(({ aliases }) => aliases ?? []),
    uclasses: files.flatMap(({ uclasses }) => uclasses ?? []),
    ...(extent.structs && { structs: listStructDefinitions(files) }),
    ...(extent.dtdStructs && { dtdStructs: listDtdStructs(read, mentioning, drivers) }),
    ...(Object.keys(layout).length > 0 && { layout }),
  };
}
