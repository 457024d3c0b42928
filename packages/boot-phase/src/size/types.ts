import type { Phase } from "@ub/fdt";

/** What a build left of one phase. Only `elf` is needed; each other file makes the result more exact. */
export interface PhaseFiles {
  /** The linked program, such as `spl/u-boot-spl`. */
  readonly elf: Uint8Array;
  /** What diagnostics call it. */
  readonly file?: string | undefined;
  /** `u-boot-spl.bin`: the image that the parts add up to. */
  readonly image?: Uint8Array | undefined;
  /** `u-boot-spl-nodtb.bin`: the image before anything is appended. */
  readonly bareImage?: Uint8Array | undefined;
  /** The text of `u-boot-spl.map`. */
  readonly linkMap?: string | undefined;
  /** The text of the build's `u-boot-spl.lds`, which has been through the preprocessor. */
  readonly linkerScript?: string | undefined;
  /** The text of `include/generated/generic-asm-offsets.h`. */
  readonly asmOffsets?: string | undefined;
  /** The source files of some addresses, the innermost first where code is inlined. */
  readonly filesAt?: ReadonlyMap<bigint, readonly string[]> | undefined;
}

/** What fills one phase. It is plain data, so it survives JSON. Sizes are in bytes. */
export interface PhaseSize {
  readonly phase: Phase;
  /** `tree` if there was no ELF file, so that only the devicetree is counted. */
  readonly covers: "image" | "tree";
  /** The sum of the parts, BSS aside. */
  readonly bytes: number;
  /** Zeroed memory, which the phase needs on top of its image. */
  readonly bssBytes: number;
  /** The tightest first. */
  readonly limits: readonly SizeLimit[];
  /** Each byte is in exactly one. The largest comes first. */
  readonly parts: readonly SizePart[];
  /** The nodes and properties that could go. */
  readonly removable: Removable;
  /** Absent if the phase has of-platdata already, has no devicetree, or has not been built. */
  readonly platdata?: PlatdataEstimate | undefined;
}

/** `tree` is the devicetree, or the data that of-platdata has in its place. */
export type PartKind = "code" | "constants" | "data" | "tree" | "padding" | "bss";

/** Some bytes, and whose they are. */
export interface SizePart {
  readonly kind: PartKind;
  /** A symbol, the path of a node, or words in brackets, such as `(strings)`. */
  readonly name: string;
  readonly bytes: number;
  /** Such as `drivers/mmc`, `lib/libfdt` or `devicetree`. */
  readonly subsystem: string;
  /** From the top of the source tree. Code that LTO has inlined counts for the file it came from. */
  readonly file?: string | undefined;
  /** The driver in that file or of that node. The drivers of one file are joined by `, `. */
  readonly driver?: string | undefined;
  /** The path of the node. */
  readonly node?: string | undefined;
}

/** One limit on a phase's size. */
export interface SizeLimit {
  /** Where it is set: an option, or a memory region of the linker script. */
  readonly name: string;
  /**
   * What it is held against. `program` is without an appended devicetree, `image` is with it, and
   * `footprint` is the program and its BSS.
   */
  readonly counts: "program" | "image" | "bss" | "footprint";
  /** False if the build succeeds although the limit is passed. */
  readonly enforced: boolean;
  readonly limit: number;
  readonly used: number;
  /** Negative if the limit is passed. */
  readonly room: number;
}

/** What a phase carries and does not use. */
export interface Removable {
  /** What dropping all of it saves, with the names of the properties. */
  readonly bytes: number;
  readonly nodes: readonly RemovableNode[];
  /** Of the nodes that stay. */
  readonly properties: readonly RemovableProperty[];
}

/** A node that could go, with all that is below it. */
export interface RemovableNode {
  readonly path: string;
  readonly reason: "disabled" | "no-driver";
  readonly bytes: number;
}

/** A property that could go from every node. */
export interface RemovableProperty {
  readonly name: string;
  /** `unnamed`: no built source names it. `unlinked`: only code that is not in the image does. */
  readonly reason: "unnamed" | "unlinked";
  /** How many nodes have it. */
  readonly nodes: number;
  readonly bytes: number;
}

/** What of-platdata would change. It is an estimate: docs/size.md has its measured error. */
export interface PlatdataEstimate {
  /** `treeBytes + codeBytes - addedBytes`. */
  readonly savedBytes: number;
  /** The devicetree, with any padding before it. */
  readonly treeBytes: number;
  /** The code that reads it. */
  readonly codeBytes: number;
  /** The data that dtoc would generate. */
  readonly addedBytes: number;
  readonly notReady: readonly UnreadyDriver[];
}

/** A driver that needs work before the phase can use of-platdata. */
export interface UnreadyDriver {
  readonly driver: string;
  readonly file: string;
  /** The paths of its devices. */
  readonly nodes: readonly string[];
  /** The devicetree functions that it would still call, as it has no `dtd_` struct to read. */
  readonly reads: readonly string[];
  /** The `DM_DRIVER_ALIAS()` lines that dtoc needs to find it. */
  readonly aliases: readonly string[];
}
