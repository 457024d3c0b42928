import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { type Diagnostic, fail } from "@ub/diagnostics";
import { readElfLayout } from "@ub/symbols";
import { loadSourceLines } from "@ub/symbols/node";
import { checkOptions, checkShape, decodeText } from "@ub/text";
import { pathArgument } from "@ub/text/node";
import { listOpenAddresses } from "../size/attribute";
import { type BuiltPhaseSize, buildPhaseSize } from "../size/build-size";
import type { PhaseFiles } from "../size/types";
import type { BootPhase } from "../types";

/** Options of {@link loadPhaseSize}. */
export interface LoadPhaseSizeOptions {
  /** The phase's ELF file, if it is not `spl/u-boot-spl` or the like. The other files are sought beside it. */
  readonly elf?: string | URL | undefined;
  /** The program that gives source lines, which LTO needs. By default one is looked for. */
  readonly addr2line?: string | URL | undefined;
  /** One more limit on the image, in bytes. */
  readonly limit?: number | undefined;
}

/** What {@link loadPhaseSize} gives. */
export interface LoadedPhaseSize extends BuiltPhaseSize {
  /** The files of the build that were read. */
  readonly files: readonly string[];
}

const MAX_FILE_BYTES = 256 << 20;

/** Measures a phase in the folder that it was built in. If it is not built, only its tree is counted. */
export async function loadPhaseSize(
  path: string | URL,
  phase: BootPhase,
  options: LoadPhaseSizeOptions = {},
): Promise<LoadedPhaseSize> {
  const folder = pathArgument("path", path);
  checkShape("phase", phase, "a BootPhase", ["name", "tree", "nodes"]);
  checkOptions(options);
  const { limit, addr2line } = options;
  const named = options.elf ? pathArgument("elf", options.elf) : undefined;
  const file = named ?? join(folder, phase.name, `u-boot-${phase.name}`);

  const read: string[] = [];
  const bytesOf = (path: string) => {
    const bytes = readIfThere(path);
    if (bytes) read.push(path);
    return bytes;
  };
  const textOf = (path: string) => {
    const bytes = bytesOf(path);
    return bytes && decodeText(bytes);
  };
  const elf = bytesOf(file);
  if (!elf) {
    const problem = reportUnbuilt(phase, file, readIfThere(`${file}.map`) !== undefined);
    if (named) fail({ ...problem, message: "there is no such ELF file" });
    const { size, diagnostics } = buildPhaseSize(phase, { limit });
    return { size, diagnostics: [{ ...problem, severity: "warning" }, ...diagnostics], files: [] };
  }

  const linkMap = textOf(`${file}.map`);
  const addresses = listOpenAddresses(readElfLayout(elf, { file }), linkMap);
  const frames =
    addresses.length > 0
      ? await loadSourceLines(file, addresses, { addr2line, inlines: true })
      : [];
  const files: PhaseFiles = {
    elf,
    file,
    image: bytesOf(`${file}.bin`),
    bareImage: bytesOf(`${file}-nodtb.bin`),
    linkMap,
    // Every phase's script has this name.
    linkerScript: textOf(join(file, "../u-boot-spl.lds")),
    asmOffsets: textOf(join(folder, "include/generated/generic-asm-offsets.h")),
    filesAt: new Map(frames?.map((list, i) => [addresses[i]!, list.map((frame) => frame.file)])),
  };
  return { ...buildPhaseSize(phase, { files, limit }), files: read };
}

function readIfThere(file: string): Uint8Array | undefined {
  let message = `the file is larger than the limit of ${MAX_FILE_BYTES >> 20} MiB`;
  try {
    const status = statSync(file);
    if (!status.isFile()) return undefined;
    if (status.size <= MAX_FILE_BYTES) return readFileSync(file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT" || code === "ENOTDIR") return undefined;
    message = `the file cannot be read (${code})`;
  }
  return fail({
    code: "unreadable-build-file",
    place: { file },
    message,
    fix: "check that it is the build's, and yours to read",
  });
}

/** A link that fails on a limit leaves its map, and no ELF file. */
function reportUnbuilt(
  { name, settings }: BootPhase,
  file: string,
  hasMap: boolean,
): Omit<Diagnostic, "severity"> {
  return {
    code: "phase-not-built",
    place: { file },
    message: `${name.toUpperCase()} has not been linked, so only its devicetree is counted`,
    fix: hasMap
      ? `if it was too large to link, raise CONFIG_${settings.prefix}MAX_SIZE for one build, and give the true limit with --limit`
      : "build it, or name its ELF file with --elf",
  };
}
