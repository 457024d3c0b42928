import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readSymbols } from "@ub/symbols";
import { needs, refusal, runOk, scratchFolder } from "@ub/testing";
import { describe, expect, test } from "vitest";
import { codesOf, listOf } from "./fixture";

describe("ELF files", () => {
  const SOURCE = `
    .text
    .globl _start
    _start: nop; nop
    .type local, %function
    local: nop; nop
    .weak weak
    .type weak, %function
    weak: nop; nop
    .long 0
    .data
    .globl variable
    variable: .long 1
  `;
  const link = (prefix: string, assemble: string[] = [], linkFlags: string[] = []) => {
    const thumb = assemble.includes("-mthumb");
    const source = thumb ? SOURCE.replace(/local:|weak:/g, ".thumb_func\n$&") : SOURCE;
    const cwd = scratchFolder({ "a.s": source });
    runOk(`${prefix}as`, [...assemble, "a.s", "-o", "a.o"], { cwd });
    runOk(`${prefix}ld`, [...linkFlags, "-Ttext=0x10000", "a.o", "-o", "a"], { cwd });
    return join(cwd, "a");
  };

  test.for([
    ["64-bit little-endian", "powerpc-linux-gnu-", ["-a64", "-mlittle"], ["-melf64lppc"], 8],
    ["64-bit big-endian", "powerpc-linux-gnu-", ["-a64"], ["-melf64ppc"], 8],
    ["32-bit big-endian", "powerpc-linux-gnu-", [], [], 8],
    ["32-bit ARM", "arm-none-eabi-", [], [], 8],
    ["Thumb", "arm-none-eabi-", ["-mthumb"], [], 4],
  ] as const)("%s", ([, prefix, assemble, linkFlags, step], context) => {
    needs(context, `${prefix}as`);
    const elf = readFileSync(link(prefix, [...assemble], [...linkFlags]));
    const wanted = ["_start", "local", "weak"].map(
      (name, i) => `${(0x10000 + step * i).toString(16)} ${name}`,
    );
    expect(listOf(readSymbols(elf))).toEqual(wanted);
  });

  test("a compiled program gives what nm lists", (context) => {
    needs(context, "gcc", "nm");
    const cwd = scratchFolder({
      "a.c": "static int f(void) { return 0; } int main() { return f(); }",
    });
    runOk("gcc", ["a.c", "-o", "a"], { cwd });
    const listed = runOk("nm", ["a"], { cwd }).stdout.replace(/.* data_start\n/, "");
    expect(listOf(readSymbols(readFileSync(join(cwd, "a"))))).toEqual(listOf(readSymbols(listed)));
  });

  test("one with more sections than the header can count", (context) => {
    needs(context, "as");
    const empty = Array.from({ length: 65_600 }, (_, i) => `.section .s${i},"a"\n`).join("");
    const code = '.section .late,"ax"\nnop\n.type late,%function\nlate: .long 0\n.size late,4\n';
    const cwd = scratchFolder({ "a.s": `.text\nearly: nop\n${empty}${code}` });
    runOk("as", ["a.s", "-o", "a.o"], { cwd });
    expect(readSymbols(readFileSync(join(cwd, "a.o")))).toMatchObject({
      names: ["early", "late"],
      sizes: [0, 4],
    });
  });

  test("a stripped or cut one is refused, and a damaged one never crashes", (context) => {
    needs(context, "as", "ld");
    const stripped = readFileSync(link("", [], ["-s"]));
    expect(refusal(() => readSymbols(stripped))[0]!.message).toContain("stripped");
    const elf = readFileSync(link(""));
    for (const length of [4, 40, elf.length - 1]) {
      expect(codesOf(refusal(() => readSymbols(elf.subarray(0, length))))).toEqual(["elf-damaged"]);
    }
    for (const at of [...elf.keys()].filter((i) => i < 64 || i > elf.length - 800)) {
      try {
        readSymbols(elf.with(at, 0xff));
      } catch (error) {
        expect(error).toHaveProperty("diagnostics");
      }
    }
  });
});
