import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { readSymbols } from "@ub/symbols";
import { needs, refusal, runOk, scratchFolder } from "@ub/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { listOf } from "./fixture";

/** Functions of every binding and of many sizes, some with names that pass for numbers. */
function link(prefix: string, flags: string[] = []) {
  const names = ["add", "face", ...Array.from({ length: 30 }, (_, i) => `f${i}`)];
  const body = (name: string, i: number) => `
    ${[`.globl ${name}`, "", `.weak ${name}`, `.globl ${name}; .hidden ${name}`][i % 4]}
    ${flags.includes("-mthumb") ? ".thumb_func" : ""}
    .type ${name}, %function
    ${name}: .fill ${i + 1}, 4, 0
    .size ${name}, . - ${name}`;
  const cwd = scratchFolder({
    "a.s": `.text\n.globl _start\n_start: .long 0\n${names.map(body).join("")}\n.data\nv: .long 1\n`,
  });
  runOk(`${prefix}as`, [...flags, "a.s", "-o", "a.o"], { cwd });
  runOk(`${prefix}ld`, ["-Ttext=0x10000", "-Map=a.map", "a.o", "-o", "my build"], { cwd });
  const output = (command: string) => {
    const [program, ...args] = command.split(" ");
    return runOk(prefix + program, [...args, "my build"], { cwd }).stdout;
  };
  return { cwd, output, elf: readSymbols(readFileSync(join(cwd, "my build"))) };
}

test.for([
  ["the host", "", []],
  ["Thumb", "arm-none-eabi-", ["-mthumb"]],
] as const)("every listing for %s gives what the ELF file has", ([, prefix, flags], context) => {
  needs(context, `${prefix}as`);
  const { output, elf } = link(prefix, [...flags]);
  expect(elf.sizes).toEqual(Array.from({ length: 33 }, (_, i) => 4 * i));
  for (const flag of ["-n", "-l", "-C", "-A", "-t d", "-t o"]) {
    expect(readSymbols(output(`nm ${flag}`)), flag).toEqual({ ...elf, sizes: undefined });
    for (const format of ["-S", "-f posix", "-f sysv"]) {
      expect(readSymbols(output(`nm ${format} ${flag}`)), `${format} ${flag}`).toEqual(elf);
    }
  }
  for (const command of ["objdump -t", "objdump -x"]) {
    expect(readSymbols(output(command)), command).toEqual(elf);
  }
});

test.each([
  "10 T ns::f[abi:cxx11](int, char)",
  "a.out:00000010 T ns::f[abi:cxx11](int, char)",
  "ns::f[abi:cxx11](int, char) T 10 4",
  "lib.a[a.o]: ns::f[abi:cxx11](int, char) T 10 4",
  "a.out:ns::f[abi:cxx11](int, char)|00000010|   T  |   FUNC|00000004|     |.text",
  "00000010 g     F .text\t00000004              .hidden ns::f[abi:cxx11](int, char)",
])("a C++ name stays whole in %j", (line) => {
  expect(listOf(readSymbols(line))).toEqual(["10 ns::f[abi:cxx11](int, char)"]);
});

test("objdump's lines are not taken for nm's, however many have no name", () => {
  const nameless = "00000000 l    df *ABS*\t00000000 \n".repeat(5);
  expect(listOf(readSymbols(`${nameless}00000010  w    F .text\t00000004 f\n`))).toEqual(["10 f"]);
});

test("round addresses with no letter are still hexadecimal", () => {
  const map = Array.from({ length: 40 }, (_, i) => `${i}00 T f${i}\n`).join("");
  expect(readSymbols(map).addresses.at(-1)).toBe(0x3900n);
});

test("what the toolchain writes beside a map is named", (context) => {
  needs(context, "as", "readelf");
  const { cwd, output } = link("");
  const messageFor = (input: string | Uint8Array) => refusal(() => readSymbols(input))[0]!.message;
  expect(messageFor(readFileSync(join(cwd, "a.map")))).toContain("but a linker map");
  expect(messageFor(output("readelf -s"))).toContain("but readelf's output");
  expect(messageFor(output("objdump -d"))).toContain("but a disassembly");
});

test.each([
  ["gzip data.*'gzip -dc'", gzipSync("10 T main\n")],
  ["xz data.*'xz -dc'", "\xfd7zXZ\0\0\x04"],
  ["a tar archive.*'tar -xf'", `${"a".padEnd(257, "\0")}ustar`],
  ["a trace dump", "\x01\0\0\0\x01\0\0\0"],
  ["a trace.dat", "\x17\x08\x44tracing6\0"],
  ["a devicetree blob", "\xd0\x0d\xfe\xed"],
  ["other binary data", `${"\x01\x02".repeat(99)}\n10 T chance\n`],
  ["other binary data", `\n\0${"\x1f\x20\x03\xd5".repeat(99)}`],
  ["S-records", "S00E0000752D626F6F742E73726563C0\r\n"],
  ["configuration", "#\nCONFIG_ARM=y\n"],
  ["a console log", "\r\n=> trace stats\r\n"],
])("%s is named", (wanted, content) => {
  const [{ message, fix }] = refusal(() => readSymbols(Buffer.from(content as string, "latin1")));
  expect(`${message}; ${fix}`).toMatch(new RegExp(wanted));
});

test("any table reads back from each format, in any order", () => {
  const symbol = fc.record({
    address: fc.bigInt(0n, 2n ** 60n - 1n).map((high) => 16n * high + 12n),
    size: fc.integer({ min: 1, max: 1e6 }),
    name: fc.stringMatching(/^[a-f_]\w{1,8}$/),
  });
  const table = fc.uniqueArray(symbol, { minLength: 1, selector: ({ address }) => address });
  const hex = (value: number | bigint) => value.toString(16).padStart(16, "0");
  const formats = fc.constantFrom(
    "A S T N",
    "N T A S",
    "N  |A|   T  |   FUNC|S|   |.text",
    "A g     F .text\tS N",
  );
  const check = fc.property(table, formats, (symbols, format) => {
    const lines = symbols.map(({ address, size, name }) =>
      format.replace(/\b[ASN]\b/g, (field) => ({ A: hex(address), S: hex(size), N: name })[field]!),
    );
    const sorted = symbols.toSorted((a, b) => Number(a.address - b.address));
    expect(readSymbols(lines.join("\n"))).toMatchObject({
      addresses: sorted.map(({ address }) => address),
      sizes: sorted.map(({ size }) => size),
      names: sorted.map(({ name }) => name),
    });
  });
  fc.assert(check, { seed: 1, numRuns: 200 });
});

test("an ArrayBuffer is read, and a wrong argument is named", () => {
  expect(readSymbols(new TextEncoder().encode("10 T main").buffer).names).toEqual(["main"]);
  expect(() => readSymbols(42 as never)).toThrow("input must be");
  expect(() => readSymbols("10 T main", "m" as never)).toThrow("options must be an object");
});
