import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { readElfLayout } from "@ub/symbols";
import { loadSourceLines } from "@ub/symbols/node";
import { needs, refusal, runOk, scratchFolder } from "@ub/testing";
import { afterEach, describe, expect, test, vi } from "vitest";
import { codesOf } from "./fixture";

const FILES = {
  "a.c": `const int table[3] = { 1, 2, 3 };
int variable = 1; static int own __attribute__((used));
int zeroed[8];
static inline __attribute__((always_inline)) void inner(void)
{ *(volatile int *)&zeroed[1] = 7; }
void _start(void) { inner(); }
`,
  "a.lds": `SECTIONS {
    . = 0x1000; .text : { *(.text*) } .rodata : { *(.rodata*) }
    .data 0x8000 : AT(0x2000) { *(.data*) } .bss : { *(.bss*) } a_number = 77; }`,
};

function link(prefix: string, ...flags: string[]) {
  const cwd = scratchFolder(FILES);
  runOk(`${prefix}gcc`, ["-Os", "-fno-pic", ...flags, "-c", "a.c"], { cwd });
  runOk(`${prefix}ld`, ["-T", "a.lds", "a.o", "-o", "a"], { cwd });
  return join(cwd, "a");
}

describe("readElfLayout", () => {
  test.for([
    ["", []],
    ["arm-none-eabi-", ["-mthumb"]],
  ] as const)("agrees with objdump and nm: '%s'", ([prefix, flags], context) => {
    needs(context, `${prefix}gcc`);
    const elf = link(prefix, ...flags);
    const { sections, symbols } = readElfLayout(readFileSync(elf));
    const headers = runOk(`${prefix}objdump`, ["-h", elf]).stdout;
    const listed = [...headers.matchAll(/^ +\d+ (\S+) +(\w+) +(\w+) +(\w+) +(\w+).*\n.*ALLOC/gm)];
    const numbers = listed.map(([, name, ...hex]) => [name, ...hex.map((x) => BigInt(`0x${x}`))]);
    const loaded = sections.filter(({ kind }) => kind !== "bss");
    expect(
      loaded.map((s) => [s.name, BigInt(s.size), s.address, s.loadAddress, BigInt(s.offset)]),
    ).toEqual(numbers.filter(([name]) => name !== ".bss"));

    const find = (wanted: string) => {
      const { address, size, section } = symbols.find(({ name }) => name === wanted)!;
      return { address, size, kind: sections[section ?? -1]?.kind };
    };
    expect(find("_start")).toMatchObject({ address: 0x1000n, kind: "code" });
    expect(find("table")).toMatchObject({ size: 12, kind: "constants" });
    expect(find("variable")).toEqual({ address: 0x8000n, size: 4, kind: "data" });
    expect(find("zeroed")).toMatchObject({ size: 32, kind: "bss" });
    expect(symbols.filter(({ unit }) => unit === "a.c").map(({ name }) => name)).toEqual(["own"]);
    expect(find("a_number")).toEqual({ address: 77n, size: 0, kind: undefined });
    expect(symbols.filter(({ name }) => /^\$|\.c$/.test(name))).toEqual([]);
  });

  test("refuses other files, and never crashes on a damaged one", (context) => {
    needs(context, "gcc", "strip");
    const text = new TextEncoder().encode("00001000 T main\n");
    expect(refusal(() => readElfLayout(text))[0]!.message).toContain("not an ELF file");
    const path = link("");
    const elf = readFileSync(path);
    expect(codesOf(refusal(() => readElfLayout(elf.subarray(0, 900))))).toEqual(["elf-damaged"]);
    for (const at of [...elf.keys()].filter((i) => i < 300 || i > elf.length - 800)) {
      try {
        readElfLayout(elf.with(at, 0xff));
      } catch (error) {
        expect(error).toHaveProperty("diagnostics");
      }
    }
    runOk("strip", [path]);
    expect(refusal(() => readElfLayout(readFileSync(path)))[0]!.message).toContain("stripped");
  });
});

describe("loadSourceLines", () => {
  afterEach(() => vi.unstubAllEnvs());

  test("gives each address its frames", async (context) => {
    needs(context, "arm-none-eabi-gcc", "addr2line");
    const elf = link("arm-none-eabi-", "-g");
    const file = expect.stringMatching(/\/a\.c$/);
    const [inner, outer] = [5, 6].map((line) => ({ file, line }));
    expect(await loadSourceLines(pathToFileURL(elf), [0x1004n, 0x5000])).toEqual([[inner], []]);
    expect(await loadSourceLines(elf, [0x1004], { inlines: true })).toEqual([[inner, outer]]);
    expect(await loadSourceLines(elf, [])).toEqual([]);
    expect(await loadSourceLines(link("arm-none-eabi-"), [0x1004])).toEqual([[]]);
  });

  test("does without the program, unless it was named", async () => {
    const folder = scratchFolder({ "x-addr2line": "#!/bin/sh\necho 0x10; echo /s/b.c:3\n" });
    chmodSync(join(folder, "x-addr2line"), 0o755);
    vi.stubEnv("PATH", folder);
    expect(await loadSourceLines("a", [16])).toBeUndefined();
    vi.stubEnv("CROSS_COMPILE", "x-");
    expect(await loadSourceLines("a", [16])).toEqual([[{ file: "/s/b.c", line: 3 }]]);
    const named = (addr2line: string) => loadSourceLines("a", [16, 32], { addr2line });
    await expect(named("absent")).rejects.toThrow("no such program");
    await expect(named("x-addr2line")).rejects.toThrow("not addr2line's");
    await expect(loadSourceLines("a", [1.5])).rejects.toThrow("addresses[0]");
    await expect(loadSourceLines("a", 16 as never)).rejects.toThrow("addresses must");
  });
});
