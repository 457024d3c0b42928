// Debian's U-Boot has no tracing, so these fetch a dump that QEMU puts in its RAM.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { builtCommand, projectRoot, run, runOk, scratchFolder } from "@ub/testing";
import { expect, test, vi } from "vitest";
import { startBoard } from "./qemu-board";

const proftool = builtCommand("proftool");
const example = (name: string) => readFileSync(join(projectRoot, "examples/trace", name));
const DUMP = example("boot.trace");
const load = ["dump", "44000000"] as const;
const FETCH = ["--address", load[1], "--size", DUMP.length.toString(16)];

function desk() {
  const cwd = scratchFolder({ dump: DUMP, "System.map": example("System.map") });
  /** The relay is in this process, which must therefore not block. */
  const start = (...flags: string[]) => {
    const args = ["capture", "-o", "boot.trace", "--timeout", "60s", ...flags];
    const child = spawn(proftool, args, { cwd });
    let stderr = "";
    child.stderr.on("data", (text) => {
      stderr += text;
    });
    return { child, ended: once(child, "close").then(([status]) => ({ status, stderr })) };
  };
  const capture = (...flags: string[]) => start(...flags).ended;
  const read = (name: string) => readFileSync(join(cwd, name));
  const report = (file: string) =>
    runOk(proftool, ["report", "-t", file, "--werror"], { cwd }).stdout;
  return { cwd, start, capture, read, report };
}

test.for(["--serial", "--tcp"])(
  "%s gets every byte through a line that loses and damages some",
  async (flag, context) => {
    const { cwd, capture, read, report } = desk();
    const board = await startBoard(context, cwd, { load, damageEvery: 3000 });
    const { status, stderr } = await capture(
      flag,
      flag === "--tcp" ? board.tcp : await board.openPty(),
      ...FETCH,
    );
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(/fetched [\d,]+ damaged bytes again/),
    ]);
    expect(read("boot.trace").equals(DUMP)).toBe(true);
    expect(report("boot.trace")).toBe(report("dump"));
    // No command ran but as it was meant.
    const commands = board.said().match(/(?<=^=> )[^\r\n]*(?<!<INTERRUPT>)(?=\r)/gm)!;
    const sound =
      /^(|.*trace pause|version|bootstage report|bdinfo|printenv filesize|(md\.l|crc32) 4400\w{4} \w+|zip( \w+){4})$/;
    expect(commands.filter((command) => !sound.test(command))).toEqual([]);
  },
);

test("the console of a capture, as the board printed it, is a trace as well", async (context) => {
  const { cwd, capture, report } = desk();
  const board = await startBoard(context, cwd, { load });
  expect((await capture("--exec", `socat - tcp:${board.tcp},nodelay`, ...FETCH)).status).toBe(0);
  const fromLog = runOk(proftool, ["report", "-t", "-", "--werror"], { cwd, input: board.said() });
  expect(fromLog.stdout).toBe(report("dump"));
});

test("--runs resets the board for each capture", async (context) => {
  const { cwd, capture, read } = desk();
  const board = await startBoard(context, cwd, { load });
  const { status, stderr } = await capture(
    "--tcp",
    board.tcp,
    "--runs",
    "2",
    "--address",
    load[1],
    "--size",
    "101",
  );
  expect(status, stderr).toBe(0);
  expect(board.said().match(/^DRAM: /gm)).toHaveLength(3);
  for (const name of ["boot-1.trace", "boot-2.trace"]) {
    expect(read(name)).toEqual(DUMP.subarray(0, 0x101));
    expect(
      read(`${name}.log`)
        .toString()
        .match(/^DRAM: /gm)!.length,
    ).toBeGreaterThan(0);
  }
});

test("a capture that is killed goes on where it was", async (context) => {
  const { cwd, start, capture, read } = desk();
  let first: ReturnType<typeof start> | undefined;
  const onOutput = () => existsSync(join(cwd, "boot.trace.part")) && first?.child.kill("SIGKILL");
  const board = await startBoard(context, cwd, { load, onOutput });
  first = start("--tcp", board.tcp, ...FETCH);
  expect((await first.ended).status).toBe(null);
  expect((await capture("--tcp", board.tcp, ...FETCH)).stderr).toMatch(
    /resumed after [\d,]+ bytes/,
  );
  expect(read("boot.trace").equals(DUMP)).toBe(true);
  expect(readdirSync(cwd).filter((name) => name.includes("part"))).toEqual([]);
});

test("a reset half-way is an error, and what had come can be read", async (context) => {
  const { cwd, capture } = desk();
  let wasReset = false;
  const board = await startBoard(context, cwd, {
    load,
    onOutput({ said, reset }) {
      if (wasReset || !said().includes("44000800:")) return;
      wasReset = true;
      reset();
    },
  });
  const { status, stderr } = await capture(
    "--tcp",
    board.tcp,
    "--address",
    load[1],
    "--size",
    "100000",
  );
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/\[board-reset\]\n.*boot\.trace\.part/),
  ]);
  const kept = run(proftool, ["stats", "-t", "boot.trace.part", "-f", "json"], { cwd });
  expect(JSON.parse(kept.stdout).records).toBeGreaterThanOrEqual(Math.floor((1024 - 32) / 12));
});

test("a U-Boot without tracing is told how to get it", async (context) => {
  const { cwd, capture, read } = desk();
  const { status, stderr } = await capture("--tcp", (await startBoard(context, cwd)).tcp);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/CONFIG_TRACE.*\[no-tracing\]/)]);
  expect(read("boot.trace.part.log").toString()).toContain("Unknown command 'trace'");
});

test("a signal ends the wait for a board", async () => {
  const { cwd, start } = desk();
  const { child, ended } = start("--exec", "head -c 1 >typed; cat >/dev/null");
  await vi.waitUntil(() => existsSync(join(cwd, "typed")), 60_000);
  child.kill("SIGINT");
  expect(await ended).toEqual({
    status: 1,
    stderr: expect.stringContaining("[capture-interrupted]"),
  });
});

test.each([
  ["needs one of --serial", ""],
  ["needs one of --serial", "--serial tty --exec cat"],
  ["--tcp takes a host and a port", "--tcp 4000"],
  ["--baud is only for --serial", "--exec cat --baud 9600"],
  ["go together", "--exec cat --address 1000"],
  ["--size is hexadecimal", "--exec cat --address 1000 --size 1M"],
  ["--tftp-server takes an IPv4 address", "--exec cat --tftp-dir . --tftp-server a;reset"],
  ["without Enter", "--exec cat --stop-keys reset\\x0a"],
  ["needs a file", "--exec cat -o -"],
])("capture %s, given '%s'", (message, flags) => {
  const args = ["capture", "-o", "boot.trace", ...flags.split(" ").filter(Boolean)];
  const { status, stderr } = run(proftool, args, { cwd: scratchFolder() });
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
