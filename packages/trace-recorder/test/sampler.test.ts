import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buildCallTree } from "@ub/call-tree";
import { needs, run, runOk, scratchFolder } from "@ub/testing";
import { buildTrace, readDump, readSymbols, type Trace } from "@ub/trace-format";
import { recorderPaths } from "@ub/trace-recorder/node";
import { expect, test } from "vitest";
import { compile, fixture, SANITIZED, SANITIZER_ENV } from "./compile";

const TRUE_SHARES = {
  "work;load;copy": 30,
  "work;load": 10,
  "work;verify;copy": 20,
  "work;wait_ready": 40,
};
const FLAT_SHARES = { copy: 50, load: 10, wait_ready: 40 };
const FRAMES = "-O2 -fno-unroll-loops -fno-omit-frame-pointer";

/** The percentage of each stack that has any time, without what is outside `work`. */
function sharesOf(trace: Trace): Record<string, number> {
  const { names, functions, parents, selfUs } = buildCallTree(trace);
  const totalUs = selfUs.reduce((sum, us) => sum + us);
  const pathOf = (stack: number): string[] =>
    stack < 0 ? [] : [...pathOf(parents[stack]!), names[functions[stack]!]!];
  const shares: Record<string, number> = {};
  for (const [stack, us] of selfUs.entries()) {
    const path = pathOf(stack)
      .join(";")
      .replace(/^(reset|main);/, "");
    if (us > 0) shares[path] = (shares[path] ?? 0) + (100 * us) / totalUs;
  }
  return shares;
}

function largestError(shares: Record<string, number>, truth: Record<string, number>): number {
  const errors = Object.keys({ ...shares, ...truth }).map((key) =>
    Math.abs((shares[key] ?? 0) - (truth[key] ?? 0)),
  );
  return Math.max(...errors);
}

const open = (dump: Uint8Array, program: string) =>
  buildTrace(readDump(dump), readSymbols(readFileSync(program)), { mergeClones: true });

const CORTEX_M = "-mthumb -mcpu=cortex-m3 -Wl,--defsym=ROM=0 -DRAM=0x20000000";
const VIRT = "-Wl,--defsym=ROM=0x40200000 -DRAM=0x40300000";
const BOARDS = [
  {
    title: "a Cortex-M3 with GCC, which has no chain of frames",
    build: `arm-none-eabi-gcc ${CORTEX_M}`,
    boot: "qemu-system-arm -M mps2-an385",
    truth: FLAT_SHARES,
  },
  {
    title: "a Cortex-M3 with Clang",
    build: `clang --target=thumbv7m-none-eabi ${CORTEX_M}`,
    boot: "qemu-system-arm -M mps2-an385",
  },
  {
    title: "32-bit ARM with GCC",
    build: `arm-none-eabi-gcc -marm -mcpu=cortex-a15 -mno-unaligned-access ${VIRT}`,
    boot: "qemu-system-arm -M virt",
  },
  {
    title: "AArch64 with Clang",
    build: `clang --target=aarch64-none-elf -mgeneral-regs-only -mstrict-align ${VIRT}`,
    boot: "qemu-system-aarch64 -M virt -cpu cortex-a53",
  },
  {
    title: "64-bit RISC-V with GCC",
    build:
      "riscv64-linux-gnu-gcc -static -fno-pie -mcmodel=medany -Wl,--build-id=none,--no-warn-rwx-segments " +
      "-Wl,--defsym=ROM=0x80000000 -DRAM=0x80100000",
    boot: "qemu-system-riscv64 -M virt -bios none",
  },
];

// QEMU's clock counts instructions here, so the samples do not depend on the machine's load.
test.for(BOARDS)("the true shares are found on $title", (board, context) => {
  const [compiler, ...flags] = board.build.split(" ");
  const [emulator, ...machine] = board.boot.split(" ");
  needs(context, compiler!, emulator!, ...(compiler === "clang" ? ["ld.lld"] : []));
  const cwd = scratchFolder();
  const args = [
    ...`${FRAMES} -ffreestanding -nostdlib -DUNIT=10007 -DROUNDS=300`.split(" "),
    ...[
      ...flags,
      "-T",
      fixture("bare-metal.ld"),
      fixture("sampled.c"),
      recorderPaths.samplerSource,
    ],
  ];
  const image = compile(join(cwd, "image.elf"), args, compiler);
  const options = "-icount shift=5 -nodefaults -nic none -display none -kernel image.elf";
  const output = "-chardev file,id=out,path=out -semihosting-config enable=on,chardev=out";
  runOk(emulator!, [...machine, ...`${options} ${output}`.split(" ")], { cwd });
  const trace = open(readFileSync(join(cwd, "out")), image);
  // Two instructions a turn, of 32 ns each. The samples take their own time besides.
  const trueMs = (300 * 10 * 10007 * 2 * 32) / 1e6;
  expect(Math.abs(trace.sampling!.samples / trueMs - 1)).toBeLessThan(0.04);
  expect(largestError(sharesOf(trace), board.truth ?? TRUE_SHARES)).toBeLessThan(1);
});

test("the Linux adapter samples a program that is not instrumented", (context) => {
  needs(context, "gcc");
  const cwd = scratchFolder();
  const flags = `${FRAMES} -DUNIT=100003 -DROUNDS=900`.split(" ");
  const sources = [fixture("sampled.c"), recorderPaths.hostSource];
  const program = compile(join(cwd, "program"), [...flags, ...sources]);
  const { status, stderr } = run(program, [], { cwd, env: { UB_TRACE_SAMPLE_HZ: "2000" } });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  const trace = open(readFileSync(join(cwd, "ub.trace")), program);
  expect(trace.sampling!.periodUs).toBe(500);
  // The kernel's tick allows few samples, so this asks only that their stacks be true.
  const shares = sharesOf(trace);
  const trueShare = Object.keys(TRUE_SHARES).reduce((sum, key) => sum + (shares[key] ?? 0), 0);
  expect(trueShare).toBeGreaterThan(80);
});

test.for([
  [0, 999_999, 0],
  [1, 5000, 0],
  [2, 2048, 1],
])(
  "no frame pointer leads outside the stack, with a bias of %i",
  ([bias, bytes, ring], context) => {
    needs(context, "gcc");
    const sources = [fixture("wild-frames.c"), recorderPaths.samplerSource];
    const args = [...SANITIZED, `-DUB_SAMPLE_FRAME_BIAS=${bias}`, ...sources];
    const program = compile(join(scratchFolder(), "program"), args);
    const dump = readDump(
      runOk(program, [`${bytes}`, `${ring}`], { env: SANITIZER_ENV }).stdoutBytes,
    );
    const trace = buildTrace(dump, readSymbols("10000 T first\n10100 T second\n"));
    const { samples } = trace.sampling!;
    const full = bytes === 5000;
    expect(dump.packed).toMatchObject({ lostBlocks: 0, full, lacksStart: ring === 1 });
    if (!ring) expect(samples + dump.packed!.dropped).toBe(20000);
    const deepest = `(deeper stack);${"second;".repeat(127)}first`;
    expect(sharesOf(trace)[deepest]).toBe(full ? undefined : 100 / samples);
  },
);
