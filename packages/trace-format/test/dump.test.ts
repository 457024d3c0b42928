import { gzipSync } from "node:zlib";
import { refusal } from "@ub/testing";
import { readCallCounts, readDump, readRecords, writeDump } from "@ub/trace-format";
import { describe, expect, test } from "vitest";
import { codesOf, dumpOf, FORMATS, manyCalls, records } from "./fixture";

const hex = (text: string) => Buffer.from(text.replace(/\s/g, ""), "hex");
const timesOf = (bytes: Uint8Array) =>
  [...readRecords(readDump(bytes))].flatMap(({ timesUs }) => Array.from(timesUs));
const upTo = (count: number) => Array.from({ length: count }, (_, i) => i + 1);
const COUNTS = { functionOffsets: [0x100, 0x200, 0x300, 0x400], calls: [1, 20, 300, 4000] };

describe("the bytes of each layout", () => {
  const little = "00010000 20000000 05000040";
  const big = "00000100 00000020 40000005";
  test.each([
    ["v1", "little", `01000000 01000000 01000000 00000000 0080000000000000 ${"00".repeat(8)}`],
    ["v1", "big", `00000001 00000001 00000001 00000000 0000000000008000 ${"00".repeat(8)}`],
    ["old32", "little", "01000000 01000000"],
    ["old32", "big", "00000001 00000001"],
    ["old64", "little", "01000000 00000000 0100000000000000"],
    ["old64", "big", "00000001 00000000 0000000000000001"],
  ] as const)("%s, %s-endian", (layout, byteOrder, header) => {
    const bytes = hex(header + (byteOrder === "big" ? big : little));
    expect(dumpOf("+main@5", { layout, byteOrder, textBase: 0x8000n })).toEqual(bytes);
    expect(readDump(bytes).format).toEqual({ layout, byteOrder });
  });

  test("arrays of different lengths are a mistake of the caller", () => {
    expect(() => [...writeDump([[{ ...records("+a -a"), timesUs: [1] }]])]).toThrow(RangeError);
  });
});

describe.each(FORMATS)("$layout, $byteOrder-endian", (format) => {
  const whole = dumpOf(manyCalls(100), format);
  const headerBytes = whole.length - 200 * 12;
  const functionList = Buffer.concat([...writeDump([COUNTS], format)]);

  test.each([0x00, 0x01, 0xa5, 0xff])("a function list's header may hold stale %i", (stale) => {
    const bytes = Buffer.concat([functionList, whole]);
    if (format.layout !== "old32") bytes.fill(stale, 4, 8);
    if (format.layout === "v1") bytes.fill(stale, 12, 32);
    const dump = readDump(bytes);
    expect(dump).toMatchObject({ format, diagnostics: [] });
    expect(Array.from(readCallCounts(dump)!.calls)).toEqual(COUNTS.calls);
    expect(timesOf(bytes)).toEqual(upTo(200));
  });

  test.each([0, 64])("a function list may stand alone, before %i zeros", (zeros) => {
    const dump = readDump(Buffer.concat([functionList, Buffer.alloc(zeros)]));
    expect(dump).toMatchObject({ format, ignoredBytes: zeros, lists: [{ count: 4 }] });
  });

  test("an empty function list is not taken for padding", () => {
    const empty = writeDump([{ functionOffsets: [], calls: [] }], format);
    expect(timesOf(Buffer.concat([...empty, whole]))).toEqual(upTo(200));
  });

  const TAILS = {
    zeros: Buffer.alloc(5000),
    "erased flash": Buffer.alloc(5000, 0xff),
    text: Buffer.alloc(5000, "stale memory "),
    "zeros and then text": Buffer.concat([Buffer.alloc(4), Buffer.alloc(5000, "stale ")]),
  };

  test.each([
    ...Object.entries(TAILS),
    [
      "the records of an earlier, longer dump",
      dumpOf(manyCalls(300), format).subarray(whole.length),
    ],
    ["one byte", Buffer.from("\n")],
  ])("a tail of %s is ignored with a warning", (_, tail) => {
    const bytes = Buffer.concat([whole, tail]);
    const dump = readDump(bytes);
    expect(dump).toMatchObject({ format, ignoredBytes: tail.length });
    expect(codesOf(dump.diagnostics)).toEqual(["trace-trailing-bytes"]);
    expect(timesOf(bytes)).toEqual(upTo(200));
  });

  test.each(upTo(12))("a list cut %i bytes before a record's end gives both counts", (missing) => {
    const bytes = whole.subarray(0, headerBytes + 151 * 12 - missing);
    expect(readDump(bytes).diagnostics).toMatchObject([
      { code: "trace-cut-short", message: expect.stringContaining("150 of its 200") },
    ]);
    expect(timesOf(bytes)).toEqual(upTo(150));
  });

  test.each(Object.entries(TAILS))("a cut list that goes on with %s ends at the cut", (_, tail) => {
    for (const extra of [0, 4, 8]) {
      for (const length of [100, tail.length]) {
        const cut = whole.subarray(0, headerBytes + 150 * 12 + extra);
        const bytes = Buffer.concat([cut, tail.subarray(0, length)]);
        expect(codesOf(readDump(bytes).diagnostics)).toEqual(["trace-cut-short"]);
        expect(timesOf(bytes)).toEqual(upTo(150));
      }
    }
  });

  test("calls outside the text at the end are not taken for filler", () => {
    const batch = records(`${manyCalls(50)} ${manyCalls(5, 101).replaceAll("a@", "0xf0000001@")}`);
    const callerOffsets = batch.functionOffsets;
    const bytes = Buffer.concat([...writeDump([[{ ...batch, callerOffsets }]], format)]);
    expect(timesOf(bytes)).toEqual(upTo(110));
  });

  test("call lists are joined", () => {
    expect(timesOf(dumpOf([manyCalls(2), "", manyCalls(3, 5)], format))).toEqual(upTo(10));
  });

  test.each([
    ["a longer list replaces one that it begins with", [1000, 1500]],
    ["a list that is dumped twice counts once", [1500, 1500]],
    ["a second dump that broke off early adds nothing", [1500, 1000]],
  ])("%s", (_, counts) => {
    const bytes = dumpOf(
      counts.map((count) => manyCalls(count)),
      format,
    );
    expect(readDump(bytes).repeatedLists).toBe(1);
    expect(timesOf(bytes)).toEqual(upTo(3000));
  });

  test("lists that differ only in the last record are both kept", () => {
    const scripts = [`${manyCalls(1000)} +b@2001`, `${manyCalls(1000)} +c@2001`];
    expect(timesOf(dumpOf(scripts, format))).toHaveLength(4002);
  });
});

test("of several function lists the last counts", () => {
  const later = { ...COUNTS, calls: [2, 21, 301, 4001] };
  const dump = readDump(Buffer.concat([...writeDump([COUNTS, [records("+a@1")], later])]));
  expect(Array.from(readCallCounts(dump)!.calls)).toEqual(later.calls);
  expect(readCallCounts(readDump(dumpOf("+a@1")))).toBeUndefined();
});

test("a header that claims four billion records costs a few small reads", () => {
  const bytes = dumpOf(manyCalls(2));
  bytes.writeUInt32LE(0xffffffff, 8);
  const sizes: number[] = [];
  const read = (into: Uint8Array, at: number) => {
    sizes.push(into.buffer.byteLength);
    into.set(bytes.subarray(at, at + into.length));
  };
  const dump = readDump({ size: bytes.length, read });
  expect(dump.diagnostics[0]!.message).toContain("4 of its 4,294,967,295");
  expect([...readRecords(dump)]).toHaveLength(1);
  expect(Math.max(...sizes)).toBeLessThanOrEqual(bytes.length);
});

describe("refusals", () => {
  test.each([
    ["nothing", Buffer.alloc(0), "trace-empty", /empty/],
    ["text", Buffer.from("hello\n".repeat(50)), "not-a-trace", /not a U-Boot trace/],
    ["zeros", Buffer.alloc(4096), "not-a-trace", /not a U-Boot trace/],
    ["a 1 and then text", hex(`01000000${"6869".repeat(500)}`), "not-a-trace", /not a U-Boot/],
    ["an ELF file", Buffer.from("\x7fELF\x02\x01 and so on"), "not-a-trace", /ELF/],
    ["a trace.dat", Buffer.from("\x17\x08Dtracing6\0"), "not-a-trace", /already converted/],
    ["gzip data", gzipSync(dumpOf("+a")), "not-a-trace", /gzip/],
  ])("%s", (_, bytes, code, message) => {
    expect(refusal(() => readDump(bytes, { file: "in" }))).toMatchObject([
      { code, place: { file: "in" }, message: expect.stringMatching(message) },
    ]);
  });

  test("a format that is asked for is used, or refused with the one that fits", () => {
    const onlyExits = dumpOf("-a@1 -b@2", { layout: "old32" });
    const asked = { layout: "old32", byteOrder: "little" } as const;
    expect(readDump(onlyExits, asked).lists).toMatchObject([{ count: 2 }]);
    const [problem] = refusal(() => readDump(dumpOf("+a@1"), { byteOrder: "big" }));
    expect(problem!.fix).toBe("it reads as v1, little-endian");
  });

  test("too many lists", () => {
    const bytes = Buffer.concat(Array(10_001).fill(dumpOf("+a@1")));
    expect(codesOf(refusal(() => readDump(bytes)))).toEqual(["too-many-lists"]);
  });

  test("too long a function list", () => {
    const functionOffsets = new Uint32Array(2_000_001).map((_, i) => 16 * i);
    const calls = new Uint32Array(functionOffsets.length).fill(1);
    const dump = readDump(Buffer.concat([...writeDump([{ functionOffsets, calls }])]));
    expect(codesOf(refusal(() => readCallCounts(dump)))).toEqual(["too-many-functions"]);
  });
});
