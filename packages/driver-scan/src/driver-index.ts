import type { SourceLayout, SourceLine } from "@ub/kbuild";

/**
 * What an `_auto` member asks driver model to allocate: the struct of a plain `sizeof(struct x)`,
 * or else the C expression as it is written. A size of `0` is left out.
 */
export type DataSize = { readonly struct: string } | { readonly expression: string };

/** One entry of a driver's match table. */
export interface MatchEntry {
  readonly compatible: string;
  /** The C expression for its driver data. */
  readonly data?: string;
  /** Set when the data follows the compatible string without `.data =`. */
  readonly dataByPosition?: true;
  /** Set when an `#if` decides whether the compatible string has this data. */
  readonly conditional?: true;
}

/** A `U_BOOT_DRIVER()`, also one that lacks `.id` or `.of_match`. */
export interface Driver extends SourceLine {
  /** The argument of `U_BOOT_DRIVER()`. */
  readonly name: string;
  /** The string in `.name`, by which U-Boot finds the driver at run time, if it is another. */
  readonly runtimeName?: string;
  /** From `.id`, such as `UCLASS_I2C`. */
  readonly uclassId?: string;
  /** Absent without `.of_match`; empty when the table has no entry or is in another file. */
  readonly matches?: readonly MatchEntry[];
  /** The argument of `DM_PHASE()`, such as `tpl`. */
  readonly phase?: string;
  /** The arguments of `DM_HEADER()`, with their brackets or quotes. */
  readonly headers?: readonly string[];
  /** From `.priv_auto`. */
  readonly priv?: DataSize;
  /** From `.plat_auto`. */
  readonly plat?: DataSize;
  /** From `.per_child_auto`. */
  readonly perChildPriv?: DataSize;
  /** From `.per_child_plat_auto`. */
  readonly perChildPlat?: DataSize;
  /** The members, of `id` and the `_auto` sizes, that differ by `#if`. The last value is given. */
  readonly ambiguous?: readonly string[];
}

/** A `DM_DRIVER_ALIAS(driver, alias)`. */
export interface DriverAlias extends SourceLine {
  readonly alias: string;
  readonly driver: string;
}

/** A `UCLASS_DRIVER()`. */
export interface Uclass extends SourceLine {
  /** The argument of `UCLASS_DRIVER()`, which is also the stem of its devicetree aliases. */
  readonly name: string;
  /** From `.id`, such as `UCLASS_I2C`. */
  readonly uclassId?: string;
  /** From `.priv_auto`. */
  readonly priv?: DataSize;
  /** From `.per_device_auto`. */
  readonly perDevicePriv?: DataSize;
  /** From `.per_device_plat_auto`. */
  readonly perDevicePlat?: DataSize;
  /** From `.per_child_auto`. */
  readonly perChildPriv?: DataSize;
  /** From `.per_child_plat_auto`. */
  readonly perChildPlat?: DataSize;
  /** The members, of `id` and the `_auto` sizes, that differ by `#if`. The last value is given. */
  readonly ambiguous?: readonly string[];
}

/** One definition of a struct that a driver or uclass names as a size. */
export interface StructDefinition extends SourceLine {
  readonly name: string;
  /** What goes between the brackets of an `#include` to get it. Absent for a `.c` file. */
  readonly include?: string;
  /** Set on a driver's platform data that has no `dtplat` member, nor a macro that may add one. */
  readonly lacksDtplat?: true;
  /**
   * Only for a name with several definitions: the files of those drivers and uclasses that see this
   * one, because they hold it or include it.
   */
  readonly seenBy?: readonly string[];
}

/** What code does with a member of a `dtd_` struct, and so what its type must allow. */
export interface MemberShape {
  /**
   * `array`: it is indexed or counted. `pointer`: it is cast or assigned to one. `test`: it is only
   * ever a condition. `value`: none of the others.
   */
  readonly use: "phandle" | "string" | "array" | "pointer" | "test" | "value";
  /** If it is indexed, the fewest elements that it can have. */
  readonly length?: number;
  /** The `n` of the `struct phandle_<n>_arg` that it is passed as. */
  readonly args?: number;
  /** The fewest arguments that a phandle can have, by the indexes of its `arg`. */
  readonly leastArgs?: number;
  /** Set if one of its elements is cast to a pointer. */
  readonly holdsAddress?: true;
}

/** A member of a `dtd_` struct that some code reads, at its first use. */
export interface DtdMember extends SourceLine, MemberShape {
  readonly name: string;
  /** The property that it stands for, if a string in the code spells that. */
  readonly property?: string;
}

/** A `struct dtd_<name>` that the source names and leaves to dtoc, at its first naming. */
export interface DtdStruct extends SourceLine {
  readonly name: string;
  /** The files that name it or read its members. */
  readonly files: readonly string[];
  /** In the order of their names. Every branch of an `#if` counts. */
  readonly members: readonly DtdMember[];
}

/**
 * What a source tree declares to driver model. Names may repeat. Every list is in the order of
 * file path, by code unit, and then line.
 */
export interface DriverIndex {
  readonly version: 1;
  readonly drivers: readonly Driver[];
  readonly aliases: readonly DriverAlias[];
  readonly uclasses: readonly Uclass[];
  /** Absent when the scan was asked to leave the structs out. */
  readonly structs?: readonly StructDefinition[];
  /** In the order of their names. Present only if the scan was asked for them. */
  readonly dtdStructs?: readonly DtdStruct[];
  /** Which U-Boot this is. Absent if the files do not say, and in an index of release 0.1.0. */
  readonly layout?: SourceLayout;
}
