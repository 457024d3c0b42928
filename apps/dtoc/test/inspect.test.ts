import { parseModel } from "@ub/dtoc-model";
import { describe, expect, test } from "vitest";
import { copyBoard, SPL } from "./board";

describe("check", () => {
  const CHECK = [...SPL, "--filter", "--no-cache", "check", "--config", "board.config"];

  test("is silent on a sound board, and writes nothing", () => {
    const board = copyBoard();
    const before = board.list(".");
    expect(board.dtoc(...CHECK)).toMatchObject({ status: 0, stdout: "", stderr: "" });
    expect(board.list(".")).toEqual(before);
  });

  test("takes -i from the configuration, and names the option that is off", () => {
    const board = copyBoard();
    board.edit("board.config", "CONFIG_SPL_PMIC=y", "");
    const { status, stderr } = board.dtoc(...CHECK);
    expect(status).toBe(1);
    expect(stderr).toMatch(/pmic@1b: error: .*enable CONFIG_SPL_PMIC.*\[driver-not-built\]/);
  });

  test("takes the removed properties from it too, and finds the driver that reads one", () => {
    const board = copyBoard();
    board.edit("board.config", /$/, 'CONFIG_OF_SPL_REMOVE_PROPS="label current-speed"\n');
    const { status, stderr } = board.dtoc(...CHECK);
    expect(status).toBe(1);
    expect(stderr).toMatch(/^drivers\/acme_uart.c:11: \/serial@10001000: current-speed: error: /);
    expect(stderr).toContain("take current-speed out of CONFIG_OF_SPL_REMOVE_PROPS");
  });
});

test.each(["i2c@10002000", "i2c"])("explain %s shows the node and what is below it", (node) => {
  const { stdout } = copyBoard().dtoc(...SPL, "explain", node);
  expect(stdout.match(/device \w+, index \d, uclass \w+, seq \d/g)).toEqual([
    "device i2c_at_10002000, index 1, uclass i2c, seq 1",
    "device pmic_at_1b, index 2, uclass pmic, seq 0",
  ]);
});

test("model prints what the library reads back", () => {
  const { devices } = parseModel(copyBoard().dtoc(...SPL, "-p", "tpl", "--filter", "model").stdout);
  expect(devices.map(({ path }) => path)).toEqual(["/clock@10000000", "/serial@10001000"]);
});

test("a warning can be data, an error or silenced", () => {
  const board = copyBoard();
  board.edit("u-boot/drivers/acme_uart.c", /^DM_DRIVER_ALIAS.*/m, "");
  const { status, stderr } = board.dtoc(...SPL, "--diagnostics", "json", "struct");
  expect(status).toBe(0);
  expect(JSON.parse(stderr).diagnostics).toMatchObject([
    {
      code: "driver-not-found",
      place: { file: "board.dts", line: 23, node: "/serial@10001000" },
      fix: expect.stringContaining(
        "add DM_DRIVER_ALIAS(acme_uart, acme_rocket_uart) to drivers/acme_uart.c",
      ),
    },
  ]);
  expect(board.dtoc(...SPL, "--werror", "struct")).toMatchObject({ status: 1, stdout: "" });
  expect(board.dtoc(...SPL, "--werror", "--silence", "driver-not-found", "struct")).toMatchObject({
    status: 0,
    stderr: "",
  });
});
