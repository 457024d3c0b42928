import type { Diagnostic } from "@ub/diagnostics";
import { writeBlob } from "@ub/fdt";
import { readElfLayout } from "@ub/symbols";
import {
  bytesArgument,
  checkOptions,
  checkShape,
  countOf,
  formatCount,
  formatShare,
  numberOption,
  stringArgument,
} from "@ub/text";
import type { BootPhase } from "../types";
import { attributeProgram } from "./attribute";
import { NO_SUBSYSTEM, TREE_SUBSYSTEM } from "./facts";
import { layOutImage } from "./image";
import { findLimits } from "./limits";
import { bytesOfProgram, findMentions } from "./mentions";
import { classifyShares, finishParts, sumBytes } from "./parts";
import { PADDING } from "./pieces";
import { estimatePlatdata } from "./platdata";
import { findRemovable, NOTHING_REMOVABLE } from "./removable";
import type { Share } from "./shares";
import { modelOf } from "./tree-costs";
import { findEmbedded, listTreeParts } from "./tree-parts";
import type { PhaseFiles, PhaseSize, SizeLimit, SizePart } from "./types";

/** Options of {@link buildPhaseSize}. */
export interface BuildPhaseSizeOptions {
  /** What the build left. Without it, only the devicetree is counted. */
  readonly files?: PhaseFiles | undefined;
  /** One more limit on the image, in bytes, such as that of a boot ROM. */
  readonly limit?: number | undefined;
}

/** What {@link buildPhaseSize} returns. */
export interface BuiltPhaseSize {
  readonly size: PhaseSize;
  /** Warnings and notes. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Above this share of the code without a sure file, the user hears of it. */
const MAX_ROUGH_SHARE = 0.05;

/** Says what fills a phase, how much room is left, and what could go. */
export function buildPhaseSize(
  phase: BootPhase,
  options: BuildPhaseSizeOptions = {},
): BuiltPhaseSize {
  checkShape("phase", phase, "a BootPhase", ["name", "tree", "nodes", "codeOf"]);
  checkOptions(options);
  const limit = numberOption("limit", options.limit, { least: 1, most: 2 ** 53, whole: true });
  const built = options.files
    ? measureImage(phase, filesArgument(options.files))
    : measureTree(phase);
  const { bytes: used, covers } = built.size;
  const own: SizeLimit[] =
    limit && covers === "image"
      ? [
          {
            name: "the given limit",
            counts: "image",
            enforced: false,
            limit,
            used,
            room: limit - used,
          },
        ]
      : [];
  const limits = [...own, ...built.size.limits].sort((a, b) => a.room - b.room);
  const passed = limits.filter((one) => one.room < 0 && (one.enforced || own.includes(one)));
  return {
    size: { ...built.size, limits },
    diagnostics: [...built.diagnostics, ...passed.map((one) => reportPassed(phase, one))],
  };
}

function filesArgument(files: PhaseFiles): PhaseFiles {
  checkShape("files", files, "PhaseFiles", ["elf"]);
  const bytesOf = (name: "image" | "bareImage") =>
    files[name] && bytesArgument(`files.${name}`, files[name]);
  for (const name of ["file", "linkMap", "linkerScript", "asmOffsets"] as const) {
    stringArgument(`files.${name}`, files[name] ?? "");
  }
  if (files.filesAt) checkShape("files.filesAt", files.filesAt, "a Map", ["get"]);
  const elf = bytesArgument("files.elf", files.elf);
  return { ...files, elf, image: bytesOf("image"), bareImage: bytesOf("bareImage") };
}

function measureTree(phase: BootPhase): BuiltPhaseSize {
  const hasBlob = phase.hasTree && !phase.usesPlatdata;
  const parts = finishParts(phase, hasBlob ? listTreeParts(writeBlob(phase.tree)) : []);
  const removable = hasBlob
    ? findRemovable(phase, {
        parts,
        mentions: findMentions(phase),
        model: undefined,
        pointerBytes: 4,
      })
    : NOTHING_REMOVABLE;
  const bytes = sumBytes(parts);
  return {
    size: { phase: phase.name, covers: "tree", bytes, bssBytes: 0, limits: [], parts, removable },
    diagnostics: [],
  };
}

function measureImage(phase: BootPhase, files: PhaseFiles): BuiltPhaseSize {
  const { name, config, settings, usesPlatdata } = phase;
  const layout = readElfLayout(files.elf, { file: files.file ?? `u-boot-${name}` });
  const hasBlob = phase.hasTree && !usesPlatdata;
  const image = layOutImage(layout, files, {
    blob: hasBlob && config.has("CONFIG_OF_SEPARATE") ? writeBlob(phase.tree) : undefined,
    padsBss: !config.has(`CONFIG_${settings.prefix}SEPARATE_BSS`),
  });
  const embedded = hasBlob && image.appended.length === 0 ? findEmbedded(image) : undefined;
  const blob = embedded?.blob ?? image.appended;
  const model = usesPlatdata ? modelOf(phase) : undefined;

  const gaps = image.sections.reduce((left, { bytes }) => left - bytes.length, image.programBytes);
  const treePad: SizePart = {
    kind: "padding",
    name: "(room for the BSS)",
    bytes: image.padBytes,
    subsystem: blob.length > 0 ? TREE_SUBSYSTEM : NO_SUBSYSTEM,
  };
  const shares = attributeProgram(phase, layout, image, files, embedded);
  const parts = finishParts(phase, [
    ...classifyShares(shares, model),
    { kind: "padding", name: PADDING, bytes: gaps, subsystem: NO_SUBSYSTEM },
    treePad,
    ...(blob.length > 0 ? listTreeParts(blob) : []),
  ]);
  const bssBytes = sumBytes(parts.filter(({ kind }) => kind === "bss"));
  const bytes = sumBytes(parts) - bssBytes;
  const program = image.programBytes;
  const usage = { program, image: bytes, bss: bssBytes, footprint: program + bssBytes };

  const { pointerBytes } = layout;
  const isTreeInImage = hasBlob && blob.length > 0;
  const mentions = () => findMentions(phase, bytesOfProgram(image, embedded));
  const size: PhaseSize = {
    phase: name,
    covers: "image",
    bytes,
    bssBytes,
    limits: findLimits(phase, layout, files, usage),
    parts,
    removable:
      model || isTreeInImage
        ? findRemovable(phase, { parts, mentions: mentions(), model, pointerBytes })
        : NOTHING_REMOVABLE,
    ...(isTreeInImage && { platdata: estimatePlatdata(phase, parts, pointerBytes) }),
  };
  return {
    size,
    diagnostics: [
      ...image.diagnostics,
      ...checkTree(phase, parts, layout.file),
      ...checkOwners(shares, layout.file),
    ],
  };
}

/** Sizes come from the image and advice from the tree that was given, so the two must agree. */
function checkTree(phase: BootPhase, parts: readonly SizePart[], file: string): Diagnostic[] {
  const inImage = new Set(parts.flatMap(({ node }) => node ?? []));
  if (phase.usesPlatdata || inImage.size === 0) return [];
  const kept = new Set([...phase.nodes.values()].flatMap(({ path, kept }) => (kept ? path : [])));
  const odd = [...inImage, ...kept].find((path) => inImage.has(path) !== kept.has(path));
  if (odd === undefined) return [];
  return [
    {
      code: "stale-image",
      severity: "warning",
      place: { file },
      message: `the image was built from another devicetree: it ${kept.has(odd) ? "lacks" : "also has"} ${odd}`,
      fix: "build again, or give the tree that it was built from",
    },
  ];
}

function checkOwners(shares: readonly Share[], file: string): Diagnostic[] {
  const code = shares.filter(({ kind }) => kind === "code");
  const shareOf = (test: (share: Share) => unknown) => sumBytes(code.filter(test)) / sumBytes(code);
  const unknown = shareOf((share) => share.file === undefined);
  const guessed = shareOf((share) => share.file !== undefined && share.byName);
  if (!(unknown + guessed > MAX_ROUGH_SHARE)) return [];
  return [
    {
      code: "rough-attribution",
      severity: "note",
      place: { file },
      message: `${formatShare(unknown)} of the code has no known file, and ${formatShare(guessed)} got one by its function's name alone, so inlined code counts for its caller`,
      fix: "install binutils' addr2line, and give the ELF file as it was linked and the source that it was built from",
    },
  ];
}

function reportPassed(
  { name }: BootPhase,
  { name: limitName, limit, room }: SizeLimit,
): Diagnostic {
  return {
    code: "over-size-limit",
    severity: "warning",
    message: `${name.toUpperCase()} is ${countOf(-room, "byte")} over ${limitName}, which allows ${formatCount(limit)}`,
    fix: "drop what is listed as unused, or turn off the largest drivers that it can do without",
  };
}
