// A small source tree in U-Boot's manner, to which each test adds its own C and devicetree.
import { buildBootPhase, checkPhase, createPhaseSource } from "@ub/boot-phase";
import { buildDriverIndex } from "@ub/driver-scan";
import { compileSource } from "@ub/fdt";
import { parseBuildConfig } from "@ub/kbuild";

const UCLASSES =
  "CLK GPIO REGULATOR POWER_DOMAIN PINCTRL PINCONFIG SERIAL MMC RAM TIMER PMIC DMA I2C SPI SPI_FLASH SYSCON SIMPLE_BUS".split(
    " ",
  );

export function driver(name: string, uclass: string, members = "", data = "0"): string {
  return `
static const struct udevice_id ${name}_ids[] = { { .compatible = "t,${name}", .data = ${data} }, { } };
U_BOOT_DRIVER(${name}) = { .name = "${name}", .id = UCLASS_${uclass}, .of_match = ${name}_ids, ${members} };
`;
}

/** A driver whose probe has this body. */
export function probing(name: string, uclass: string, body: string): string {
  return `static int ${name}_probe(struct udevice *dev)\n{\n${body}\nreturn 0;\n}\n${driver(name, uclass, `.probe = ${name}_probe`)}`;
}

export const minding = (call: string): string => `ret = ${call};\nif (ret)\nreturn ret;`;

export interface Board {
  /** The children of the root. */
  nodes: string;
  /** More source, after the root. */
  after?: string;
  /** The body of the probe of the driver of `t,user`. */
  probe?: string;
  /** The body of the architecture's `board_init_f`. */
  boot?: string;
  files?: Record<string, string>;
  /** Options to set, and after `-` to clear, without `CONFIG_`. */
  options?: string;
  phase?: "spl" | "tpl";
}

export function sourceFiles({
  probe = "",
  boot = "",
  files,
}: Partial<Board>): Record<string, string> {
  const perUclass = UCLASSES.flatMap((id) => {
    const name = id.toLowerCase();
    return [
      [`drivers/${name}-uclass.c`, `UCLASS_DRIVER(${name}) = { .id = UCLASS_${id} };\n`],
      [`drivers/${name}.c`, driver(name, id, "", `${id}_DATA`)],
    ];
  });
  const lists = UCLASSES.map(
    (id) => `obj-$(CONFIG_$(PHASE_)${id}) += ${id.toLowerCase()}-uclass.o
obj-$(CONFIG_$(PHASE_)T_${id}) += ${id.toLowerCase()}.o`,
  );
  return {
    Kconfig: "",
    Makefile: "",
    "scripts/Makefile.xpl": "libs-y += arch/ board/ common/spl/ drivers/\n",
    "arch/Makefile": "obj-y += start.o\n",
    "arch/start.c": `\n__weak void board_init_f(ulong dummy)\n{\n${boot}\n}\n`,
    "board/Makefile": "obj-y += board.o\n",
    "common/spl/Makefile": "obj-y += spl_mmc.o\n",
    "drivers/Makefile": `obj-y += user.o more.o\n${lists.join("\n")}\n`,
    "drivers/user.c": probing("user", "MISC", probe),
    ...Object.fromEntries(perUclass),
    ...files,
  };
}

export function configText({ options = "", phase = "spl" }: Partial<Board>): string {
  const prefix = phase.toUpperCase();
  const names = ["OF_CONTROL", "DM_SEQ_ALIAS", ...UCLASSES.flatMap((id) => [id, `T_${id}`])];
  const changes = options.split(/ (?=[-A-Z])/).filter(Boolean);
  const lines = [prefix, 'SYS_ARCH="arm"', ...names.map((name) => `${prefix}_${name}`), ...changes];
  return lines
    .map((line) =>
      line.startsWith("-") ? `${line.slice(1)}=n` : line.includes("=") ? line : `${line}=y`,
    )
    .map((line) => `CONFIG_${line}\n`)
    .join("");
}

export function treeText({ nodes, after = "" }: Board): string {
  return `/dts-v1/;\n/ {\n${nodes}\n};\n${after}`;
}

export function phaseOf(board: Board) {
  const files = sourceFiles(board);
  const index = buildDriverIndex(
    Object.entries(files).map(([path, content]) => ({ path, content })),
  );
  const source = createPhaseSource((path) => files[path], index);
  const { tree } = compileSource(treeText(board), { file: "board.dts" });
  return buildBootPhase(source, tree, {
    config: parseBuildConfig(configText(board)),
    phase: board.phase,
  });
}

/** Each problem but the notes, as its severity and the nodes that it says are missing. */
export function found(board: Board): string[] {
  return checkPhase(phaseOf(board))
    .filter(({ severity }) => severity !== "note")
    .map(({ severity, gaps }) =>
      [severity, ...new Set(gaps.map(({ missing }) => missing))].join(" "),
    );
}

/** A node for the driver of this name, labelled and named `label`. */
export function node(label: string, name: string, rest = ""): string {
  const cells = {
    clk: "#clock-cells = <0>;",
    gpio: "#gpio-cells = <1>;",
    power_domain: "#power-domain-cells = <0>;",
  }[name];
  return `${label}: ${label} { compatible = "t,${name}"; ${cells ?? ""} ${rest} };\n`;
}

export const TAG = "bootph-pre-ram;";
