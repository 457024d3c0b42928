import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { needs, run, runOk, scratchFolder } from "@ub/testing";
import { readRecords } from "@ub/trace-format";
import { buildCompilerFlags } from "@ub/trace-recorder";
import { recorderPaths } from "@ub/trace-recorder/node";
import { beforeEach, expect, test } from "vitest";
import { callCounts, openTrace, outline, readCalls, withCaller } from "./calls";
import { compile, fixture } from "./compile";

interface Board {
  readonly title: string;
  readonly machine: string;
  readonly flags: string;
}

// The first two machines have flash at 0, which ignores stores.
const FLASH = "-Wl,--defsym=ROM=0 -DRAM=0x20000000";
const VIRT = "-Wl,--defsym=ROM=0x40200000 -DRAM=0x40300000 -mcpu=cortex-a15 -mno-unaligned-access";
const BOARDS: Board[] = [
  { title: "Thumb-2", machine: "lm3s6965evb", flags: `${FLASH} -Os -mthumb -mcpu=cortex-m3` },
  { title: "Thumb-1", machine: "microbit", flags: `${FLASH} -Os -mthumb -mcpu=cortex-m0` },
  { title: "ARM", machine: "virt", flags: `${VIRT} -O2 -marm` },
  { title: "big-endian Thumb-2", machine: "virt", flags: `${VIRT} -O1 -mthumb -mbig-endian` },
];

beforeEach((context) => needs(context, "arm-none-eabi-gcc", "arm-none-eabi-nm", "qemu-system-arm"));

function boot({ machine, flags }: Board, ...moreFlags: string[]) {
  const cwd = scratchFolder();
  const args = [
    ...`${flags} -ffreestanding -nostdlib -fpie`.split(" "),
    ...[...moreFlags, ...buildCompilerFlags(), "-T", fixture("bare-metal.ld")],
    fixture("relocating.c"),
    moreFlags.includes("-DPACKED") ? recorderPaths.packedSource : recorderPaths.source,
  ];
  const image = compile(join(cwd, "image.elf"), args, "arm-none-eabi-gcc");
  const options = `-M ${machine} -nodefaults -nic none -display none -kernel image.elf`;
  const output = "-chardev file,id=out,path=out -semihosting-config enable=on,chardev=out";
  const { status } = run("qemu-system-arm", `${options} ${output}`.split(" "), { cwd });
  return { status, image, sent: readFileSync(join(cwd, "out")) };
}

test.for(BOARDS)("a stage in $title is traced from ROM, through its relocation", (board) => {
  const { status, image, sent } = boot(board, "-DUB_TRACE_STATE=(*(void **)RAM)");
  expect(status).toBe(0);
  const systemMap = `${image}.map`;
  writeFileSync(systemMap, runOk("arm-none-eabi-nm", [image]).stdout);

  for (const map of [image, systemMap]) {
    const trace = openTrace(sent, map);
    expect(trace.dump.format.byteOrder).toBe(board.title.startsWith("big") ? "big" : "little");
    const calls = readCalls(trace);
    expect(outline(calls)).toBe(
      "run_from_rom 1000-4853 { dram_init 1000-1300 { delay 1000-1100 delay 1100-1300 } " +
        "run_from_ram 4306-4846 { load_image 4306-4846 { " +
        "first 4306-4306 second 4306-4306 delay 4306-4346 delay 4346-4846 } } }",
    );
    expect(outline(calls, withCaller)).toBe(
      "run_from_rom<reset { dram_init<run_from_rom { delay<dram_init delay<dram_init } " +
        "run_from_ram<? { load_image<run_from_ram { " +
        "first<load_image second<load_image delay<hidden delay<load_image } } }",
    );
    const [records] = readRecords(trace.dump);
    const starts = Array.from(records!.functionOffsets, (at) => trace.textBase + BigInt(at));
    expect(new Set(starts)).toEqual(new Set(trace.addresses));
    const once = { run_from_rom: 1, dram_init: 1, load_image: 1, first: 1, second: 1, hidden: 1 };
    expect(callCounts(trace)).toEqual({ ...once, delay: 5 });
  }
});

test.for([BOARDS[1]!, BOARDS[3]!])("a stage in $title is traced in the packed form", (board) => {
  const { status, image, sent } = boot(board, "-DUB_TRACE_STATE=(*(void **)RAM)", "-DPACKED");
  expect(status).toBe(0);
  const trace = openTrace(sent, image);
  expect(trace.dump.packed).toMatchObject({ blocks: 1 });
  expect(outline(readCalls(trace))).toBe(
    "run_from_rom 1000-4853 { dram_init 1000-4300 { delay 1000-1100 delay 1100-1300 delay 1300-4300 } " +
      "run_from_ram 4306-4846 { load_image 4306-4846 { " +
      "first 4306-4306 second 4306-4306 delay 4306-4346 delay 4346-4846 } } }",
  );
  expect(callCounts(trace)).toMatchObject({ hidden: 1, delay: 5 });
});

test("a start fails if the state pointer is in ROM", () => {
  const NOT_STARTED = 1;
  const { status, sent } = boot(BOARDS[0]!);
  expect({ status, sent: [...sent] }).toEqual({ status: 1, sent: [NOT_STARTED] });
});
