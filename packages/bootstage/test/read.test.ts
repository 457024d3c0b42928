import { type Bootstage, findBootstage, readBootstage } from "@ub/bootstage";
import { createTree, writeBlob } from "@ub/fdt";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BOOT, blob, type Entry, figuresOf, md, report, reportLines, stash } from "./forms";

const SEEDED = { seed: 14, numRuns: 150 };
const figures = ({ marks, accumulated }: Bootstage) => ({
  marks: marks.map(({ name, timeUs }) => ({ name, timeUs })),
  accumulated,
});
const codes = ({ diagnostics }: Bootstage) => diagnostics.map(({ code }) => code);

function boots(mostUs: number): fc.Arbitrary<Entry[]> {
  const name = fc.stringMatching(/^[a-z][a-z0-9_=,: ]{0,16}[a-z0-9]$/);
  const us = fc.oneof(fc.nat(5000), fc.integer({ min: 0, max: mostUs }));
  return fc
    .array(fc.record({ name, us, accumulated: fc.boolean() }), { maxLength: 12 })
    .map((entries) => [{ name: "reset", us: 0 }, ...entries.sort((a, b) => a.us - b.us)]);
}

/** Damaged input gives figures that make sense, or a diagnostic. */
function expectSane(input: Uint8Array) {
  let read: Bootstage;
  try {
    read = readBootstage(input);
  } catch (error) {
    return expect((error as Error).name).toBe("DiagnosticError");
  }
  expect(read.marks.every(({ elapsedUs }) => elapsedUs >= 0)).toBe(true);
}

const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
function damaged(bytes: Buffer, changes: [number, number][]): Buffer {
  for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
  return bytes;
}

describe("a report", () => {
  const MARGINS: ((i: number) => string)[] = [
    () => "",
    () => "> ",
    () => "\x1b[0;32m",
    (i) => `[${(i * 0.7).toFixed(6)} 0.000100] `,
    (i) => `[2026-01-02 10:11:${10 + i}.250] `,
    (i) => `Jan 02 10:11:${10 + i} `,
    (i) => `2026-01-02T10:11:${10 + i}.123456Z `,
    (i) => `${(9 + i).toFixed(6)} `,
    (i) => `rack7 | ${998 + i} `,
  ];

  test("is read from any log, as any terminal saves it", () => {
    const saving = fc.record({
      margin: fc.constantFrom(...MARGINS),
      end: fc.constantFrom("\n", "\r\n", "\r\r\n", "\n\r", "\r"),
      encoding: fc.constantFrom("utf8", "utf16le"),
    });
    const property = fc.property(boots(2 ** 32 - 1), saving, (boot, { margin, end, encoding }) => {
      const lines = ["=> bootstage report", ...reportLines(boot), "=> ls", "   512  boot.scr"];
      const log = lines.map((line, i) => margin(i) + line + end).join("");
      const read = readBootstage(Buffer.from(log, encoding));
      expect(figures(read)).toEqual(figuresOf(boot));
      expect(read.diagnostics).toEqual([]);
    });
    fc.assert(property, SEEDED);
  });

  test("that has lost any row says so", () => {
    const property = fc.property(boots(1e8), fc.nat(), (boot, n) => {
      const lines = reportLines([...boot, { name: "end", us: 1e8 }]);
      const rows = [...lines.keys()].filter((i) => /^[ \d]+\d/.test(lines[i]!));
      lines.splice(rows[n % rows.length]!, 1);
      expect(readBootstage(lines.join("\n")).incomplete).toBe(true);
    });
    fc.assert(property, SEEDED);
  });

  test("survives any damage", () => {
    const property = fc.property(boots(1e9), damage, (boot, changes) => {
      expectSane(damaged(Buffer.from(report(boot)), changes));
    });
    fc.assert(property, SEEDED);
  });

  test("names the line of a garbled number", () => {
    const { diagnostics } = readBootstage(`x\n${report(BOOT).replace("41,500", "47,500")}`);
    expect(diagnostics[0]).toMatchObject({ code: "bootstage-incomplete", place: { line: 6 } });
  });

  test.each([
    ["other output between its rows", report(BOOT).replace("reset\r\n", "reset\nlink up\n")],
    ["no title", report(BOOT).replace(/.*\r\n/, "")],
    ["an older title", `${report(BOOT).replace(" (5 records)", "")}12 bytes read\n`],
    ["its spaces squeezed", report(BOOT).replace(/ +/g, " ")],
    ["stray bytes first", Buffer.from(`\0\xfe\0\0${report(BOOT)}`, "latin1")],
    ["a NUL first", Buffer.from(`\0U-Boot\n${report(BOOT)}`)],
  ])("may have %s", (_, log) => {
    expect(figures(readBootstage(log))).toEqual(figuresOf(BOOT));
    expect(codes(readBootstage(log))).toEqual([]);
  });

  test.each([
    ["an older one is cut short", report(BOOT).replace(" (5 records)", "").split("Accum")[0]!],
    ["U-Boot had no room", `Bootstage space exhausted\n${report(BOOT)}`],
  ])("is incomplete if %s", (_, log) => expect(readBootstage(log).incomplete).toBe(true));

  test("is the last of several, unless one is asked for", () => {
    const log = report(BOOT) + report(BOOT.slice(0, 2));
    expect(readBootstage(log).totalUs).toBe(1500);
    expect(codes(readBootstage(log))).toEqual(["several-reports"]);
    expect(readBootstage(log, { report: 1 })).toMatchObject({
      totalUs: 1_250_000,
      diagnostics: [],
    });
    expect(() => readBootstage(log, { report: 3 })).toThrow("has 2 reports");
  });

  test("may be absent from a log", () => {
    expect(findBootstage("U-Boot 2026.07\n=> ")).toBeUndefined();
    expect(findBootstage(report(BOOT))?.totalUs).toBe(1_250_000);
  });

  test("has a limit", () => {
    expect(() => readBootstage(`Mark Elapsed Stage\n${"0 0 x\n".repeat(10_002)}`)).toThrow(
      "10,000",
    );
  });
});

describe("a stash", () => {
  const layouts = fc.record({
    word: fc.constantFrom(4, 8),
    little: fc.boolean(),
    header: fc.constantFrom(16, 20),
  });

  test("is read in any layout, among other memory", () => {
    const around = fc.tuple(fc.constantFrom(0, 64), fc.uint8Array());
    const property = fc.property(
      boots(2 ** 32 - 1),
      layouts,
      around,
      (boot, layout, [at, tail]) => {
        const bytes = Buffer.concat([Buffer.alloc(at), stash(boot, layout), tail]);
        expect(figures(readBootstage(bytes))).toEqual(figuresOf(boot));
      },
    );
    fc.assert(property, SEEDED);
  });

  test("is refused if it is cut anywhere, and survives any damage", () => {
    const property = fc.property(boots(1e9), layouts, damage, (boot, layout, changes) => {
      const bytes = stash(boot, layout);
      const cut = bytes.subarray(0, changes[0]![0] % bytes.length);
      expect(() => readBootstage(cut)).toThrow(cut.length < 16 ? "no-bootstage" : "cut short");
      expectSane(damaged(bytes, changes));
    });
    fc.assert(property, SEEDED);
  });

  describe("that md prints", () => {
    const ADDRESS = 0x48000000;
    const words = fc.constantFrom(1, 2, 4, 8);
    const logOf = (lines: string[]) => `${lines.join("\r\n")}\r\n=> `;

    test("is read in any layout and size of word, among other memory", () => {
      const starts = fc.constantFrom(0, 20);
      const property = fc.property(boots(1e9), layouts, words, starts, (boot, layout, word, at) => {
        const bytes = Buffer.concat([Buffer.alloc(at), stash(boot, layout)]);
        const log = logOf([
          ...md(stash(BOOT, layout), 2 * ADDRESS, { ...layout, word }),
          ...md(bytes, ADDRESS, { ...layout, word }),
        ]);
        expect(figures(readBootstage(Buffer.from(log)))).toEqual(figuresOf(boot));
      });
      fc.assert(property, SEEDED);
    });

    test("is refused while any line is lost, with the command that mends it", () => {
      const lines = md(stash(BOOT), ADDRESS);
      for (let lost = 1; lost < lines.length; lost++) {
        const rest = lines.toSpliced(lost, 1);
        const command = `md.l ${(ADDRESS + 16 * (lost - 1)).toString(16)} `;
        expect(() => readBootstage(logOf(rest))).toThrow(command);
        const mended = logOf([...rest, `=> ${command}4`, lines[lost]!]);
        expect(figures(readBootstage(mended))).toEqual(figuresOf(BOOT));
      }
    });

    test("is refused if too little was asked for, and doubted if its checksum is wrong", () => {
      const start = md(stash(BOOT).subarray(0, 64), ADDRESS);
      expect(() => readBootstage(logOf(start))).toThrow("md.l 48000040 ");
      const log = logOf([
        ...md(stash(BOOT), ADDRESS),
        "crc32 for 48000000 ... 4800003f ==> 00000000",
      ]);
      expect(codes(readBootstage(log))).toEqual(["log-checksum"]);
    });
  });

  test.each([
    [0, 1, "version 1"],
    [4, 6, "damaged"],
    [4, 20_000, "limit"],
    [8, 0, "CONFIG_BOOTSTAGE_STASH_SIZE"],
  ])("whose header has at %i the value %i is refused", (at, value, cause) => {
    const bytes = stash(BOOT);
    bytes.writeUInt32LE(value, at);
    expect(() => readBootstage(bytes)).toThrow(cause);
  });

  test("keeps failures, and sorts the records that older releases kept by ID", () => {
    const byId = [{ name: "id=64", us: 90, failed: true }, ...BOOT.slice(0, 1)];
    expect(readBootstage(stash(byId, { header: 16 })).marks).toEqual([
      { name: "reset", timeUs: 0, elapsedUs: 0 },
      { name: "id=64", timeUs: 90, elapsedUs: 90, failed: true },
    ]);
  });
});

describe("a tree", () => {
  test.each([
    ["U-Boot's numbers", blob(BOOT)],
    ["its nodes in another order", blob(BOOT.toReversed(), String)],
    ["numbers that rise", blob(BOOT, String)],
    ["a number for each ID", blob([BOOT[4]!, ...BOOT.slice(0, 4)], (i) => `${200 - i}`)],
  ])("is read with %s", (_, bytes) => {
    expect(figures(readBootstage(bytes))).toEqual(figuresOf(BOOT));
  });

  test("is read from source, and a record without a time is named", () => {
    const read = readBootstage(
      '/dts-v1/;\n/ { bootstage { 1 { name = "reset"; mark = <5>; }; 0 { name = "x"; }; }; };',
    );
    expect(read.marks).toEqual([{ name: "reset", timeUs: 5, elapsedUs: 5 }]);
    expect(read.diagnostics[0]?.place?.node).toBe("/bootstage/0");
  });

  test("without the node names the option", () => {
    expect(() => readBootstage(writeBlob(createTree()))).toThrow("CONFIG_BOOTSTAGE_FDT");
  });
});

test.each([report, stash, blob])("a clock that restarts keeps the order: form %#", (write) => {
  const read = readBootstage(write([...BOOT, { name: "next phase", us: 300 }]));
  expect(read.marks.at(-1)).toEqual({ name: "next phase", timeUs: 300, elapsedUs: 300 });
  expect([read.totalUs, ...codes(read)]).toEqual([1_250_300, "bootstage-clock-restarts"]);
});

test.each([
  ["", "is empty"],
  ["U-Boot 2026.07\n", "a console log"],
  [Buffer.from("1f8b0800", "hex"), "gzip -dc"],
  ['{"version":1}', "not the timings of a boot"],
  [report([]), "no marks"],
])("other input is refused: %#", (input, cause) => {
  expect(() => readBootstage(input, { file: "f" })).toThrow(cause);
});
