import { checkPhase, formatFix } from "@ub/boot-phase";
import { expect, test } from "vitest";
import { found, node, phaseOf, TAG } from "./made-up-board";

const nodes = `aliases { serial0 = &uart; }; chosen { stdout-path = "serial0:115200n8"; };${node("uart", "serial")}`;
const boot = "preloader_console_init();";

const options = "REQUIRE_SERIAL_CONSOLE";
const searching = {
  "drivers/serial-uclass.c": `#if CONFIG_IS_ENABLED(SERIAL_PRESENT)
char *name = "stdout-path";
#endif
UCLASS_DRIVER(serial) = { .id = UCLASS_SERIAL };\n`,
};

test("no console stops the boot if one is required and any code is sure to start it", () => {
  expect(found({ nodes, boot, options })).toEqual(["error /uart"]);
  const files = { "board/board.c": `\nvoid board_init_f(ulong d)\n{\n${boot}\n}\n` };
  expect(found({ nodes, options, files })).toEqual(["error /uart"]);
  expect(found({ nodes, boot })).toEqual(["warning /uart"]);
  expect(found({ nodes, options })).toEqual(["warning /uart"]);
  expect(found({ nodes, boot: `if (debug) ${boot}`, options })).toEqual(["warning /uart"]);
  expect(found({ nodes, boot, options: "-SPL_SERIAL" })).toEqual([]);
});

test("no console is needed where the uclass does not look for one", () => {
  const board = { nodes, boot, files: searching };
  expect(found({ ...board, options })).toEqual([]);
  expect(found({ ...board, options: `${options} SPL_SERIAL_PRESENT` })).toEqual(["error /uart"]);
});

test("the alias 'console' stands in for stdout-path, and no other UART does", () => {
  const spare = `${nodes}${node("spare", "serial", TAG)}`;
  const after = "/ { aliases { console = &spare; }; };";
  expect(found({ nodes: spare, after, boot, options })).toEqual([]);
  const files = { "board/board.c": '\nU_BOOT_DRVINFO(uart) = { .name = "serial" };\n' };
  expect(found({ nodes: spare, boot, options, files })).toEqual(["error /uart"]);
});

test.each([
  [TAG, "console-not-named"],
  ["", "node-missing"],
])("a UART that nothing names is no console, until the fix is added: '%s'", (tag, code) => {
  const board = {
    nodes: node("uart", "serial", tag),
    boot,
    options: `${options} SPL_SERIAL_PRESENT`,
    files: searching,
  };
  const phase = phaseOf(board);
  const problems = checkPhase(phase);
  expect(problems).toMatchObject([{ code, severity: "error", remedy: { console: "/uart" } }]);
  expect(found({ ...board, after: formatFix(phase, problems) })).toEqual([]);
  expect(found({ ...board, options: `${board.options} OF_BOARD` })).toEqual([]);
});

test("the chosen timer is bound although it is reserved, and its clock counts", () => {
  const timer = (rest: string) =>
    `chosen { tick-timer = &t; };${node("c", "clk")}${node("other", "timer")}${node("t", "timer", `${TAG} status = "reserved"; clocks = <&c>; ${rest}`)}`;
  expect(found({ nodes: timer("") })).toEqual(["warning /c"]);
  expect(found({ nodes: timer("clock-frequency = <1>;") })).toEqual([]);
});

test("the boot order counts where code reads it, for devices that the board has", () => {
  const order = `chosen { u-boot,spl-boot-order = "same-as-spl", &a, &b; };${node("a", "mmc")}${node("b", "mmc", 'status = "disabled";')}`;
  const reads = 'read(chosen, "u-boot,spl-boot-order");';
  expect(found({ nodes: order, boot: reads })).toEqual(["warning /a"]);
  expect(found({ nodes: order, boot: reads, options: "-SPL_MMC" })).toEqual([]);
  expect(found({ nodes: order })).toEqual([]);
});
