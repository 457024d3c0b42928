import type { Diagnostic } from "@ub/diagnostics";
import type { ElfLayout, ElfSection } from "@ub/symbols";
import type { PhaseFiles } from "./types";

/** Where the bytes of a phase's flat binary come from. */
export interface Image {
  /** The sections that are copied into it, each with as many bytes as are. */
  readonly sections: readonly { readonly section: ElfSection; readonly bytes: Uint8Array }[];
  /** What objcopy makes of them, with the gaps between. */
  readonly programBytes: number;
  /** What follows the program: room for the BSS, so that clearing it spares the devicetree. */
  readonly padBytes: number;
  /** What follows that: a devicetree, or a FIT with several. */
  readonly appended: Uint8Array;
  readonly diagnostics: readonly Diagnostic[];
}

/** A section this far from the others is not part of the image, but x86's reset code or the like. */
const MAX_GAP = 1 << 20;

/** Lays the image out. `blob` is what the build would append, for when its binaries are not there. */
export function layOutImage(
  layout: ElfLayout,
  files: PhaseFiles,
  expected: { readonly blob: Uint8Array | undefined; readonly padsBss: boolean },
): Image {
  const contentOf = ({ offset, size }: ElfSection) => files.elf.subarray(offset, offset + size);
  const loaded = layout.sections
    .filter(({ kind }) => kind !== "bss")
    .sort((a, b) => Number(a.loadAddress - b.loadAddress));
  const built = files.image ?? files.bareImage;
  // objcopy leaves some sections out, so the first is found by its content.
  const first = built && loaded.find((section) => startsWith(built, contentOf(section)));
  const [bare, image] = first ? [files.bareImage, files.image] : [];

  const start = (first ?? loaded.find(({ kind }) => kind === "code") ?? loaded[0])?.loadAddress;
  const placed = loaded
    .map((section) => ({ section, at: Number(section.loadAddress - start!) }))
    .filter(({ at }) => at >= 0);
  const programBytes = Math.min(
    bare?.length ?? lengthOf(placed, layout),
    image?.length ?? Number.POSITIVE_INFINITY,
  );
  const sections: Image["sections"][number][] = [];
  let end = 0;
  for (const { section, at } of placed) {
    if (at < end || at >= programBytes) continue;
    const bytes = contentOf(section).subarray(0, programBytes - at);
    // One that is left out between two others leaves a gap of zeros.
    if (first && !isZero(bytes) && isZero(built.subarray(at, at + bytes.length))) continue;
    end = at + bytes.length;
    sections.push({ section, bytes });
  }

  const diagnostics = built && !first ? [reportStale(layout.file)] : [];
  if (image) {
    const rest = image.subarray(programBytes);
    const filled = rest.findIndex((byte) => byte !== 0);
    const padBytes = filled < 0 ? rest.length : filled;
    return { sections, programBytes, padBytes, appended: rest.subarray(padBytes), diagnostics };
  }
  const pad = expected.blob && expected.padsBss ? addressOf(layout, "__bss_size") : undefined;
  const appended = expected.blob ?? new Uint8Array();
  return { sections, programBytes, padBytes: Number(pad ?? 0), appended, diagnostics };
}

export function addressOf({ symbols }: ElfLayout, wanted: string): bigint | undefined {
  return symbols.find(({ name }) => name === wanted)?.address;
}

function lengthOf(placed: readonly { section: ElfSection; at: number }[], layout: ElfLayout) {
  const last = addressOf(layout, "_image_binary_end");
  let end = 0;
  for (const { section, at } of placed) {
    if (at > end + MAX_GAP || section.address === last) break;
    end = Math.max(end, at + section.size);
  }
  return end;
}

function isZero(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte === 0);
}

function startsWith(bytes: Uint8Array, start: Uint8Array): boolean {
  return start.length <= bytes.length && start.every((byte, i) => byte === bytes[i]);
}

function reportStale(file: string): Diagnostic {
  return {
    code: "stale-image",
    severity: "warning",
    place: { file },
    message: "the .bin file was not made from this ELF file, so the image is worked out without it",
    fix: "finish the build",
  };
}
