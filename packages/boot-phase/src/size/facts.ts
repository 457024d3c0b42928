// What we know of how U-Boot is laid out and linked, as far as size goes.
import type { SizeLimit } from "./types";

export const TREE_SUBSYSTEM = "devicetree";
export const NO_SUBSYSTEM = "(no file)";
export const LINKER_SUBSYSTEM = "(linker tables)";

/** Sections that the linker fills. Its map gives them to whichever object came first. */
export const LINKER_SECTIONS: RegExp = /^\.(rela?|dyn\w+|got|plt|hash|gnu|interp)(\.|$)/;

/** The first that matches a file names its subsystem. Other files go by their top folder. */
export const SUBSYSTEMS: readonly (readonly [RegExp, string])[] = [
  [/^dts\//, TREE_SUBSYSTEM],
  [/^(drivers|lib|fs)\/([^/]+)\//, "$1/$2"],
  [/^common\/spl\//, "common/spl"],
  [/^arch\/(\w+)\/(mach-[^/]+|lib)\//, "arch/$1/$2"],
  [/^arch\/(\w+)\//, "arch/$1"],
];

/** Files in the first folder are compiled by way of a namesake in the second. */
export const WRAPPED_SOURCES: readonly (readonly [string, string])[] = [
  ["scripts/dtc/libfdt/", "lib/libfdt/"],
];

/** The symbol of an entry in a linker list: the list, such as `driver`, and the entry's name. */
export const LIST_ENTRY: RegExp = /^_u_boot_list_2_(\w+?)_2_(\w+)$/;

/** A symbol that dtoc generates for a device, with the device's name. */
export const DEVICE_DATA: RegExp =
  /^(?:dtv_|_u_boot_list_2_(?:driver_info|udevice)_2_|_\w+?_(?:plat|priv)_)(\w+)$/;

/** The options that limit a phase, without `CONFIG_SPL_`. The linker checks all but the first. */
export const LIMIT_OPTIONS: readonly { option: string; counts: SizeLimit["counts"] }[] = [
  { option: "SIZE_LIMIT", counts: "image" },
  { option: "MAX_SIZE", counts: "program" },
  { option: "MAX_FOOTPRINT", counts: "footprint" },
  { option: "BSS_MAX_SIZE", counts: "bss" },
];

/** What a linker script's assertion is about, by the symbols at the end and the start of its span. */
export const ASSERTED_SPANS: readonly (readonly [RegExp, SizeLimit["counts"]])[] = [
  [/^_*bss_end _*bss_start$/, "bss"],
  [/^_*bss_end _*(image_copy_)?start$/, "footprint"],
  [/^_*(image_copy_|image_binary_)?end _*(image_copy_)?start$/, "program"],
];

/** With `option` set, the build takes `amount` off `CONFIG_SPL_SIZE_LIMIT`. */
export const SPL_RESERVES: readonly { option: string; amount: string }[] = [
  { option: "CONFIG_IMX_HAB", amount: "CONFIG_CSF_SIZE" },
  { option: "CONFIG_SPL_SIZE_LIMIT_SUBTRACT_GD", amount: "GENERATED_GBL_DATA_SIZE" },
  { option: "CONFIG_SPL_SIZE_LIMIT_SUBTRACT_MALLOC", amount: "CONFIG_SPL_SYS_MALLOC_F_LEN" },
  { option: "CONFIG_SPL_SIZE_LIMIT_PROVIDE_STACK", amount: "CONFIG_SPL_SIZE_LIMIT_PROVIDE_STACK" },
];

/** Properties that give a tree its shape, or that the build reads. To make, a `#` starts a comment. */
export const ALWAYS_READ: RegExp =
  /^(compatible|status|reg|ranges|(linux,)?phandle|#.*|bootph-.*|u-boot,dm-.*)$/;

/** Code goes through all the properties of these nodes, and names none. */
export const LISTED_NODES: readonly string[] = ["/aliases", "/__symbols__"];

/** Nodes whose values may be the paths of others. */
export const SETTINGS_NODES: RegExp = /^\/(chosen|config|options)(\/|$)/;

/** Properties whose cells are never phandles. */
export const NO_PHANDLES: RegExp =
  /^(#.*|reg|(dma-)?ranges|(linux,)?phandle|interrupts|.*-(frequency|rates|width|size|sets|names))$/;

/** Lists whose phandles come in the midst of numbers. */
export const LATE_PHANDLES: RegExp = /(-map|pins|gpios)$/;

/** Code that looks at a node's children itself, and so may want one that has no driver. */
export const WALKS_CHILDREN: RegExp =
  /\b\w*(_subnode|subnode_offset|for_each_\w*(child|compatible)_\w*node|for_each_\w*child_of|get_child_count)\w*\s*\((?!.*(->parent|dev_get_parent))/;

/** A sign that a driver has been written to do without a devicetree. */
export const KNOWS_PLATDATA: RegExp = /\bdtd_|OF_(PLATDATA|REAL)|\bdev_(has_ofnode|of_valid)\b/;

/** A call that needs a devicetree at run time. */
export const READS_TREE: RegExp =
  /\b(?:dev_read_|dev_remap_addr|devfdt_|ofnode_(?!null|valid|to_offset)|fdtdec_|fdt_(?!addr_t|size_t)|of_get_|of_property_|regmap_init_mem(?!_plat)|clk_get_(?:by_index|by_name|bulk)|reset_get_|gpio_request_by_name|syscon_regmap_lookup_by_phandle|uclass_get_device_by_phandle|mmc_of_parse)\w*(?=\s*\()/g;

/** The code that reads and edits blobs. It stays with of-platdata if the phase loads a FIT. */
export const BLOB_LIBRARY: RegExp = /^(lib\/libfdt\/|(boot|common)\/fdt_support\.c$)/;
export const FIT_OPTIONS: readonly string[] = ["LOAD_FIT", "FIT"];

/** Files that only serve to read the phase's own tree. */
export const TREE_READERS: RegExp =
  /^(lib\/fdtdec\w*|drivers\/core\/(ofnode\w*|of_\w+|read\w*|fdtaddr|simple-bus))\.c$/;

/** Functions elsewhere that do. */
export const TREE_FUNCTIONS: RegExp = /(_of_to_plat|_ofdata_to_platdata|_of_parse|_of_xlate\w*)$/;

/** U-Boot proper binds a phase's nodes before relocation too. This tag keeps that alone. */
export const TAG_OF_PROPER: Readonly<Record<"old" | "new", string>> = {
  old: "u-boot,dm-pre-proper",
  new: "bootph-some-ram",
};
