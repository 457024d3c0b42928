import { crc32 } from "node:zlib";
import { type ConsoleLog, parseConsoleLog, readMemory } from "@ub/board-console";
import { printMemory, printWithCommand, refusal, savedForms, seededRandom } from "@ub/testing";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { traceStats } from "./simulated-board";

const AT = 0x4e000000n;
const BANNER = "U-Boot 2024.04 (Apr 02 2024 - 10:00:00 +0000)";

function noise(size: number, seed = 1): Uint8Array {
  const random = seededRandom(seed);
  return Uint8Array.from({ length: size }, () => 256 * random());
}

const BYTES = noise(200);
const LINES = printWithCommand(AT, BYTES);
const parse = (...lines: (string | string[])[]) => parseConsoleLog(lines.flat().join("\r\n"));
const contentOf = ({ ranges }: ConsoleLog) =>
  ranges.map(({ address, bytes, missing }) => [
    address,
    bytes,
    ...missing.map(({ command }) => command),
  ]);
const without = (...lines: number[]) =>
  BYTES.map((byte, at) => (lines.includes(at >> 4) ? 0 : byte));

describe("a log as it is saved", () => {
  test.each(savedForms(`${LINES.join("\n")}\n`))("%s", (_, bytes) => {
    expect(contentOf(parseConsoleLog(bytes))).toEqual([[AT, BYTES]]);
  });

  test.each<[string, (line: string, i: number) => string]>([
    ["minicom's time", (line) => `[2024-04-02 10:11:12.345] ${line}`],
    ["a time with no space", (line) => `[10:11:12:345]${line}`],
    ["seconds since 1970", (line, i) => `${1712052672 + i}: ${line}`],
    ["a lab's JSON", (line) => `- {"dt": "2024-04-02T10:11:12", "msg": "${line}"}`],
    ["colours", (line) => `\x1b[1;32m${line.slice(0, 9)}\x1b[0m\x1b(B${line.slice(9)}\x1b[K`],
    ["a key that was erased", (line) => line.replace("md.l", "mw\b \bd.l")],
    ["trimmed spaces", (line) => line.trimEnd()],
    ["lines cut at 50 columns", (line) => line.slice(0, 50)],
    ["spaces run together, as by a web page", (line) => line.replace(/(?<! ) {2}(?! {3})/g, " ")],
    [
      "capital digits",
      (line) => line.slice(0, 45).replace(/^\w{8}:.*/, (s) => s.toUpperCase()) + line.slice(45),
    ],
    ["other output between the lines", (line) => `${line}\r\nwdt: fed 00000000: ok\r\n`],
    [
      "a long noise before a line",
      (line, i) => (i === 3 ? `${"\xff".repeat(400_000)} ${line}` : line),
    ],
  ])("with %s", (_, change) => {
    expect(contentOf(parse(LINES.map(change)))).toEqual([[AT, BYTES]]);
  });

  test("with only carriage returns has its lines counted", () => {
    const { ranges } = parseConsoleLog(LINES.toSpliced(4, 1).join("\r"));
    expect(ranges[0]!.missing).toEqual([
      { address: AT + 48n, size: 16, line: 5, command: "md.l 4e000030 4" },
    ]);
  });
});

describe("a lost or garbled line", () => {
  test.each<[string, (line: string) => string]>([
    ["lost", () => ""],
    ["a digit short", (line) => line.slice(0, 20) + line.slice(21)],
    ["a word short", (line) => line.slice(0, 18) + line.slice(27)],
    ["cut inside its first word", (line) => line.slice(0, 14)],
    ["cut between words", (line) => line.slice(0, 27)],
    ["with a letter for a digit", (line) => `${line.slice(0, 20)}x${line.slice(21)}`],
    ["with other digits", (line) => `${line.slice(0, 10)}41424344${line.slice(18)}`],
    ["with the address of an earlier line", (line) => line.replace(/^4e0000../, "4d0000e0")],
    ["with the address of another of its lines", (line) => line.replace(/^4e0000../, "4e000070")],
    ["with an address far away", (line) => line.replace(/^4/, "5")],
  ])("%s is named, and is mended by a later one", (_, garble) => {
    for (const n of [0, 3]) {
      const lines = LINES.with(n + 1, garble(LINES[n + 1]!));
      const command = `md.l 4e0000${n}0 4`;
      expect(contentOf(parse(lines))).toEqual([[AT, without(n), command]]);
      for (const echo of [`=> ${command}`, ""]) {
        expect(contentOf(parse(lines, echo, LINES[n + 1]!))).toEqual([[AT, BYTES]]);
      }
    }
  });

  test("that nothing shows is mended too, and is found by a checksum", () => {
    const sound = BYTES.with(40, 1);
    const checksum = `crc32 for 4e000000 ... 4e0000c7 ==> ${crc32(sound).toString(16).padStart(8, "0")}`;
    const lines = [...printWithCommand(AT, BYTES.with(40, 2)), checksum];
    expect(parse(lines).diagnostics).toMatchObject([
      { code: "log-checksum", fix: expect.stringContaining("md.l 4e000000 32") },
    ]);
    const mended = parse(lines, printWithCommand(AT, sound));
    expect([contentOf(mended), mended.diagnostics]).toEqual([[[AT, sound]], []]);
    expect(parse(checksum, BANNER, lines.slice(0, -1)).diagnostics).toEqual([]);
  });

  test.each([[BANNER], ["Call list dumped to 4e000000, size 0xa0"], [""]])(
    "is not filled from other content, after %j",
    (between) => {
      const log = parse(printWithCommand(AT, noise(400, 2)), between, LINES.toSpliced(4, 1));
      expect(contentOf(log)).toEqual([[AT, without(3), "md.l 4e000030 4"]]);
      expect(log.diagnostics).toMatchObject([{ code: "log-reprinted", place: { line: 1 } }]);
    },
  );

  test("is filled from an earlier print of the same content", () => {
    expect(contentOf(parse(LINES.toSpliced(2, 1), BANNER, LINES.toSpliced(4, 1)))).toEqual([
      [AT, BYTES],
    ]);
  });
});

test("prints that touch are one range, and readMemory reaches across the others", () => {
  const piece = (from: number, to: number, wordBytes: 1 | 8) =>
    printWithCommand(AT + BigInt(from), BYTES.subarray(from, to), { wordBytes });
  const log = parse(piece(96, 160, 1), piece(32, 64, 8), piece(0, 32, 8));
  expect(contentOf(log)).toEqual([
    [AT, BYTES.subarray(0, 64)],
    [AT + 96n, BYTES.subarray(96, 160)],
  ]);
  const { bytes, missing } = readMemory(log, Number(AT) + 16, 160);
  expect(bytes).toEqual(without(4, 5, 10).subarray(16, 176));
  expect(missing.map(({ command }) => command)).toEqual(["md.q 4e000040 4", "md.q 4e0000a0 2"]);
});

test("without characters the byte order is the caller's", () => {
  const text = printMemory(AT, BYTES, { byteOrder: "big", gap: 0 }).join("\n");
  const log = parseConsoleLog(text, { byteOrder: "big" });
  expect([log.byteOrder, contentOf(log)]).toEqual([undefined, [[AT, BYTES]]]);
});

test("each boot and each wipe has its own figures", () => {
  const boot = (dropped: string) => [
    "U-Boot SPL 2024.04 (Apr 02 2024 - 10:00:00 +0000)",
    "trace: early enable at 44000000",
    BANNER,
    "trace: copying 00100000 bytes of early data from 44000000 to 5dfe0000",
    `53492 traced function calls${dropped}`,
    "trace: initialized, enabled",
  ];
  const lines = [
    ...boot(""),
    ...boot(" (17363 dropped due to overflow)"),
    ...["=> version", BANNER, ...traceStats(228254, 431971).split("\n")],
    ...["Error: truncated (0x29cb88 bytes needed)", "Call list dumped to 48000000, size 0x2000"],
    ...["relocaddr   = 0x000000005df19000", "reloc off   = 0x000000001db19000"],
    ...["trace: initialized, not enabled", "Function trace dumped to 4c000000, size 0x1690"],
  ];
  const { boots } = parse(lines.map((line) => `[1.000,5] ${line}`));
  expect(boots.map(({ text, ...facts }) => facts)).toEqual([
    { line: 1, recordings: [{ earlyDroppedRecords: 0, lists: [] }] },
    {
      line: 7,
      relocationAddress: 0x5df19000n,
      relocationOffset: 0x1db19000n,
      recordings: [
        {
          earlyDroppedRecords: 17363,
          counters: {
            records: 228254,
            droppedRecords: 431971,
            tooDeepRecords: 4321,
            depthLimit: 15,
            capacity: 228254,
            bufferAddress: 0x8e000000n,
          },
          lists: [{ type: "calls", address: 0x48000000n, size: 0x2000, neededSize: 0x29cb88 }],
        },
        { lists: [{ type: "functions", address: 0x4c000000n, size: 0x1690 }] },
      ],
    },
  ]);
  expect(boots[0]!.text.split("\n")).toHaveLength(7);
});

test.each([
  ["is larger than 512 MiB", () => ({ size: 513 << 20, read: () => expect.fail("it was read") })],
  [
    "has more than 32 MiB beside",
    () => ({ size: 400 << 20, read: (into: Uint8Array) => into.fill(65) }),
  ],
  [
    "spans more than 512 MiB",
    () =>
      Array.from({ length: 600 }, (_, i) => printMemory(BigInt(i) << 20n, BYTES.subarray(0, 32)))
        .flat()
        .join("\n"),
  ],
])("a log that %s is refused", (text, input) => {
  expect(refusal(() => parseConsoleLog(input()))).toMatchObject([
    { code: "log-too-large", message: expect.stringContaining(text) },
  ]);
});

describe("properties", () => {
  const RUNS = { seed: 14, numRuns: 300 };
  const prints = fc
    .record({
      address: fc.constantFrom(0n, AT, 0xffffff00n, 0xffffffff_80001000n),
      lines: fc.integer({ min: 12, max: 40 }),
      seed: fc.nat(),
      wordBytes: fc.constantFrom(1, 2, 4, 8),
      byteOrder: fc.constantFrom("little", "big"),
      gap: fc.constantFrom(2, 4),
    })
    .map(({ address, lines, seed, ...options }) => {
      const bytes = noise(16 * lines - 8, seed);
      return { address, bytes, options, lines: printWithCommand(address, bytes, options) };
    });

  test("what is printed is read back, and just the lines that are lost are named", () => {
    const check = fc.property(
      prints,
      fc.uniqueArray(fc.nat(11), { maxLength: 6 }),
      ({ address, bytes, lines, options }, lost) => {
        const log = parse(lines.filter((_, i) => !lost.includes(i - 1)));
        const found = readMemory(log, address, bytes.length);
        expect(found.bytes).toEqual(bytes.map((byte, at) => (lost.includes(at >> 4) ? 0 : byte)));
        expect(log.byteOrder).toBe(options.wordBytes > 1 ? options.byteOrder : undefined);
        const mends = found.missing.flatMap((hole) => {
          const start = Number(hole.address - address);
          const again = printWithCommand(
            hole.address,
            bytes.subarray(start, start + hole.size),
            options,
          );
          expect(again[0]).toBe(`=> ${hole.command}`);
          return again;
        });
        expect(mends.length - found.missing.length).toBe(lost.length);
        expect(
          contentOf(
            parse(
              lines.filter((_, i) => !lost.includes(i - 1)),
              mends,
            ),
          ),
        ).toEqual([[address, bytes]]);
      },
    );
    fc.assert(check, RUNS);
  });

  test("one wrong character costs at most two lines, and changes no byte that shows as a character", () => {
    const check = fc.property(
      prints,
      fc.nat(),
      fc.constantFrom("", "0", "7", "f", " ", "\n", ":", "~~"),
      ({ address, bytes, lines }, place, wrong) => {
        const text = lines.slice(1).join("\r\n");
        const at = place % text.length;
        const found = readMemory(
          parse(lines[0]!, text.slice(0, at) + wrong + text.slice(at + 1)),
          address,
          bytes.length,
        );
        const isMissing = (i: number) =>
          found.missing.some(
            (hole) =>
              address + BigInt(i) >= hole.address &&
              address + BigInt(i) < hole.address + BigInt(hole.size),
          );
        expect(found.missing.reduce((sum, { size }) => sum + size, 0)).toBeLessThanOrEqual(32);
        const shows = (byte: number) => byte >= 32 && byte < 127 && byte !== 46;
        expect(
          [...bytes.keys()].filter(
            (i) => !isMissing(i) && shows(bytes[i]!) && found.bytes[i] !== bytes[i],
          ),
        ).toEqual([]);
      },
    );
    fc.assert(check, { ...RUNS, numRuns: 1000 });
  });

  test("any mixture of lines gives ranges that are in order, and holes that lie inside them", () => {
    const pool = [
      ...LINES,
      ...printWithCommand(AT + 64n, noise(99, 3), { wordBytes: 1 }),
      BANNER,
      "=> md 4e000000",
      "=> md.q 4dfffff0 ffffffff",
    ];
    const line = fc.oneof(
      { weight: 9, arbitrary: fc.constantFrom(...pool) },
      fc.string({ unit: "binary" }),
    );
    const check = fc.property(fc.array(line, { maxLength: 60 }), (lines) => {
      let end = -1n;
      for (const { address, bytes, missing } of parse(lines).ranges) {
        expect(address).toBeGreaterThan(end);
        end = address + BigInt(bytes.length);
        for (const hole of missing) {
          expect([
            hole.address >= address,
            hole.size > 0,
            hole.address + BigInt(hole.size) < end,
          ]).toEqual([true, true, true]);
        }
      }
    });
    fc.assert(check, RUNS);
  });
});
