import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compileSource, padBlob, writeBlob } from "@ub/fdt";
import { builtCommand, needs, run, runOk, scratchFolder } from "@ub/testing";
import { describe, expect, test } from "vitest";

const BOARD = `/dts-v1/; / { aliases { serial0 = &uart; };
  osc: clock { #clock-cells = <1>; };
  uart: serial@1 { compatible = "acme,uart", "ns16550"; reg = <0x1000 32>; clocks = <&osc 3>;
    offset = <(-2)>; key = [01 02 ff]; flag; console { }; }; };`;
const OVERLAY = '/dts-v1/; /plugin/; &uart { status = "okay"; bt: bluetooth { }; };';
const blobOf = (source: string, symbols = true) =>
  writeBlob(compileSource(source, { symbols }).tree);
const board = blobOf(BOARD);

/** A folder with the board in it, and ways to run commands there. Words are split at `|` or spaces. */
function workshop(files: Record<string, string | Uint8Array> = {}) {
  const cwd = scratchFolder({ "a.dtb": board, "a.dts": BOARD, "o.dtso": OVERLAY, ...files });
  const words = (line: string) => line.split(line.includes("|") ? "|" : " ");
  return {
    cwd,
    ubfdt: (line: string) => run(builtCommand("ubfdt"), words(line), { cwd }),
    peer: (program: string, line: string) => runOk(program, words(line), { cwd }).stdout,
    read: (name: string) => readFileSync(join(cwd, name)),
  };
}

describe("get", () => {
  test.for([
    "serial0 compatible",
    "/serial reg",
    "serial0 key",
    "serial0 flag",
    "serial0 reg -t x",
    "serial0 offset -t i",
    "serial0 reg -t hu",
    "serial0 compatible -t s",
    "serial0 -p",
    "/ -l",
    "/none x -d 7",
  ])("%s prints what fdtget does", (line, context) => {
    needs(context, "fdtget");
    const { ubfdt, peer } = workshop();
    expect(ubfdt(`get a.dtb ${line}`)).toMatchObject({
      status: 0,
      stdout: peer("fdtget", `a.dtb ${line}`),
    });
  });

  test("finds a label, and prints source, JSON or bytes", () => {
    const { ubfdt } = workshop();
    expect(ubfdt("get a.dts &uart clocks --source").stdout).toBe("<&osc 3>\n");
    expect(ubfdt("get a.dtb &{/clock}").stdout).toBe("#clock-cells = <1>;\nphandle = <1>;\n");
    expect([...ubfdt("get a.dtb uart key -t r").stdoutBytes]).toEqual([1, 2, 255]);
    expect(JSON.parse(ubfdt("get a.dtb uart clocks --json").stdout)).toEqual({
      version: 1,
      path: "/serial@1",
      name: "clocks",
      type: "cells",
      value: [1, 3],
      hex: "0000000100000003",
      source: "<&osc 3>",
      references: [{ offset: 0, path: "/clock" }],
    });
  });
});

describe("set", () => {
  test.for([
    ['serial0|status|"a", "b"', "-t|s|a.dtb|serial0|status|a|b"],
    ["uart reg <&osc (1<<4)>", "a.dtb /serial@1 reg 1 16"],
    ["uart p -t bx 1f 0x2", "-t bx a.dtb serial0 p 1f 0x2"],
    ["uart p -t i -- -1 010", "-t i -- a.dtb serial0 p -1 010"],
    ["uart p", "a.dtb serial0 p"],
    ["uart key -d", "-d a.dtb serial0 key"],
    ["uart/console -r", "-r a.dtb /serial@1/console"],
    ["-c /a/b p <1>", "-p a.dtb /a/b p 1"],
  ])("%s changes a blob as fdtput does", ([line, peerLine], context) => {
    needs(context, "fdtput");
    const { ubfdt, peer, read } = workshop({ "b.dtb": board });
    expect(ubfdt(line!.includes("|") ? `set|b.dtb|${line}` : `set b.dtb ${line}`).stderr).toBe("");
    peer("fdtput", peerLine!);
    expect(ubfdt("diff a.dtb b.dtb")).toMatchObject({ status: 0, stdout: "" });
    expect(read("b.dtb").equals(board)).toBe(false);
  });

  test("keeps free space and what follows the blob, or refuses", () => {
    const data = Buffer.from("an image");
    const { ubfdt, read } = workshop({
      fit: Buffer.concat([padBlob(board, { minSize: 1001 }), data]),
      data,
    });
    expect(ubfdt('set fit / p /incbin/("data")').status).toBe(0);
    const before = read("fit");
    expect([before.indexOf(data) < 1001, before.subarray(1001)]).toEqual([true, data]);
    expect(ubfdt(`set fit / p -t s ${"x".repeat(999)}`).stderr).toMatch(
      /padding-used-up.*trailer-lost/s,
    );
    expect(read("fit")).toEqual(before);
  });

  test("warns of a reference to a node that it removes", () => {
    expect(workshop().ubfdt("set a.dtb osc -r").stderr).toMatch(/clocks.*\[reference-removed\]/);
  });
});

describe("apply", () => {
  test("stacks overlays of source and blobs, as fdtoverlay does, and keeps free space", (context) => {
    needs(context, "fdtoverlay");
    const { ubfdt, peer, read } = workshop({
      "big.dtb": padBlob(board, { minSize: 4000 }),
      "o.dtbo": blobOf(OVERLAY),
      "p.dtbo": blobOf("/dts-v1/; /plugin/; &bt { clocks = <&osc 1>; };"),
    });
    peer("fdtoverlay", "-i a.dtb -o wanted o.dtbo p.dtbo");
    ubfdt("apply a.dts o.dtso p.dtbo -o out");
    expect(ubfdt("decompile out").stdout).toBe(ubfdt("decompile wanted").stdout);
    ubfdt("apply big.dtb o.dtbo -o out");
    expect(read("out")).toHaveLength(4000);
  });

  test("leaves the output alone if any overlay is bad", () => {
    const { ubfdt, read } = workshop({
      out: "old",
      "bad.dtso": OVERLAY.replace("&uart", "&uart0"),
    });
    const { status, stderr } = ubfdt("apply a.dtb o.dtso bad.dtso -o out");
    expect([status, String(read("out"))]).toEqual([1, "old"]);
    expect(stderr).toMatch(/^bad.dtso:1:.*no label 'uart0'; did you mean 'uart'\?/);
  });
});

test("diff prints text or JSON, and exits as diff does", () => {
  const { ubfdt, cwd } = workshop();
  writeFileSync(join(cwd, "b.dts"), BOARD.replace("&osc 3", "&osc 4"));
  expect(ubfdt("diff a.dts b.dts")).toMatchObject({
    status: 1,
    stdout:
      "--- a.dts\n+++ b.dts\n /serial@1\n-\tclocks = <&{/clock} 3>;\n+\tclocks = <&{/clock} 4>;\n",
  });
  expect(ubfdt("diff a.dts b.dts -q").stdout).toBe("Trees a.dts and b.dts differ\n");
  const same = ubfdt("diff a.dts a.dtb --ignore /__symbols__ --json");
  expect([same.status, JSON.parse(same.stdout)]).toEqual([0, { version: 1, differences: [] }]);
  expect(ubfdt("diff a.dts absent").status).toBe(2);
});

test("compile pads as dtc does, and keeps padding when asked", (context) => {
  needs(context, "dtc");
  const { ubfdt, peer, read } = workshop();
  peer("dtc", "-q -p 0x101 -a 8 -o wanted a.dts");
  expect(ubfdt("compile a.dts -p 0x101 -a 8 -o -").stdoutBytes).toEqual(read("wanted"));
  expect(ubfdt("compile wanted --keep-padding -o -").stdoutBytes).toEqual(read("wanted"));
  expect(ubfdt("decompile wanted").stdout).toContain(`compile with -S ${read("wanted").length}.`);
});

test("a folder is read, and is safe from the output", () => {
  const { ubfdt } = workshop({ "tree/model": "board\0" });
  expect(ubfdt("get tree / model").stdout).toBe("board\n");
  expect(ubfdt("compile tree -o tree/model").status).toBe(2);
});

test.each([
  [
    "get a.dtb uart clock",
    1,
    "a.dtb: /serial@1: error: the node has no property 'clock'; did you mean 'clocks'?",
  ],
  ["get a.dtb uart key -t lx", 1, "numbers of 32 bits, found 3 bytes"],
  ["get a.dtb uart reg -t q", 2, "--type is"],
  ["get a.dtb uart reg -l", 2, "takes no PROPERTY"],
  ["set a.dtb serial1 p", 1, "did you mean 'serial0'?"],
  ["set a.dtb uart status okay", 2, `give '"okay"', or -t s`],
  ["set a.dtb uart reg 1 2", 2, "give '<1 2>', or -t i"],
  ["set a.dtb uart reg <1", 1, "VALUE:1:3: error"],
  ["set a.dtb uart reg -t bu 256", 2, "does not fit in 8 bits"],
  ["set a.dtb uart reg -t u 1x", 2, "not a number"],
  ["set a.dtb uart reg -r", 2, "unexpected argument 'reg'"],
  ["set a.dtb uart", 2, "needs PROPERTY"],
  ["set a.dts uart p", 2, "give -o"],
  ["apply a.dtb -o out", 2, "needs OVERLAY"],
  ["apply a.dtb o.dtso -o a.dtb", 2, "overwrite the input"],
  ["compile a.dtb -a 3 -o out", 2, "power of two"],
])("'%s' is refused, and changes nothing", (line, status, message) => {
  const { ubfdt, read } = workshop();
  expect(ubfdt(line)).toMatchObject({ status, stderr: expect.stringContaining(message) });
  expect([read("a.dtb").equals(board), String(read("a.dts"))]).toEqual([true, BOARD]);
});
