import { readFileSync } from "node:fs";
import { join } from "node:path";
import { builtCommand, needs, run, runOk, scratchFolder } from "@ub/testing";
import { expect, test } from "vitest";

const ubfdt = builtCommand("ubfdt");

const BOARD = `/dts-v1/;
/ {
	aliases { serial0 = &uart; mmc0 = &mmc; };
	uart: serial { bootph-all; clocks = <&osc>; dmas = <1>; resets = <2>; speed = <9600>; };
	mmc: mmc { bootph-pre-ram; };
	osc: clock { };
};
`;

test.for([[], ["-@"], ["-b", "0x100"]])("compile %j writes what dtc does", (flags, context) => {
  needs(context, "dtc");
  const cwd = scratchFolder({ "board.dts": BOARD });
  const result = runOk(ubfdt, ["compile", ...flags, "board.dts", "-o", "board.dtb"], { cwd });
  expect(result.stdout + result.stderr).toBe("");
  const wanted = runOk("dtc", [...flags, "-q", "-O", "dtb", "board.dts"], { cwd }).stdoutBytes;
  expect(readFileSync(join(cwd, "board.dtb"))).toEqual(wanted);
});

test("compile, filter and decompile work through pipes", () => {
  const blob = runOk(ubfdt, ["compile", "-", "-o", "-"], { input: BOARD }).stdoutBytes;
  const remove = ["--remove-prop", '"clocks dmas"', "--remove-prop", "resets"];
  const trimmed = runOk(ubfdt, ["filter", "-", "--phase", "tpl", ...remove, "-o", "-"], {
    input: blob,
  });
  expect(runOk(ubfdt, ["decompile", "-"], { input: trimmed.stdoutBytes }).stdout).toBe(`/dts-v1/;

/ {
	aliases {
		serial0 = "/serial";
	};

	serial {
		speed = <9600>;
	};
};
`);
});

test("filter warns of an old tag, and honours it when told to", () => {
  const input = "/dts-v1/; / { bus { ranges; uart { u-boot,dm-pre-reloc; }; }; };";
  const filter = (...flags: string[]) => {
    const result = runOk(ubfdt, ["filter", "-", "-p", "spl", ...flags, "-o", "-"], { input });
    return [result.stderr, ["uart", "ranges"].filter((word) => result.stdoutBytes.includes(word))];
  };
  expect(filter()).toEqual([expect.stringMatching(/write bootph-all, or give --tags both/), []]);
  expect(filter("--tags", "both")).toEqual(["", ["uart", "ranges"]]);
  expect(filter("--tags", "both", "--bare-parents")).toEqual(["", ["uart"]]);
  expect(filter("--tags", "old")).toEqual(["", ["uart"]]);
});

test("a blob's warnings are printed", () => {
  const blob = runOk(ubfdt, ["compile", "-", "-o", "-"], { input: BOARD }).stdoutBytes;
  const input = Buffer.concat([blob, blob]);
  expect(runOk(ubfdt, ["decompile", "-"], { input }).stderr).toContain("[blob-follows]");
});

test("-I and -D reach the preprocessor, joined to their values or not", (context) => {
  needs(context, "cpp");
  const cwd = scratchFolder({
    "board.dts": '/dts-v1/;\n#include <a.h>\n/include/ "b.dtsi"\n/ { p = <A B C>; };',
    "one/a.h": "#define A 3",
    "two/b.dtsi": "/ { };",
  });
  const args = ["decompile", "board.dts", "-Ione", "-I", "two", "-DB=4", "-D", "C"];
  expect(runOk(ubfdt, args, { cwd }).stdout).toContain("p = <3 4 1>;");
});

test.each([
  ["absent.dts", "absent.dts: error: cannot read"],
  ["empty.dtb", "empty.dtb: error: the file is empty"],
  ["logo.png", "logo.png: error: this is not a devicetree blob"],
  ["notes.txt", "notes.txt:1: error: this is not a whole devicetree source"],
  ["cut.dtb", "cut.dtb: offset 0x4: error: the blob is cut short"],
  ["macros.dts", "macros.dts: error: this source needs a C preprocessor"],
])("%s gets one line, and the old output stays", (name, start) => {
  const cwd = scratchFolder({
    "empty.dtb": "",
    "logo.png": Buffer.from("89504e470d0a1a0a0000000d", "hex"),
    "notes.txt": "Notes\n",
    "cut.dtb": Buffer.from("d00dfeed", "hex"),
    "macros.dts": "#define A\n",
    out: "old",
  });
  const { status, stderr } = run(ubfdt, ["compile", name, "--cpp", "./absent", "-o", "out"], {
    cwd,
  });
  expect([status, stderr.slice(0, start.length), stderr.split("\n").length]).toEqual([1, start, 2]);
  expect(readFileSync(join(cwd, "out"), "utf8")).toBe("old");
});

test("a warning is printed, and stops the output under --werror", () => {
  const input = "/dts-v1/; / { a; /delete-property/ a; };";
  const args = ["compile", "-", "-o", "-"];
  expect(runOk(ubfdt, args, { input }).stderr).toMatch(
    /^<stdin>:1:18: warning: .*\[directive-ignored\]/,
  );
  expect(run(ubfdt, [...args, "--werror"], { input })).toMatchObject({ status: 1, stdout: "" });
});

test.each([
  ["compile board.dts", "needs -o"],
  ["compile board.dts -o out -b 010", "32-bit number"],
  ["filter board.dts -o out", "needs -p"],
  ["filter board.dts --phase sp1 -o out", "spl, tpl, vpl"],
  ["compile board.dts -o ./board.dts", "overwrite the input 'board.dts'"],
  ["decompile board.dts -o soc.dtsi", "overwrite the input 'soc.dtsi'"],
])("'%s' is bad usage", (line, message) => {
  const cwd = scratchFolder({ "board.dts": '/include/ "soc.dtsi"', "soc.dtsi": BOARD });
  expect(run(ubfdt, line.split(" "), { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});
