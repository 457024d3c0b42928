// A small source tree in U-Boot's shape, and builds of its SPL with a real toolchain.
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { type LoadPhaseSizeOptions, loadBuild, loadPhaseSize } from "@ub/boot-phase/node";
import { compileSource, filterTree, writeBlob } from "@ub/fdt";
import { runOk, scratchFolder, writeFiles } from "@ub/testing";

export const GCC = "arm-none-eabi-gcc";

const SOURCE = {
  Kconfig: "",
  Makefile: "VERSION = 2026\nPATCHLEVEL = 07\n",
  "scripts/Makefile.xpl": "libs-y += common/spl/ drivers/ lib/\n",
  "common/spl/Makefile": "obj-y += spl.o\n",
  "drivers/Makefile": "obj-y += core/ofnode.o clk/clock.o serial/uart.o\n",
  "lib/Makefile": "obj-y += libfdt/fdt_ro.o\n",
  "include/dm.h": `
struct udevice_id { const char *compatible; };
struct driver { const char *name; int id; const struct udevice_id *of_match; int (*probe)(int); };
#define U_BOOT_DRIVER(n) struct driver _u_boot_list_2_driver_2_##n \\
  __attribute__((used, section("__u_boot_list_2_driver_2_" #n)))
#define DM_DRIVER_ALIAS(driver, alias)
#define REG(n) (*(volatile int *)(0x4000 + 4 * (n)))
#define NAMED_IN_HEADER "acme,in-header"
enum { UCLASS_CLK, UCLASS_SERIAL };
int dev_read_u32(int dev, const char *name), fdt_getprop(int dev, const char *name);
void clock_setup(void);
static inline void poke(int n) { REG(n) = n; REG(n + 9) = 3 * n; }
`,
  "common/spl/spl.c": `#include <dm.h>
static volatile char scratch[200];
void _start(void)
{
\tchar local[] = "a,b";
\tclock_setup();
\tdev_read_u32(0, "stdout-path");
\tscratch[REG(0)] = dev_read_u32(0, local) + dev_read_u32(1, "/sought") + dev_read_u32(2, "acme,sought");
}
`,
  "drivers/core/ofnode.c": `#include <dm.h>
int dev_read_u32(int dev, const char *name)
{
\treturn fdt_getprop(dev, name) + fdt_getprop(dev, "%s-supply") + fdt_getprop(dev, "clocks");
}
int never_called(void)
{
\treturn fdt_getprop(0, "acme,dropped") + fdt_getprop(0, NAMED_IN_HEADER);
}
`,
  "lib/libfdt/fdt_ro.c": '#include "../../scripts/dtc/libfdt/fdt_ro.c"\n',
  "scripts/dtc/libfdt/fdt_ro.c": `
__attribute__((noinline)) int fdt_getprop(int dev, const char *name)
{
\twhile (*name) *(volatile int *)0x5000 = dev * *name++;
\treturn *(volatile int *)0x5004;
}
`,
  "drivers/clk/clock.c": `#include <dm.h>
const int clock_rates[100] = { 1, 2, 3, [99] = 4 };
void clock_setup(void)
{
\t${Array.from({ length: 30 }, (_, i) => `poke(${i}); REG(1) = clock_rates[REG(2)];`).join(" ")}
}
#if !defined(CONFIG_SPL_OF_PLATDATA)
static int clock_parse(int dev)
{
\treturn dev_read_u32(dev, "acme,rate");
}
#endif
static const struct udevice_id clock_ids[] = { { .compatible = "acme,clock" }, { } };
U_BOOT_DRIVER(acme_clock) = {
\t.name = "acme_clock", .id = UCLASS_CLK, .of_match = clock_ids,
#if !defined(CONFIG_SPL_OF_PLATDATA)
\t.probe = clock_parse,
#endif
};
`,
  "drivers/serial/uart.c": `#include <dm.h>
struct uart { int current_speed; };
int uart_speeds[10] = { 9600 };
#define TABLE(name) static const char name[8] = { 1 }
TABLE(made_by_macro);
static int uart_probe(int dev)
{
\tuart_speeds[REG(3)] = uart_speeds[made_by_macro[REG(4)]] + ((struct uart *)dev)->current_speed;
\treturn dev_read_u32(dev, "current" "-speed") + dev_read_u32(dev, "the port is not ready\\n");
}
static const struct udevice_id uart_ids[] = { { .compatible = "acme,uart" }, { } };
U_BOOT_DRIVER(uart) = { .name = "uart", .id = UCLASS_SERIAL, .of_match = uart_ids, .probe = uart_probe };
`,
};

export const TREE = `/dts-v1/;
/ {
  chosen { stdout-path = "/console:115200"; };
  clock: clock { bootph-all; compatible = "acme,clock"; #clock-cells = <1>; acme,rate = <5>; phandle = <1>;
    acme,dropped = <1 2 3>; acme,in-header; };
  serial { bootph-pre-ram; compatible = "acme,uart"; current-speed = <9600>; a,b; vdd-supply = <&power>;
    clocks = <&clock 7>; acme,unread = "some text"; acme,link = <&linked>; };
  off { bootph-all; compatible = "acme,uart"; status = "disabled"; child { bootph-pre-ram; x; }; };
  console { bootph-pre-ram; compatible = "acme,uart"; status = "disabled"; };
  idle { bootph-pre-ram; compatible = "acme,idle"; phandle = <7>; };
  linked: linked { bootph-pre-ram; compatible = "acme,idle"; phandle = <80>; };
  power: power { bootph-pre-ram; compatible = "acme,power"; phandle = <81>; };
  sought { bootph-pre-ram; compatible = "acme,idle"; };
  found { bootph-pre-ram; compatible = "acme,sought"; };
  untagged { compatible = "acme,uart"; };
};`;

export const SCRIPT = `ENTRY(_start)
SECTIONS {
  . = 0x10000; __image_copy_start = .;
  .text : { *(.text*) }
  . = ALIGN(64); .rodata : { *(.rodata*) }
  .data : { *(.data*) } __u_boot_list : { KEEP(*(SORT(__u_boot_list*))) . = ALIGN(8); }
  __image_copy_end = .; _image_binary_end = .;
  .bss : { __bss_start = .; *(.bss*) . = ALIGN(8); __bss_end = .; }
  __bss_size = __bss_end - __bss_start;
}
ASSERT(__image_copy_end - __image_copy_start <= (0x12000 - 64 * 1K), "too big");
`;

export interface BoardOptions {
  readonly lto?: boolean;
  readonly tree?: string;
  /** Lines to add to `.config`. */
  readonly config?: string;
  /** Files to add to the source, or to replace. Every C file in `dts/` is compiled too. */
  readonly source?: Readonly<Record<string, string>>;
  readonly script?: string;
  /** Where the tree goes: after the BSS by default. */
  readonly blob?: "embedded" | "none";
}

/** Configures the board and compiles its tree. Gives the build folder. */
export function configureBoard(options: BoardOptions = {}): string {
  const top = scratchFolder();
  const folder = join(top, "build");
  writeFiles(join(top, "u-boot"), { ...SOURCE, ...options.source });
  const common = ["SPL", "SPL_OF_CONTROL", options.blob ? "OF_EMBED" : "OF_SEPARATE"];
  writeFiles(folder, {
    ".config": `CONFIG_SYS_ARCH="arm"\n${common.map((name) => `CONFIG_${name}=y\n`).join("")}${options.config ?? ""}`,
    "dts/dt.dtb": writeBlob(compileSource(options.tree ?? TREE).tree),
  });
  symlinkSync("../u-boot", join(folder, "source"));
  return folder;
}

/** Builds the board's SPL as U-Boot does. Gives the build folder. */
export function buildBoard(options: BoardOptions = {}): string {
  const folder = configureBoard(options);
  const cwd = join(folder, "spl");
  const removeProps = /REMOVE_PROPS="(.*)"/.exec(options.config ?? "")?.[1]?.split(" ") ?? [];
  const blob = writeBlob(
    filterTree(compileSource(options.tree ?? TREE).tree, { phase: "spl", removeProps }),
  );
  writeFiles(cwd, {
    "u-boot-spl.lds": options.script ?? SCRIPT,
    "u-boot-spl.dtb": blob,
    "blob.s": '.section .rodata.tree,"aR"\n.balign 16\n.incbin "u-boot-spl.dtb"\n',
  });
  const flags = [
    "-Os",
    "-g",
    "-mcpu=cortex-m4",
    "-ffunction-sections",
    "-fdata-sections",
    "-nostdlib",
    "-w",
  ];
  if (options.lto) flags.push("-flto");
  if (options.config?.includes("SPL_OF_PLATDATA")) flags.push("-DCONFIG_SPL_OF_PLATDATA");
  const files = Object.keys({ ...SOURCE, ...options.source }).filter((file) =>
    /^(?!scripts).*\.c$/.test(file),
  );
  const objects = files.map((file) => {
    const object = file.replace(/c$/, "o");
    writeFiles(cwd, { [object]: "" });
    runOk(GCC, [...flags, "-I../source/include", "-c", `../source/${file}`, "-o", object], { cwd });
    return object;
  });
  if (options.blob === "embedded") objects.push("blob.s");
  const link = "-Wl,--gc-sections,-T,u-boot-spl.lds,-Map,u-boot-spl.map";
  runOk(GCC, [...flags, link, ...objects, "-o", "u-boot-spl"], { cwd });
  runOk("arm-none-eabi-objcopy", ["-O", "binary", "u-boot-spl", "u-boot-spl-nodtb.bin"], { cwd });
  const bss = /(\w+) A __bss_size/.exec(
    runOk("arm-none-eabi-nm", ["u-boot-spl"], { cwd }).stdout,
  )![1]!;
  const appended = options.blob ? [] : [new Uint8Array(Number.parseInt(bss, 16)), blob];
  const image = Buffer.concat([readFileSync(join(cwd, "u-boot-spl-nodtb.bin")), ...appended]);
  writeFiles(cwd, { "u-boot-spl.bin": image });
  return folder;
}

export async function measure(folder: string, options: LoadPhaseSizeOptions = {}) {
  const [phase] = (await loadBuild(folder, { cache: false, phase: "spl" })).phases;
  return { phase: phase!, ...(await loadPhaseSize(folder, phase!, options)) };
}
