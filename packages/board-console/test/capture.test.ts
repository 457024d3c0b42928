import { randomBytes } from "node:crypto";
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { parseConsoleLog } from "@ub/board-console";
import {
  type CaptureProgress,
  type CaptureTraceOptions,
  captureTrace,
} from "@ub/board-console/node";
import { noisyLine, scratchFolder } from "@ub/testing";
import { describe, expect, test } from "vitest";
import { type BoardOptions, RAM, RESERVED, SimulatedBoard, traceStats } from "./simulated-board";

function desk(boardOptions: BoardOptions = {}) {
  const folder = scratchFolder();
  const board = new SimulatedBoard(boardOptions);
  const file = join(folder, "boot.trace");
  const capture = (options: CaptureTraceOptions = {}) =>
    captureTrace(board.reconnect(), file, options);
  const failure = (options: CaptureTraceOptions = {}) =>
    capture(options).then(
      () => expect.fail("the capture succeeded"),
      (error) => error.diagnostics ?? Promise.reject(error),
    );
  const read = (name: string) => readFileSync(join(folder, name));
  const files = () => readdirSync(folder).sort();
  return { board, folder, file, capture, failure, read, files };
}

/** Starts the board once the capture is listening. */
function powerOn(board: SimulatedBoard): void {
  board.isDead = true;
  setImmediate(() => Object.assign(board, { isDead: false }).boot());
}

const mdCommands = (board: SimulatedBoard) => board.commands.filter((one) => one.startsWith("md"));
const SOON = { timeoutUs: 500_000 };

test("a booting board is stopped, paused at once and fetched, with its console beside the dump", async () => {
  const { board, capture, read, files, file } = desk();
  board.variables.set("filesize", "1a2b");
  const progress: CaptureProgress[] = [];
  powerOn(board);
  const [result] = await capture({ onProgress: (now) => progress.push(now) });
  expect(result).toMatchObject({ file, logFile: `${file}.log`, method: "zip", refetchedBytes: 0 });
  expect(files()).toEqual(["boot.trace", "boot.trace.log"]);
  expect(read("boot.trace")).toEqual(board.dump);
  expect(board.commands[0]).toBe("trace pause");
  expect([...board.variables.keys()].sort()).toEqual(["filesize", "loadaddr", "profbase"]);
  expect(board.variables.get("filesize")).toBe("1a2b");
  expect(progress.at(-1)).toEqual({ activity: "fetching", run: 1, fraction: 1, leftUs: 0 });

  const { boots, ranges } = parseConsoleLog(read("boot.trace.log"));
  expect([boots.length, ranges]).toEqual([1, []]);
  expect(boots[0]).toMatchObject({
    relocationAddress: 0x8df00000n,
    text: expect.stringContaining("5,100  main_loop"),
    recordings: [{ earlyDroppedRecords: 7, counters: { records: 600, tooDeepRecords: 4321 } }],
  });
});

test.each<[string, BoardOptions, string]>([
  ["another prompt", { prompt: "imx8mm [dev] # " }, "zip"],
  ["a prompt with colours and no space", { prompt: "\x1b[1;32mboard\x1b[0m>" }, "zip"],
  ["no zip", { lacks: ["zip"] }, "md"],
  ["a zip that writes zlib data", { zlib: true }, "zip"],
  ["no crc32", { lacks: ["crc32", "zip"] }, "md"],
  ["no bootstage and no bdinfo", { lacks: ["bootstage", "bdinfo"] }, "md"],
  ["big-endian words", { byteOrder: "big", lacks: ["zip"] }, "md"],
])("a board with %s", async (_, options, method) => {
  const { board, capture, read } = desk(options);
  expect(await capture()).toMatchObject([{ method, size: board.dump.length }]);
  expect(read("boot.trace")).toEqual(board.dump);
});

test.each([
  ["Hit key to stop autoboot('CTRL+C'):  0 ", "\x03", undefined],
  ['Autobooting in 1 seconds, press "<Esc><Esc>" to stop\n', "\x1b\x1b", undefined],
  ["Autoboot in 1 seconds, to stop use 's' key\n", "s", undefined],
  ["Press SPACE to abort autoboot in 1 seconds\n", " ", undefined],
  ["Enter password to abort autoboot in 1 seconds!\n", "sesame", "sesame"],
])("autoboot is stopped after %j", async (message, keys, stopKeys) => {
  const { board, capture, read } = desk({ autoboot: { message, keys } });
  powerOn(board);
  await capture({ stopKeys });
  expect(read("boot.trace")).toEqual(board.dump);
  expect(read("boot.trace.log").toString()).not.toContain("sesame");
});

describe("a line that damages bytes both ways", () => {
  test.each([
    [1, []],
    [2, ["zip"]],
    [3, ["zip", "crc32"]],
  ])("seed %i, without %j", async (seed, lacks) => {
    const noise = { toBoard: noisyLine(seed, 150), fromBoard: noisyLine(seed, 1200) };
    const { board, capture, read } = desk({ ...noise, lacks, calls: 500 });
    const [result] = await capture();
    expect(read("boot.trace")).toEqual(board.dump);
    expect(result!.refetchedBytes).toBeGreaterThan(0);
    const sound =
      /^(.*trace pause|trace (stats|calls \w+ \w+)|version|bdinfo|bootstage report|(print|set)env filesize|(md\.[bl]|crc32) \w{8} \w+|zip( \w+){4})$/;
    expect(board.commands.filter((command) => !sound.test(command))).toEqual([]);
    expect(
      parseConsoleLog(read("boot.trace.log")).boots.at(-1)!.recordings[0]!.counters,
    ).toMatchObject({ records: 1000, tooDeepRecords: 4321 });
  });

  test.each([[[]], [["crc32"]]])(
    "a digit that no character shows is found, without %j",
    async (lacks) => {
      let left = 1;
      const spoil = (text: string) =>
        text.replace(/(?<=400: \w{7})0/, (same) => (left-- > 0 ? "1" : same));
      const fromBoard = (bytes: Uint8Array) => Buffer.from(spoil(Buffer.from(bytes).toString()));
      const { board, capture, read } = desk({ fromBoard, lacks: ["zip", ...lacks] });
      board.blocks.push({ address: RAM, bytes: Buffer.alloc(4096).fill("text", 0, 16) });
      const [{ refetchedBytes }] = await capture({ memory: { address: RAM, size: 4096 } });
      expect(read("boot.trace")).toEqual(board.read(RAM, 4096));
      expect(refetchedBytes).toBeGreaterThan(0);
      expect(refetchedBytes).toBeLessThanOrEqual(256);
    },
  );
});

test("a distant board is asked for long blocks", async () => {
  const board = new SimulatedBoard({ lacks: ["zip"], calls: 3000 });
  const write = (keys: Uint8Array) => void setTimeout(() => board.write(keys), 50);
  await captureTrace({ input: board.input, write }, join(scratchFolder(), "boot.trace"));
  expect(mdCommands(board).length).toBeLessThan(10);
});

describe("free RAM", () => {
  const BANK = "-> start = 0x80000000\n-> size = 0x10000000\nrelocaddr = 0x8ff00000";
  test.each<[string, string | undefined, number, number]>([
    ["is clear of what is reserved", undefined, RAM, 0x86000000],
    ["is below the stack", `${BANK}\nsp start    = 0x81000000`, RAM, 0x81000000 - 2 ** 20],
    ["is well below U-Boot if the stack is not told", BANK, RAM, 0x88000000],
    ["is in U-Boot's own bank", `-> start = 0x0\n-> size = 0x40000000\n${BANK}`, RAM, RESERVED],
    [
      "is read from an old board's words",
      "memstart = 0x80000000\nmemsize = 0x10000000\nsp start = 0x8d000000\nreserved.reg[0x0].base = 0x80000000\n  .size = 0x9000000",
      0x89000000,
      0x8d000000,
    ],
  ])("%s", async (_, bdinfo, from, to) => {
    const { board, capture } = desk(bdinfo ? { replies: { bdinfo } } : {});
    await capture();
    expect(board.blocks.length).toBeGreaterThan(1);
    for (const { address, bytes } of board.blocks) {
      expect(address).toBeGreaterThanOrEqual(from);
      expect(address + bytes.length).toBeLessThanOrEqual(to);
    }
  });

  test("is asked for if the board reports none, and may be given", async () => {
    const { board, capture, failure } = desk({ lacks: ["bdinfo"] });
    board.variables.clear();
    expect((await failure())[0]).toMatchObject({
      code: "no-free-ram",
      fix: expect.stringContaining("--ram"),
    });
    await capture({ ram: 0x81230000 });
    expect(board.blocks[0]!.address).toBe(0x81230000);
  });
});

test.each([
  ["at a ragged address", 0x83000001, randomBytes(4099), "md"],
  ["in the middle of the free RAM", 0x82ff0000, Buffer.alloc(0x20000, "spl"), "zip"],
  ["whose words show no byte order", 0x83000000, Buffer.alloc(64, "\x01\x02\x03\x04"), "md"],
])("memory %s is fetched, and left as it is", async (_, address, bytes, method) => {
  const { board, capture, read } = desk({ byteOrder: "big" });
  board.blocks.push({ address, bytes });
  expect(await capture({ memory: { address, size: bytes.length } })).toMatchObject([{ method }]);
  expect(read("boot.trace").equals(bytes)).toBe(true);
  expect(board.read(address, bytes.length).equals(bytes)).toBe(true);
  expect(board.commands).not.toContain("trace stats");
});

describe("an interrupted capture", () => {
  /** Interrupts once some of the dump of that run has come. */
  function interruption(run = 1): CaptureTraceOptions {
    const control = new AbortController();
    const onProgress = (now: CaptureProgress) => now.run === run && now.fraction && control.abort();
    return { signal: control.signal, onProgress };
  }

  test.each([[[]], [["zip"]], [["zip", "crc32"]]])(
    "goes on where it stopped, without %j",
    async (lacks) => {
      const { board, capture, failure, read, files, file } = desk({ lacks, calls: 1000 });
      writeFileSync(file, "older");
      powerOn(board);
      expect((await failure(interruption())).map(({ code }) => code)).toEqual([
        "capture-interrupted",
        "capture-kept",
      ]);
      expect([read("boot.trace").toString(), read("boot.trace.part").length]).toEqual([
        "older",
        1024,
      ]);
      expect(await capture()).toMatchObject([{ resumedBytes: 1024, diagnostics: [] }]);
      expect(read("boot.trace")).toEqual(board.dump);
      expect(files()).toEqual(["boot.trace", "boot.trace.log"]);
      const { boots } = parseConsoleLog(read("boot.trace.log"));
      expect(boots.map(({ recordings }) => recordings[0]!.earlyDroppedRecords)).toEqual([7]);
    },
  );

  test.each([[[]], [["zip", "crc32"]]])(
    "begins anew after another boot, without %j",
    async (lacks) => {
      const { board, capture, failure, read } = desk({ lacks, calls: 1000 });
      powerOn(board);
      await failure(interruption());
      powerOn(board);
      expect(await capture()).toMatchObject([
        { resumedBytes: 0, diagnostics: [{ code: "capture-restarted" }] },
      ]);
      expect(read("boot.trace")).toEqual(board.dump);
      expect(parseConsoleLog(read("boot.trace.log")).boots.length).toBe(1);
    },
  );

  test("is not set up again, which could wipe its trace", async () => {
    const { board, capture, failure } = desk({ calls: 1000 });
    const setup = ["trace wipe"];
    await failure({ setup, ...interruption() });
    expect(await capture({ setup })).toMatchObject([{ resumedBytes: 1024 }]);
    expect(board.commands.filter((command) => command === "trace wipe")).toEqual(setup);
  });

  test("of several boots goes on with the boot that it was in", async () => {
    const dumps = new Map<number, Buffer>();
    const { board, capture, failure, read, files } = desk({
      calls: 1000,
      onCommand: (_, { boots, dump }) => dumps.set(boots, dump),
    });
    await failure({ runs: 3, ...interruption(2) });
    expect((await capture({ runs: 3 })).map(({ resumedBytes }) => resumedBytes)).toEqual([1024, 0]);
    expect(files()).toEqual([1, 2, 3].flatMap((n) => [`boot-${n}.trace`, `boot-${n}.trace.log`]));
    for (const n of [1, 2, 3]) expect(read(`boot-${n}.trace`)).toEqual(dumps.get(n + 1));
    expect(board.commands.filter((command) => command === "reset").length).toBe(3);
  });
});

describe("tftpput", () => {
  function network(spoil = (bytes: Buffer) => bytes) {
    const folder = scratchFolder();
    const targets: string[] = [];
    const upload = (target: string, bytes: Buffer) => {
      targets.push(target);
      writeFileSync(join(folder, target.split(":").at(-1)!), spoil(bytes));
    };
    return { ...desk({ upload }), targets, tftp: { folder }, setup: ["setenv ipaddr 127.0.0.2"] };
  }

  test("sends the dump to the user's server, and leaves nothing there", async () => {
    const { board, capture, read, targets, tftp, setup } = network();
    expect(await capture({ tftp: { ...tftp, server: "127.0.0.1" }, setup })).toMatchObject([
      { method: "tftpput" },
    ]);
    expect(read("boot.trace")).toEqual(board.dump);
    expect([targets, mdCommands(board), readdirSync(tftp.folder)]).toEqual([
      [expect.stringMatching(/^127\.0\.0\.1:/)],
      [],
      [],
    ]);
    expect([...board.variables.keys()].sort()).toEqual(["ipaddr", "loadaddr", "profbase"]);
  });

  test("has a damaged part printed", async () => {
    const { board, capture, read, tftp, setup } = network((bytes) => bytes.fill(1, 3000, 3002));
    await capture({ tftp, setup });
    expect([read("boot.trace"), mdCommands(board).length]).toEqual([board.dump, 1]);
  });

  test("says why it failed", async () => {
    const { board, failure, tftp, setup } = network();
    const message = async (options: CaptureTraceOptions) => (await failure(options))[0].message;
    expect(await message({ tftp })).toContain("`ipaddr' not set");
    expect(await message({ tftp: { folder: join(tftp.folder, "none") } })).toBe(
      "there is no such folder",
    );
    expect(await message({ tftp: { folder: scratchFolder() }, setup })).toContain(
      "sent the dump, but it is not in",
    );
    board.options.lacks = ["tftpput"];
    expect(await message({ tftp })).toContain("has no 'tftpput'");
  });
});

describe("a failure", () => {
  const onSecondMd = (act: (board: SimulatedBoard) => void): BoardOptions => ({
    lacks: ["zip"],
    onCommand: (command, board) =>
      command.startsWith("md") && mdCommands(board).length === 2 && act(board),
  });

  test.each<[string, string, BoardOptions]>([
    ["no-tracing", "has no tracing", { lacks: ["trace"] }],
    [
      "no-tracing",
      "without FTRACE=1",
      {
        replies: {
          "trace stats": `Warning: make U-Boot with FTRACE to enable function instrumenting.\n${traceStats(0)}`,
        },
      },
    ],
    ["no-tracing", "never started", { replies: { "trace stats": "Trace is disabled" } }],
    ["no-tracing", "is empty", { calls: 0 }],
    [
      "no-prompt",
      "'root@board:~#' is not U-Boot's",
      { prompt: "root@board:~# ", replies: { "": "sh: not found" } },
    ],
    ["wrong-baud", "noise", { fromBoard: (bytes) => bytes.map((byte) => byte ^ 0xaa) }],
    ["command-failed", "did not write the whole trace", { replies: { "trace calls": "Usage:" } }],
    ["board-garbled", "'md.l", { lacks: ["zip"], replies: { md: "40: 00" }, calls: 1 }],
    [
      "memory-changed",
      "changes while",
      onSecondMd((board) => board.blocks.at(-1)!.bytes.fill(7, 40, 50)),
    ],
  ])("%s: %s", async (code, text, options) => {
    const { failure, files } = desk(options);
    const [error, kept] = await failure(code === "wrong-baud" ? SOON : {});
    expect(error).toMatchObject({ code, message: expect.stringContaining(text) });
    expect([
      kept.code,
      files().includes("boot.trace.part.log"),
      files().includes("boot.trace"),
    ]).toEqual(["capture-kept", true, false]);
  });

  test.each<[string, (board: SimulatedBoard) => void]>([
    ["board-reset", (board) => board.boot()],
    ["board-reset", (board) => board.say('"Synchronous Abort" handler, esr 0x96000010\n')],
    ["board-silent", (board) => Object.assign(board, { isDead: true })],
    ["board-disconnected", (board) => Object.assign(board, { isDead: true }).input.end()],
  ])("half-way, %s, keeps what has come", async (code, act) => {
    const { board, failure, read } = desk(onSecondMd(act));
    const { dump } = board;
    expect((await failure(code === "board-silent" ? { timeoutUs: 3e6 } : {}))[0].code).toBe(code);
    expect(read("boot.trace.part")).toEqual(dump.subarray(0, 1024));
    expect(read("boot.trace.part.log").toString()).toContain("600 traced function calls");
  });

  test("of a silent board leaves no file", async () => {
    const { board, failure, files } = desk();
    board.isDead = true;
    expect([await failure(SOON), files()]).toEqual([
      [expect.objectContaining({ code: "board-silent" })],
      [],
    ]);
  });

  test.each([
    ["Starting kernel ...\n", "autoboot did not stop"],
    ["[    2.100000] random: crng init done\nboard login: ", "it last said 'board login:'"],
  ])("after %j nothing is typed", async (said, text) => {
    const { board, failure } = desk({ toBoard: () => new Uint8Array() });
    setImmediate(() => board.say(said));
    expect((await failure(SOON))[0]).toMatchObject({
      code: "no-prompt",
      message: expect.stringContaining(text),
    });
  });

  test("to reset is not taken for a new boot", async () => {
    expect((await desk({ lacks: ["reset"] }).failure({ runs: 2 }))[0].message).toContain(
      "does not boot again",
    );
  });

  test("to write is found before the board is touched", async () => {
    const { board, folder } = desk();
    mkdirSync(join(folder, "taken"));
    for (const name of ["none/boot.trace", "taken"]) {
      await expect(captureTrace(board, join(folder, name))).rejects.toMatchObject({
        diagnostics: [{ code: "cannot-write" }],
      });
    }
    expect(board.commands).toEqual([]);
  });
});

test("a full buffer is warned of, and a link to the dump stays a link", async () => {
  const { board, capture, file, folder, read } = desk({
    replies: { "trace stats": traceStats(600, 55) },
  });
  writeFileSync(join(folder, "target"), "");
  symlinkSync("target", file);
  const [{ diagnostics }] = await capture();
  expect(diagnostics).toMatchObject([
    { code: "capture-overflowed", message: expect.stringContaining("55") },
  ]);
  expect([readlinkSync(file), read("target")]).toEqual(["target", board.dump]);
});

test.each<[string, unknown]>([
  ["options.setup[0]", { setup: "dhcp\nreset" }],
  ["options.stopKeys", { stopKeys: "reset\n" }],
  ["options.tftp.server", { tftp: { folder: ".", server: "a; reset" } }],
  ["options.memory.size", { memory: { address: 0 } }],
  ["options.runs", { runs: 0 }],
  ["options.signal", { signal: true }],
  ["options.onProgress", { onProgress: "yes" }],
])("a wrong %s is refused", async (name, options) => {
  const { board, capture } = desk();
  await expect(capture(options as CaptureTraceOptions)).rejects.toThrow(`${name} must be`);
  expect(board.commands).toEqual([]);
});
