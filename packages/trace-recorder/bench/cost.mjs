// Prints the instructions that tracing adds to one call, and those of a sample, as the table of docs/recorder.md.
// Needs arm-none-eabi-gcc and qemu-system-arm, and gcc and valgrind on x86-64.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const CALLS = 500;
const CASES = {
  RECORDED: "Recorded",
  COUNTED: "Recorded, with call counts",
  PACKED: "Recorded, packed",
  RING: "Recorded, packed in a ring",
  FILTERED: "Left out by the filter",
  TOO_DEEP: "Past the depth limit",
  DROPPED: "Buffer full",
  PAUSED: "Paused",
  STOPPED: "No trace started",
};

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const sourcesFor = (flags) => {
  const recorder = /SAMPLE/.test(flags)
    ? "ub_sample"
    : /PACKS/.test(flags)
      ? "ub_trace_packed"
      : "ub_trace";
  const program = /SAMPLE/.test(flags) ? "sample-cost.c" : "cost.c";
  return [`-I${here("../c")}`, here(program), here(`../c/${recorder}.c`)];
};
const folder = mkdtempSync(join(tmpdir(), "ub-cost-"));
const run = (line, ...more) => {
  const [program, ...args] = line.split(" ");
  execFileSync(program, [...args, ...more], { cwd: folder, stdio: "pipe" });
};
const log = () => readFileSync(join(folder, "log"), "utf8");

/** QEMU logs a line for each instruction when it steps. */
const cortexM3 = (level) => (flags) => {
  run(
    `arm-none-eabi-gcc ${level} -mthumb -mcpu=cortex-m3 -ffreestanding -nostdlib -o image ${flags}`,
    ...["-DRAM=0x20000000", "-Wl,--defsym=ROM=0", "-T", here("../test/programs/bare-metal.ld")],
    ...sourcesFor(flags),
  );
  run(
    "qemu-system-arm -M mps2-an385 -nodefaults -nic none -display none -semihosting -kernel image",
    ...["-singlestep", "-d", "exec,nochain", "-D", "log"],
  );
  return log().match(/^Trace/gm).length;
};

const x86 = (level) => (flags) => {
  run(`gcc ${level} -o program ${flags}`, ...sourcesFor(flags));
  run("valgrind --tool=callgrind --callgrind-out-file=log ./program");
  return Number(/^summary: (\d+)/m.exec(log())[1]);
};

/** The difference of two run lengths leaves out the start and the end. */
function perCall(count, flags) {
  return (count(`${flags} -DCALLS=${2 * CALLS}`) - count(`${flags} -DCALLS=${CALLS}`)) / CALLS;
}

try {
  const targets = [cortexM3("-Os"), cortexM3("-O2"), x86("-O2")];
  const plain = targets.map((count) => perCall(count, "-DCASE=STOPPED"));
  console.log("| The call is | Cortex-M3, `-Os` | Cortex-M3, `-O2` | x86-64, `-O2` |");
  console.log("| --- | --- | --- | --- |");
  for (const [name, label] of Object.entries(CASES)) {
    const packs = name === "PACKED" || name === "RING" ? " -DPACKS" : "";
    const flags = `-finstrument-functions -DCASE=${name}${packs}`;
    const added = targets.map((count, index) => Math.round(perCall(count, flags) - plain[index]));
    console.log(`| ${label} | ${added.join(" | ")} |`);
  }
  for (const [callers, label] of [
    [0, "A sample, with no caller"],
    [8, "A sample, with 8 callers"],
  ]) {
    const costs = targets.map((count) => Math.round(perCall(count, `-DSAMPLE_CALLERS=${callers}`)));
    console.log(`| ${label} | ${costs.join(" | ")} |`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
