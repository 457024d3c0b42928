/** All that dtoc decides about one phase of one board. It is plain data, so it survives JSON. */
export interface Model {
  readonly version: 1;
  /** The boot phase, if one was named. */
  readonly phase?: "spl" | "tpl" | "vpl";
  /** Whether devices are made at build time (`OF_PLATDATA_INST`) rather than bound at run time. */
  readonly instantiate: boolean;
  /** Set if the C files must include `common.h` first, as those of U-Boot up to v2024.07 do. */
  readonly commonHeader?: true;
  /** Set if it has all the structs and members that the source names, besides the devices' own. */
  readonly allStructs?: true;
  /** In the order of the linker list, so a device's position is its index. */
  readonly devices: readonly Device[];
  /** One for each driver in use, and any that `allStructs` adds, in the order of their names. */
  readonly structs: readonly Struct[];
  /** The uclasses in use, in the order of driver model's list of them. */
  readonly uclasses: readonly DeviceUclass[];
  /**
   * The files whose editing can change this model, as sorted paths from the top of the source tree.
   */
  readonly sources: readonly string[];
}

/** A devicetree node that becomes a device. */
export interface Device {
  /** Its position in the linker list, by which parents and phandles refer to it. */
  readonly index: number;
  /** Its C name, unique among the devices. */
  readonly name: string;
  /** The path of its node. */
  readonly path: string;
  /** The compatible strings of its node. The root has none. */
  readonly compatibles: readonly string[];
  /** The name of its driver, which is also the name of its {@link Struct}. */
  readonly driver: string;
  readonly match: DriverMatch;
  /** The index of its parent, if the parent node is a device. */
  readonly parent?: number;
  /** The indexes of its children, in the order of driver model's list of them. */
  readonly children: readonly number[];
  /** The name of its uclass, if that is known. */
  readonly uclass?: string;
  /** Its sequence number in that uclass. */
  readonly seq?: number;
  /** The members that its node sets, in the order of the struct. */
  readonly values: readonly Value[];
  /** Only in a model that instantiates. */
  readonly instance?: Instance;
}

/** Why a device has its driver. */
export interface DriverMatch {
  /**
   * `name`: the C name of the compatible string is the driver's. `alias`: it is a
   * `DM_DRIVER_ALIAS` of the driver. `root`: this is the root. `none`: no driver was found.
   */
  readonly by: "name" | "alias" | "root" | "none";
  /** The compatible string that gave the driver's name. */
  readonly compatible?: string;
  /** The file that declares the driver, from the top of the source tree. */
  readonly file?: string;
  readonly line?: number;
}

/** The `struct dtd_<name>` that the devices of one driver share. */
export interface Struct {
  /** The name of the driver. */
  readonly name: string;
  /** In the order of their properties' names. */
  readonly members: readonly Member[];
  /** Other names to `#define` as this one. It is empty without the option `compatDefines`. */
  readonly aliases: readonly string[];
  /** For a struct that no device has: the first source file that names it. */
  readonly namedIn?: string;
}

/** What a member holds. `u32` is a devicetree cell; `u8` is a byte. */
export type MemberType = Value["type"];

/** One member of a {@link Struct}. */
export interface Member {
  /** Its C name. */
  readonly name: string;
  /** The devicetree property that it holds. */
  readonly property: string;
  readonly type: MemberType;
  /** The number of elements, if it is an array. A list of phandles always is. */
  readonly length?: number;
  /** For phandles: the most arguments that any of them has. */
  readonly args?: number;
  /** Where the type comes from. */
  readonly origin: "guess" | "override" | "binding";
  /**
   * Set if no device has a value for it, and `allStructs` added it. It is typed from a node of the
   * `tree` that gives the phase no value, from a `declaration` (see `origin`), or by its `name`.
   */
  readonly added?: "tree" | "declaration" | "name";
  /**
   * Set on a guessed `u32` that a driver casts to a pointer. A tree would have made it as wide as
   * the board's addresses, so in C it is `unsigned long`.
   */
  readonly pointerSized?: true;
}

/**
 * What a device has in one member. `data` is an array if the member is, and is then padded to the
 * member's length, except for phandles. A 64-bit number is text that `BigInt` takes: hexadecimal
 * for `u64`, decimal for `s64`.
 */
export type Value = { readonly member: string } & (
  | { readonly type: "bool"; readonly data: true }
  | { readonly type: "string" | "u64" | "s64"; readonly data: string | readonly string[] }
  | {
      readonly type: "u8" | "u16" | "u32" | "s8" | "s16" | "s32";
      readonly data: number | readonly number[];
    }
  | { readonly type: "phandle"; readonly data: readonly Phandle[] }
);

/** A reference to a device. */
export interface Phandle {
  /** The index of the device, or -1 for an empty slot. */
  readonly index: number;
  readonly args: readonly number[];
}

/** What driver model would set up while it binds a device, made ahead of time. */
export interface Instance {
  /** The index of the device that `.parent` points to. The root's children point to none. */
  readonly parent?: number;
  /** The C expression from the driver's match table. */
  readonly driverData?: string;
  /** The driver's `DM_HEADER()`s, with their brackets or quotes. */
  readonly includes: readonly string[];
  /** The driver's own struct, with the values in its `dtplat`. Without it, they stand alone. */
  readonly plat?: PlatStorage;
  readonly priv?: Storage;
  readonly parentPlat?: Storage;
  readonly parentPriv?: Storage;
  readonly uclassPlat?: Storage;
  readonly uclassPriv?: Storage;
}

/** Zeroed memory for a device or a uclass. */
export interface Storage {
  /** The name of its C variable. */
  readonly variable: string;
  /** A C expression for its size in bytes. */
  readonly size: string;
  /** The headers that the size needs, with their brackets or quotes. */
  readonly includes: readonly string[];
}

/** The platform data of a device whose driver has `.plat_auto`. */
export interface PlatStorage {
  /** The name of its C variable. */
  readonly variable: string;
  /** The name of the driver's struct. */
  readonly struct: string;
  /** The headers that define the struct, with their brackets or quotes. */
  readonly includes: readonly string[];
}

/** A uclass that has devices. */
export interface DeviceUclass {
  /** The argument of its `UCLASS_DRIVER()`. */
  readonly name: string;
  /** Such as `UCLASS_I2C`. */
  readonly uclassId: string;
  /** The indexes of its devices, in the order of driver model's list of them. */
  readonly devices: readonly number[];
  /** Only in a model that instantiates. */
  readonly priv?: Storage;
}
