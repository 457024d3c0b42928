import { existsSync, rmSync, statSync, utimesSync } from "node:fs";
import { builtCommand, needs, savedForms } from "@ub/testing";
import { describe, expect, test } from "vitest";
import { copyBoard, SPL } from "./board";

const QUIET = { status: 0, stdout: "", stderr: "" };

test.for([[[]], [["-i"]]])(
  "the example links with its drivers, with flags %j",
  ([flags], context) => {
    needs(context, "gcc");
    const board = copyBoard();
    expect(board.dtoc(...SPL, ...flags!, "-c", "out", "all")).toMatchObject(QUIET);
    const sources = ["out", "u-boot/drivers"].flatMap((folder) =>
      board.list(folder).flatMap((name) => (name.endsWith(".c") ? `${folder}/${name}` : [])),
    );
    board.write("main.c", "int main(void) { return 0; }\n");
    const built = board.run("gcc", [
      "-Wall",
      "-Werror",
      "-Iu-boot/include",
      "-Iout",
      "main.c",
      ...sources,
    ]);
    expect(built).toMatchObject(QUIET);
  },
);

describe("where the output goes", () => {
  test("-c and -C part the sources from the headers", () => {
    const board = copyBoard();
    expect(
      board.dtoc(...SPL, "-B", "b", "-P", "4", "-ic", "a b/c", "-C", "h", "all"),
    ).toMatchObject(QUIET);
    expect(board.list("a b/c")).toEqual(["dt-device.c", "dt-uclass.c"]);
    expect(board.list("h")).toEqual(["dt-decl.h", "dt-structs-gen.h"]);
  });

  test("joined commands go to stdout or -o in their order", () => {
    const board = copyBoard();
    board.dtoc(...SPL, "-c", "out", "all");
    const both = board.read("out/dt-structs-gen.h") + board.read("out/dt-plat.c");
    expect(board.dtoc("struct,platdata", ...SPL).stdout).toBe(both);
    expect(board.dtoc(...SPL, "-o", "both.c", "struct,platdata")).toMatchObject(QUIET);
    expect(board.read("both.c")).toBe(both);
  });

  test("an unchanged file keeps its timestamp", () => {
    const board = copyBoard();
    board.dtoc(...SPL, "-c", "out", "all");
    for (const name of board.list("out")) utimesSync(board.path(`out/${name}`), 1, 1);
    board.edit("board.dts", "115200", "9600");
    board.dtoc(...SPL, "-c", "out", "all");
    const rewritten = board
      .list("out")
      .filter((name) => statSync(board.path(`out/${name}`)).mtimeMs > 1000);
    expect(rewritten).toEqual(["dt-plat.c"]);
  });

  test("a failed run touches nothing", () => {
    const board = copyBoard();
    board.write("out/dt-plat.c", "old");
    board.edit("board.dts", "reg = <0x10000000 0x100>", "reg = <1>");
    const { status, stderr } = board.dtoc(...SPL, "-c", "out", "--depfile", "out/dt.d", "all");
    expect(status).toBe(1);
    expect(stderr).toMatch(
      /^board.dts:16:3: \/clock@10000000: reg: error: .*\[bad-reg\]\n.*reg = <1>/,
    );
    expect([board.list("out"), board.read("out/dt-plat.c")]).toEqual([["dt-plat.c"], "old"]);
  });
});

describe("inputs", () => {
  test("source, a blob and stdin give the same C, and --filter that of a trimmed blob", () => {
    const board = copyBoard();
    const ubfdt = (...args: string[]) =>
      board.run(builtCommand("ubfdt"), [...args, "-o", "-"]).stdoutBytes;
    const fromStdin = (input: Uint8Array) =>
      board.run(builtCommand("dtoc"), [...SPL, "-d", "-", "all"], { input }).stdout;
    const whole = board.dtoc(...SPL, "all").stdout;
    expect(whole).toContain("watchdog");
    expect(fromStdin(ubfdt("compile", "board.dts"))).toBe(whole);

    const trimmed = board.dtoc(...SPL, "--filter", "--remove-prop", '"label clocks"', "all").stdout;
    expect(trimmed).not.toMatch(/watchdog|label|clocks/);
    expect(
      fromStdin(ubfdt("filter", "board.dts", "--phase", "spl", "--remove-prop", "label clocks")),
    ).toBe(trimmed);
  });

  test("--filter names the node whose tag is missing", () => {
    const board = copyBoard();
    board.edit("board.dts", "bootph-all", "bootph-pre-ram");
    const { status, stderr } = board.dtoc(...SPL, "-p", "tpl", "--filter", "all");
    expect(status).toBe(1);
    expect(stderr).toContain("add bootph-pre-sram to /clock@10000000 (board.dts:14)");
  });

  test("a saved index stands in for the source tree", () => {
    const board = copyBoard();
    const expected = board.dtoc(...SPL, "-i", "--no-cache", "all").stdout;
    expect(existsSync(board.path("cache"))).toBe(false);
    expect(board.dtoc("scan", "--srctree", "u-boot", "-o", "index.json")).toMatchObject(QUIET);
    rmSync(board.path("u-boot"), { recursive: true });
    const indexed = board.dtoc(
      "-d",
      "board.dts",
      "-p",
      "spl",
      "-i",
      "--index",
      "index.json",
      "all",
    );
    expect(indexed).toMatchObject({ status: 0, stdout: expected });
  });

  test("U-Boot's make supplies the source tree", () => {
    const board = copyBoard();
    const args = ["-d", "board.dts", "struct"];
    expect(board.run(builtCommand("dtoc"), args).stderr).toContain("[no-source-tree]");
    expect(board.run(builtCommand("dtoc"), args, { env: { srctree: "u-boot" } }).status).toBe(0);
  });

  test("--types reads as any editor saves it", () => {
    const board = copyBoard();
    const types = { version: 1, members: [{ property: "acme,ramp-steps", type: "u16" }] };
    for (const [, bytes] of savedForms(JSON.stringify(types, null, 2))) {
      board.write("types.json", bytes);
      const { stdout } = board.dtoc(...SPL, "--types", "types.json", "struct");
      expect(stdout).toContain("unsigned short\tacme_ramp_steps[2];");
    }
  });

  test("--bindings sets types and adds flags, and says what it overruled", () => {
    const { stdout, stderr } = copyBoard().dtoc(...SPL, "--bindings", "bindings", "struct");
    expect(stdout).toMatch(/unsigned char\tacme_ramp_steps\[4\];\n\tbool\t+acme_sleep_when_idle;/);
    expect(stderr).toMatch(/note: acme,pmic.yaml makes it u8\[4\], not u32/);
  });

  test("--compat-defines and --include-disabled are off by default", () => {
    const board = copyBoard();
    board.edit("board.dts", '"acme,watchdog";', '"acme,watchdog"; status = "disabled";');
    const extras = /#define dtd_acme_rocket_uart dtd_acme_uart|struct dtd_acme_watchdog/g;
    expect(board.dtoc(...SPL, "struct").stdout).not.toMatch(extras);
    expect(
      board.dtoc(...SPL, "--compat-defines", "--include-disabled", "struct").stdout.match(extras),
    ).toHaveLength(2);
  });

  test.each([
    ["-d", "missing.dtb"],
    ["-d", "empty"],
    ["-d", "README.md"],
    ["--index", "board.dts"],
    ["--types", "empty"],
    ["--bindings", "u-boot"],
  ])("%s %s gets one clear error", (flag, path) => {
    const board = copyBoard();
    board.write("empty", "");
    const { status, stdout, stderr } = board.dtoc(...SPL, flag, path, "all");
    expect([status, stdout]).toEqual([1, ""]);
    expect(stderr.match(/error: /g)).toHaveLength(1);
    expect(stderr.startsWith(path)).toBe(true);
  });
});

describe("--depfile", () => {
  test("lists every kind of input, and no driver that is not used", () => {
    const board = copyBoard();
    board.write("top.dts", '/include/ "board.dts"\n');
    board.write("types.json", '{"version": 1, "members": []}');
    const extras = ["--types", "types.json", "--bindings", "bindings", "--filter", "-i"];
    board.dtoc(...SPL, "-d", "top.dts", ...extras, "-o", "all.c", "--depfile", "all.d", "all");
    const [target, ...inputs] = board
      .read("all.d")
      .split("\n\n")[0]!
      .split(/[\s\\]+/);
    expect(target).toBe("all.c:");
    expect(inputs).toEqual(
      expect.arrayContaining([
        ...["top.dts", "board.dts", "types.json", "bindings/acme,pmic.yaml"],
        ...["u-boot/drivers/acme_uart.c", "u-boot/include/i2c.h"],
      ]),
    );
    expect(inputs).not.toContain("u-boot/drivers/acme_watchdog.c");
  });

  test("makes an edit to a driver regenerate the C", (context) => {
    needs(context, "make");
    const board = copyBoard();
    const command = `'${builtCommand("dtoc")}' ${SPL.join(" ")} -i -c out --depfile out/dt.d all`;
    board.write("Makefile", `out/dt-device.c:\n\t${command}\n-include out/dt.d\n`);
    board.run("make", []);
    expect(board.run("make", ["-q"]).status).toBe(0);
    board.edit("u-boot/drivers/acme_pmic.c", ".of_match", ".priv_auto = 8, .of_match");
    const later = Date.now() / 1000 + 5;
    utimesSync(board.path("u-boot/drivers/acme_pmic.c"), later, later);
    board.run("make", []);
    expect(board.read("out/dt-device.c")).toContain("u8 _acme_pmic_priv_pmic_at_1b[8]");
  });
});

test.each([
  ["device", "device needs -i"],
  ["-i platdata", "platdata cannot be used with -i"],
  ["-o x -c y all", "either -o, or -c and -C"],
  ["--depfile x all", "--depfile needs output files"],
  ["-o x --depfile ./x all", "a file of its own"],
  ["--remove-prop x all", "--remove-prop needs --filter"],
  ["--filter all", "--filter needs the phase"],
  ["--config board.config check", "--config needs the phase"],
  ["-d - --types - all", "only one input can be stdin"],
  ["-o board.dts all", "would overwrite the input"],
  ["-o board.dts model", "would overwrite the input"],
  ["-o u-boot/drivers/acme_uart.c explain", "would overwrite the input"],
  ["-p spl -d - check --config -", "only one input can be stdin"],
  ["--c-output-dir= all", "needs a path"],
])("'%s' is bad usage", (args, message) => {
  const { status, stderr } = copyBoard().dtoc(
    "--srctree",
    "u-boot",
    "-d",
    "board.dts",
    ...args.split(" "),
  );
  expect(stderr).toContain(message);
  expect(status).toBe(2);
});

test("a folder of - is stdout", () => {
  const board = copyBoard();
  const { stdout } = board.dtoc(...SPL, "-c", "-", "-C", "out", "all");
  expect(stdout).toBe(board.dtoc(...SPL, "platdata").stdout);
  expect(board.list(".")).not.toContain("-");
});
