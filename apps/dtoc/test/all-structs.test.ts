import { readFileSync } from "node:fs";
import { join } from "node:path";
import { needs, projectRoot } from "@ub/testing";
import { describe, expect, test } from "vitest";
import { copyBoard, SPL } from "./board";

const DRIVER = "u-boot/drivers/acme_uart.c";
const HEADER = "u-boot/include/acme_uart.h";
const ALL_H = "out/generated/dt-structs-all.h";
const CC = ["-std=gnu11", "-Os", "-Wall", "-Werror", "-Iu-boot/include", "-Iout"];
const OTHER_DRIVERS = ["root", "acme_clock", "acme_i2c", "acme_pmic"].map(
  (name) => `u-boot/drivers/${name}.c`,
);

/** Probes the UART as driver model would in each kind of phase, and prints what the driver got. */
const MAIN = `#include <stdio.h>
#include <string.h>
#include <dm.h>
#include <acme_uart.h>

extern struct driver driver_acme_uart;
extern struct driver_info drvinfo_serial_at_10001000;
extern struct udevice udevice_serial_at_10001000;

unsigned long dev_read_addr(const struct udevice *dev) { return 0xd7; }
unsigned int dev_read_u32_default(const struct udevice *dev, const char *name, unsigned int value)
{
	return strcmp(name, "current-speed") ? value : 9600;
}

int main(void)
{
#ifdef INSTANCES
	struct udevice dev = udevice_serial_at_10001000;
#else
	static struct acme_uart_plat plat;
	static struct acme_uart_priv priv;
	struct udevice dev = { .plat_ = &plat, .priv_ = &priv };
#endif
#if !defined(INSTANCES) && !defined(WITH_DEVICETREE)
	memcpy(&plat, drvinfo_serial_at_10001000.plat, drvinfo_serial_at_10001000.plat_size);
#endif
	struct acme_uart_priv *got = dev.priv_;

	driver_acme_uart.probe(&dev);
	printf("%lx %u, ", got->base, got->baudrate);
	printf("plat %d aligned %zu", driver_acme_uart.plat_auto, _Alignof(struct acme_uart_plat));
	return 0;
}
`;

const PHASES = [
  {
    name: "of-platdata",
    dtoc: [...SPL, "--filter", "-c", "out", "all"],
    cc: ["out/dt-plat.c"],
    got: "10001000 115200",
  },
  {
    name: "instances",
    dtoc: [...SPL, "--filter", "-i", "-c", "out", "all"],
    cc: ["-DINSTANCES", "out/dt-device.c", "out/dt-uclass.c", ...OTHER_DRIVERS],
    got: "10001000 115200",
  },
  {
    name: "a devicetree",
    dtoc: ["--srctree", "u-boot", "-o", ALL_H, "struct"],
    cc: ["-DWITH_DEVICETREE"],
    got: "d7 9600",
  },
];

function prepare() {
  const board = copyBoard();
  board.write("main.c", MAIN);
  board.write(ALL_H, "");
  return board;
}

/** Builds and runs the program. The sizes are its text, data and bss. */
function build(board: ReturnType<typeof prepare>, dtoc: string[], cc: string[], compiler = "gcc") {
  const generated = board.dtoc(...dtoc);
  expect(generated.status, generated.stderr).toBe(0);
  const built = board.run(compiler, [...CC, ...cc, DRIVER, "main.c", "-o", "main"]);
  expect(built.status, built.stderr).toBe(0);
  const sizes = board.run("size", ["main"]).stdout.split("\n")[1]!.trim().split(/\s+/).slice(0, 3);
  return { printed: board.run("./main", []).stdout, sizes: sizes.map(Number) };
}

describe.each(PHASES)("the example's driver, with $name", ({ dtoc, cc, got }) => {
  test.for(["gcc", "clang"])("works, and costs no more than with #if: %s", (compiler, context) => {
    needs(context, compiler);
    const board = prepare();
    // A small member shows any alignment that the dtplat member would add.
    board.edit(HEADER, /DTPLAT\(.*/, "$&\n\tchar mode;");
    expect(board.read(DRIVER)).not.toMatch(/^#\s*if/m);
    const unguarded = build(board, [...dtoc, "--all-structs"], cc, compiler);
    expect(unguarded.printed).toContain(`${got},`);

    const guard = "#if CONFIG_IS_ENABLED(OF_PLATDATA)";
    board.edit(HEADER, "<dtplat.h>", "<dt-structs.h>");
    board.edit(HEADER, /\tDTPLAT\((.*)\);/, `${guard}\n$1 dtplat;\n#endif`);
    board.edit(DRIVER, /\tif \(CONFIG[^\n]*(.*)\t\} else \{(.*?)\t\}/s, `${guard}$1#else$2#endif`);
    board.edit(DRIVER, /dtplat_of\(plat\)->/g, "plat->dtplat.");
    const plain = dtoc.includes("-d") ? dtoc : ["-d", "board.dts", ...dtoc];
    expect(build(board, plain, [...cc, "-Wno-unused-variable"], compiler)).toEqual(unguarded);
  });
});

test("a read that lacks its if () does not link in a phase with a devicetree", (context) => {
  needs(context, "gcc");
  const board = prepare();
  board.edit(DRIVER, "CONFIG_IS_ENABLED(OF_PLATDATA)", "1");
  board.dtoc(...PHASES[2]!.dtoc, "--all-structs");
  const { stderr } = board.run("gcc", [...CC, "-DWITH_DEVICETREE", DRIVER, "main.c"]);
  expect(stderr).toMatch(/undefined reference to .dtplat_read_without_of_platdata/);
});

test("a guessed member that is cast to a pointer is as wide as one", (context) => {
  needs(context, "gcc");
  const board = prepare();
  board.edit(DRIVER, "dtplat_of(plat)->reg[0]", "(unsigned long)(char *)$&");
  board.dtoc(...PHASES[2]!.dtoc, "--all-structs");
  expect(board.run("gcc", [...CC, "-DWITH_DEVICETREE", "-fsyntax-only", DRIVER]).stderr).toBe("");
});

test("a member that no node sets compiles as 0, and check warns of it", (context) => {
  needs(context, "gcc");
  const board = prepare();
  board.edit("board.dts", /.*current-speed.*/, "");
  const { dtoc, cc } = PHASES[0]!;
  expect(build(board, [...dtoc, "--all-structs"], cc).printed).toContain("10001000 0,");
  expect(board.read("out/dt-structs-gen.h")).toMatch(/current_speed;.*guessed from its name/);
  const { status, stderr } = board.dtoc(...SPL, "--filter", "--all-structs", "check");
  expect([status, stderr]).toEqual([0, expect.stringMatching(/warning: .*\[member-not-set\]/)]);
});

test("a driver compiles in a phase that has none of its nodes", (context) => {
  needs(context, "gcc");
  const board = prepare();
  board.edit("board.dts", /(current-speed.*\s*)bootph-all;/, "$1");
  const compiles = (...flags: string[]) => {
    board.dtoc(...PHASES[0]!.dtoc, ...flags);
    return board.run("gcc", [...CC, "-fsyntax-only", DRIVER]).status === 0;
  };
  expect([compiles(), compiles("--all-structs")]).toEqual([false, true]);
});

test("struct gives the header of all, and takes a tree that has no valid values", (context) => {
  needs(context, "gcc");
  const board = prepare();
  board.dtoc(...SPL, "--all-structs", "-c", "out", "all");
  const header = board.dtoc(...SPL, "--all-structs", "struct").stdout;
  expect(header).toBe(board.read("out/dt-structs-gen.h"));

  const nodes = `gic: gic { #interrupt-cells = <3>; };
    key { compatible = "acme,key"; reg = <1>; interrupts-extended = <&gic 0 1 4>; };`;
  board.edit("board.dts", "aliases {", `${nodes} $&`);
  const proper = ["--srctree", "u-boot", "-d", "board.dts", "--all-structs", "-o", ALL_H];
  expect(board.dtoc(...proper, "struct,platdata").status).toBe(1);
  expect(board.dtoc(...proper, "struct")).toMatchObject({ status: 0, stderr: "" });
  const compiled = board.run("gcc", [...CC, "-DWITH_DEVICETREE", "-fsyntax-only", DRIVER]);
  expect(compiled.stderr).toBe("");
});

test.each(["struct", "struct,decl --all-structs", "all --all-structs"])("%s needs -d", (line) => {
  const { status, stderr } = copyBoard().dtoc("--srctree", "u-boot", ...line.split(" "));
  expect([status, stderr]).toEqual([2, expect.stringContaining("needs -d FILE")]);
});

test("an index serves if it was scanned with the flag", () => {
  const board = copyBoard();
  const fromIndex = (...flags: string[]) => {
    board.dtoc("scan", "--srctree", "u-boot", "-o", "index", ...flags);
    return board.dtoc("struct", "--all-structs", "--index", "index");
  };
  expect(fromIndex().stderr).toContain("dtoc scan --all-structs");
  const direct = board.dtoc("struct", "--all-structs", "--srctree", "u-boot");
  expect(direct.stdout).toContain("current_speed");
  expect(fromIndex("--all-structs")).toEqual(direct);
});

test("the depfile lists the files that name a struct or read it", () => {
  const board = prepare();
  board.dtoc(...PHASES[2]!.dtoc, "--all-structs", "--depfile", "deps");
  expect(board.read("deps")).toContain(`${DRIVER} \\\n  ${HEADER}\n`);
});

test("the manual prints the example's dtplat.h", () => {
  const header = copyBoard().read("u-boot/include/dtplat.h");
  expect(readFileSync(join(projectRoot, "docs/dtoc-is-enabled.md"), "utf8")).toContain(header);
});
