// What we know of U-Boot's driver model and boot code. No row is about one board.

/** The code that runs a phase from its start, as against drivers, which driver model calls. */
export const BOOT_FOLDERS: RegExp = /^(?:arch|board|common\/spl)\//;
/** Calls are not followed into these files. The tables below say what they do. */
export const LIBRARY_FILES: RegExp =
  /^(?!arch\/|board\/|common\/spl\/|drivers\/)|^drivers\/core\/|[-_]uclass\.c$|^drivers\/(?:mmc\/mmc|misc\/nvmem)\.c$/;
/** Where a phase starts, in order. */
export const ENTRIES: readonly string[] = ["board_init_f", "board_init_r"];
/** The functions that end the boot. */
export const HALTS: readonly string[] = ["hang", "panic", "panic_str", "BUG", "do_reset"];
/** The methods of a driver that have to succeed for its device to work. */
export const PROBE_METHODS: readonly string[] = [
  "bind",
  "ofdata_to_platdata",
  "of_to_plat",
  "probe",
];
/** Driver model looks into these nodes although they are not devices. */
export const ALWAYS_SCANNED: readonly string[] = [
  "/",
  "/chosen",
  "/clocks",
  "/cpus",
  "/firmware",
  "/reserved-memory",
];

/** A kind of thing that one node supplies to another through a list of phandles. */
export interface Supply {
  /** A phase without this uclass does not follow the list. */
  readonly uclass?: string;
  /** The same, for a subsystem that is one object and no uclass. */
  readonly object?: string;
  /** The list, unless the caller names it; then what such lists are called. */
  readonly property: string | RegExp;
  /** The property that names the entries. */
  readonly names?: string;
  /** Whether the target has to be bound to a driver, or is only read. */
  readonly wants: "device" | "node";
}

const device = (uclass: string, property: string | RegExp, names?: string): Supply => ({
  uclass: `UCLASS_${uclass}`,
  property,
  wants: "device",
  ...(names && { names }),
});

const CLOCK = device("CLK", "clocks", "clock-names");
const RESET = device("RESET", "resets", "reset-names");
const PHY = device("PHY", "phys", "phy-names");
const DMA = device("DMA", "dmas", "dma-names");
const MAILBOX = device("MAILBOX", "mboxes", "mbox-names");
const MUX = device("MUX", "mux-controls", "mux-control-names");
const POWER = device("POWER_DOMAIN", "power-domains", "power-domain-names");
const NVMEM: Supply = {
  object: "drivers/misc/nvmem.o",
  property: "nvmem-cells",
  names: "nvmem-cell-names",
  wants: "device",
};
const GPIO = device("GPIO", /(?:^|[-,])gpios?$/);
const REGULATOR = device("REGULATOR", /-supply(?:-\d+)?$/);
/** The caller has to name the property, as nothing tells it by its name. */
const NAMED = /$^/;
const DEVICE: Supply = { property: NAMED, wants: "device" };
const NODE: Supply = { property: NAMED, wants: "node" };

/**
 * The functions that follow a list, with what their arguments are: the `node` or device that has the
 * list, its `property` (a `stem` lacks `-gpios`), and the `index` or `name` of an entry. With
 * neither, they take the first entry, or with `all` each of them.
 */
export const SUPPLY_CALLS: readonly (readonly [
  functions: string,
  roles: string,
  supply: Supply,
])[] = [
  ["clk_get_by_index clk_get_by_index_nodev", "node index", CLOCK],
  ["clk_get_by_name clk_get_by_name_nodev devm_clk_get", "node name", CLOCK],
  [
    "clk_get_by_name_optional clk_get_by_name_nodev_optional devm_clk_get_optional",
    "node name",
    CLOCK,
  ],
  ["clk_get_bulk", "node all", CLOCK],
  [
    "reset_get_by_index reset_get_by_index_nodev devm_reset_control_get_by_index",
    "node index",
    RESET,
  ],
  ["reset_get_by_name devm_reset_control_get devm_reset_control_get_optional", "node name", RESET],
  ["reset_get_bulk devm_reset_bulk_get devm_reset_bulk_get_optional", "node all", RESET],
  ["generic_phy_get_by_index generic_phy_get_by_index_nodev", "node index", PHY],
  ["generic_phy_get_by_name", "node name", PHY],
  ["generic_phy_get_bulk", "node all", PHY],
  ["generic_setup_phy", "node _ index", PHY],
  ["dma_get_by_index", "node index", DMA],
  ["dma_get_by_name", "node name", DMA],
  ["mbox_get_by_index", "node index", MAILBOX],
  ["mbox_get_by_name", "node name", MAILBOX],
  ["mux_get_by_index", "node index", MUX],
  ["mux_control_get devm_mux_control_get", "node name", MUX],
  ["power_domain_get", "node", POWER],
  ["power_domain_get_by_index", "node _ index", POWER],
  ["power_domain_get_by_name", "node _ name", POWER],
  ["nvmem_cell_get_by_index", "node index", NVMEM],
  ["nvmem_cell_get_by_name", "node name", NVMEM],
  ["hwspinlock_get_by_index", "node index", device("HWSPINLOCK", "hwlocks")],
  ["gpio_request_by_name gpio_request_by_name_nodev", "node property index", GPIO],
  ["gpio_request_list_by_name gpio_request_list_by_name_nodev", "node property all", GPIO],
  ["devm_gpiod_get devm_gpiod_get_optional", "node stem", GPIO],
  ["devm_gpiod_get_index devm_gpiod_get_index_optional", "node stem index", GPIO],
  [
    "dm_eth_phy_connect dm_eth_phy_connect_interface",
    "node",
    { property: "phy-handle", wants: "node" },
  ],
  ["device_get_supply_regulator", "node property", REGULATOR],
  ["uclass_get_device_by_phandle uclass_find_device_by_phandle", "uclass node property", DEVICE],
  ["uclass_get_device_by_phandle_id uclass_find_device_by_phandle_id", "uclass phandle", DEVICE],
  ["i2c_get_chip_by_phandle syscon_regmap_lookup_by_phandle", "node property", NODE],
  ["dev_read_phandle_with_args ofnode_parse_phandle_with_args", "node property _ _ index", NODE],
  ["ofnode_parse_phandle", "node property index", NODE],
  ["fdtdec_lookup_phandle", "_ node property", NODE],
  ["fdtdec_parse_phandle_with_args", "_ node property _ _ index", NODE],
  ["ofnode_get_by_phandle", "phandle", NODE],
  ["fdt_node_offset_by_phandle", "_ phandle", NODE],
];

/** What every device of a uclass uses, whatever its driver does. None stops a probe. */
export const UCLASS_SUPPLIES: readonly (readonly [
  uclass: string,
  property: string,
  supply: Supply,
])[] = [
  ["UCLASS_MMC", "vmmc-supply", REGULATOR],
  ["UCLASS_MMC", "vqmmc-supply", REGULATOR],
  ["UCLASS_REGULATOR", "vin-supply", REGULATOR],
  ["UCLASS_ADC", "vdd-supply", REGULATOR],
  ["UCLASS_PHY", "phy-supply", REGULATOR],
  ["UCLASS_TIMER", "clocks", CLOCK],
  ["UCLASS_I2C_MUX", "i2c-parent", DEVICE],
];

/**
 * A clock controller registers its clocks with their parents' names, which are looked up among its
 * inputs. Of a multiplexer's parents, only the first is selected from reset.
 */
export const NAMED_INPUTS: readonly (readonly [uclass: string, supply: Supply])[] = [
  ["UCLASS_CLK", CLOCK],
];

/** A bus that is in a phase is there for a device of this uclass below it, if the phase has its driver. */
export const BUS_DEVICES: readonly (readonly [bus: string, uclass: string, effect: string])[] = [
  ["UCLASS_SPI", "UCLASS_SPI_FLASH", "its flash is not found, or is read with default settings"],
];

/** A device that has this property does not mind the loss of that list. */
export const STAND_INS: readonly (readonly [uclass: string, list: string, property: string])[] = [
  ["UCLASS_SERIAL", "clocks", "clock-frequency"],
  ["UCLASS_TIMER", "clocks", "clock-frequency"],
];

/** A list that driver model itself follows whenever it probes a device. */
export interface ProbeRule {
  readonly supply: Supply & { readonly property: string };
  /** What `device_probe` names if this release of U-Boot does so. */
  readonly marker: string;
  /** It is not followed for devices of this uclass, or drivers with this flag. */
  readonly except?: readonly string[];
  /** An entry is followed only if one of these lists has an entry in its place. */
  readonly pairedWith?: readonly string[];
  readonly withoutNode: readonly [severity: "error" | "warning", effect: string];
  readonly withoutDriver?: readonly [severity: "error" | "warning", effect: string];
}

const FAILS = ["error", "its probe fails"] as const;

export const PROBE_RULES: readonly ProbeRule[] = [
  {
    supply: { ...POWER, property: "power-domains" },
    marker: "power_domain_on",
    except: ["UCLASS_POWER_DOMAIN", "DM_FLAG_DEFAULT_PD_CTRL_OFF"],
    withoutNode: ["error", "it is not powered, and its probe fails or hangs"],
  },
  {
    supply: { ...CLOCK, property: "assigned-clocks" },
    marker: "clk_set_defaults",
    pairedWith: ["assigned-clock-rates", "assigned-clock-parents"],
    withoutNode: FAILS,
  },
  {
    supply: { ...CLOCK, property: "assigned-clock-parents" },
    marker: "clk_set_defaults",
    // A list that cannot be counted is passed over.
    withoutNode: ["warning", "none of its clocks is given its parent"],
    withoutDriver: FAILS,
  },
  {
    supply: { ...device("IOMMU", ""), property: "iommus" },
    marker: "dev_iommu_enable",
    withoutNode: FAILS,
  },
];

/** The uclass of pin controllers, that of a phase which applies `pinctrl-0`, and the state that a probe selects. */
export const PINS = {
  controller: "UCLASS_PINCTRL",
  uclass: "UCLASS_PINCONFIG",
  state: "default",
} as const;

/**
 * The functions that search the phase for a device, with what their arguments are: its `uclass`, its
 * `position` in that, its `seq` number, its `name`, its `label`, its `driver` or that driver's `data`.
 * With `kinds`, they try the devices for one that can do the job, so each kind of device counts.
 */
export const DEVICE_CALLS: readonly (readonly [
  functions: string,
  roles: string,
  uclass?: string,
])[] = [
  ["uclass_get_device uclass_find_device", "uclass position"],
  ["uclass_first_device uclass_first_device_err uclass_first_device_check", "uclass"],
  ["uclass_find_first_device uclass_probe_all uclass_foreach_dev_probe", "uclass"],
  ["uclass_get_device_by_seq uclass_find_device_by_seq", "uclass seq"],
  ["uclass_get_device_by_name uclass_find_device_by_name", "uclass name"],
  ["uclass_get_device_by_driver", "uclass driver"],
  ["uclass_first_device_drvdata", "uclass data"],
  [
    "syscon_get_first_range syscon_get_by_driver_data syscon_get_regmap_by_driver_data",
    "data",
    "UCLASS_SYSCON",
  ],
  ["i2c_get_chip_for_busnum", "seq", "UCLASS_I2C"],
  ["rproc_dev_init rproc_load", "seq", "UCLASS_REMOTEPROC"],
  ["adc_channel_single_shot adc_channels_single_shot", "name", "UCLASS_ADC"],
  ["pmic_get", "name", "UCLASS_PMIC"],
  ["regulator_get_by_devname", "name", "UCLASS_REGULATOR"],
  ["regulator_get_by_platname regulator_autoset_by_name", "label", "UCLASS_REGULATOR"],
  ["gpio_request dm_gpio_lookup_name gpio_lookup_name", "", "UCLASS_GPIO"],
  ["cpu_probe_all", "", "UCLASS_CPU"],
  ["dm_timer_init", "", "UCLASS_TIMER"],
  ["dma_get_device dma_memcpy", "kinds", "UCLASS_DMA"],
  ["soc_get soc_device_match", "", "UCLASS_SOC"],
  ["sysinfo_get", "", "UCLASS_SYSINFO"],
  ["spi_flash_probe spi_flash_probe_bus_cs", "", "UCLASS_SPI_FLASH"],
];

/** The property that holds the `label` of a device. */
export const LABEL = "regulator-name";

/** The functions that search the tree for a node, by `path`, `compatible` string or `child` name, or for any `children`. */
export const NODE_CALLS: readonly (readonly [functions: string, roles: string])[] = [
  ["ofnode_path ofnode_get_aliases_node", "path"],
  ["uclass_get_device_by_of_path", "_ path"],
  ["ofnode_by_compatible", "_ compatible"],
  ["dev_read_subnode ofnode_find_subnode", "node child"],
  ["dev_for_each_subnode ofnode_for_each_subnode", "_ node children"],
  ["dev_read_first_subnode ofnode_first_subnode", "node children"],
  ["fdt_path_offset", "blob path"],
  ["fdt_subnode_offset", "blob node child"],
  ["fdt_node_offset_by_compatible", "blob _ compatible"],
];

/** The `blob` that is the phase's own tree. */
export const OWN_TREE = "gd->fdt_blob";

/** The functions that read the size of RAM from the tree. */
export const MEMORY_CALLS: readonly string[] = [
  "fdtdec_decode_ram_size",
  "fdtdec_setup_mem_size_base",
  "fdtdec_setup_mem_size_base_lowest",
  "fdtdec_setup_memory_banksize",
  "fdtdec_setup_memory_size",
];

/** A driver of this uclass sets up the memory that it reads of, whether or not it tests the result. */
export const MEMORY_UCLASS = "UCLASS_RAM";

/** The functions that carry a node, its `parent` or a property's `cell` along, or test a node. */
export const READ_CALLS: readonly (readonly [
  functions: string,
  roles: string,
  gives: "node" | "parent" | "cell" | "same" | "has" | "is-compatible",
])[] = [
  ["dev_ofnode dev_of_offset offset_to_ofnode ofnode_to_offset", "node", "node"],
  ["dev_get_parent ofnode_get_parent", "node", "parent"],
  ["dev_read_u32 dev_read_u32_default dev_read_prop", "node property", "cell"],
  ["ofnode_read_u32 ofnode_read_u32_default ofnode_get_property", "node property", "cell"],
  ["fdtdec_get_int fdtdec_get_uint fdt_getprop", "_ node property", "cell"],
  ["fdt32_to_cpu be32_to_cpu be32_to_cpup", "phandle", "same"],
  ["dev_read_bool ofnode_read_bool dev_has_property ofnode_has_property", "node property", "has"],
  ["device_is_compatible ofnode_device_is_compatible", "node compatible", "is-compatible"],
];

/** A driver that calls one of these gives its nodes to the drivers without a match table that it names. */
export const BIND_CALL: RegExp =
  /\bdevice_bind(?:_driver|_with_driver_data|_ofnode)?(?:_to_node)?\s*\(/;

/** What the board's code calls a place to boot from, the loader of it, and the device that it means. */
export const BOOT_DEVICES: readonly (readonly [
  constant: string,
  loader: string,
  uclass: string,
  seq?: number,
])[] = [
  ["BOOT_DEVICE_MMC1", "common/spl/spl_mmc.o", "UCLASS_MMC", 0],
  ["BOOT_DEVICE_MMC2", "common/spl/spl_mmc.o", "UCLASS_MMC", 1],
  ["BOOT_DEVICE_MMC2_2", "common/spl/spl_mmc.o", "UCLASS_MMC", 1],
];

/** A device with one of these properties is a radio or the like, and nothing to boot from. */
export const NOT_BOOTABLE: readonly string[] = [
  "cap-sdio-irq",
  "keep-power-in-suspend",
  "cap-power-off-card",
];

/**
 * A phase with a devicetree takes as its console the UART that a `property` of `/chosen` names, or else
 * an `alias`. Unlike U-Boot proper it tries no other, and if a console is `required`, it panics.
 */
export const CONSOLE = {
  uclass: "UCLASS_SERIAL",
  property: "stdout-path",
  alias: "console",
  start: "preloader_console_init",
  required: "CONFIG_REQUIRE_SERIAL_CONSOLE",
  /** With one of these, the phase may be handed another tree than the one that is built. */
  foreignTree: ["CONFIG_OF_BOARD", "CONFIG_OF_PRIOR_STAGE"],
} as const;

/** A property of `/chosen` that names devices by path or alias. */
export interface ChosenRule {
  readonly property: string;
  /** It counts in a phase that has this uclass, or else whose boot code names the property. */
  readonly uclass?: string;
  readonly effect: string;
}

export const CHOSEN_RULES: readonly ChosenRule[] = [
  {
    property: "tick-timer",
    uclass: "UCLASS_TIMER",
    effect: "the first timer that is there is used, if any",
  },
  { property: "u-boot,spl-boot-order", effect: "there is one device less to boot from" },
];

/** A phase that has one of these uclasses uses `one` device of it, or `each` that the board has. */
export const ALWAYS_USED: readonly (readonly [
  uclass: string,
  count: "one" | "each",
  effect: string,
])[] = [
  ["UCLASS_TIMER", "one", "the first delay may stop the boot"],
  ["UCLASS_RAM", "each", "the memory behind it is not set up"],
];

/** Drivers that come with their subsystem, so that being built says nothing of the board's intent. */
export const STOCK_DRIVERS: RegExp = /^drivers\/core\/|^drivers\/clk\/clk_fixed|[-_]uclass\.c$/;
