import { DiagnosticError } from "@ub/diagnostics";
import {
  compileSource,
  createTree,
  findNode,
  parseBlob,
  readBlob,
  readString,
  setProperty,
  writeBlob,
} from "@ub/fdt";
import { needs, refusal, runOk } from "@ub/testing";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { mutationsOf, SEED, trees } from "./arbitraries";
import { assemble, cells, layOut, layouts } from "./blob-layouts";
import { contentOf, fixture, hex, outline, treeOf } from "./fixtures";

const { tree } = compileSource(fixture("values.dts"));
const [BEGIN, CLOSE, PROPERTY, NOP, END] = [1, 2, 3, 4, 9];
/** The node names "a" and "/", with their padding. */
const [A, SLASH] = [0x61000000, 0x2f000000];

describe("every legal layout", () => {
  const titled = layouts.map((layout) => [JSON.stringify(layout), layout] as const);

  test.each(titled)("reads as the same tree: %s", (_, layout) => {
    const read = readBlob(layOut(tree, layout));
    expect(contentOf(read)).toEqual(contentOf(tree));
    expect(hex(writeBlob(read))).toBe(hex(writeBlob(tree)));
  });

  test("is legal to libfdt too", (context) => {
    needs(context, "fdtget");
    for (const layout of layouts.filter((_, i) => i % 5 === 0)) {
      const input = layOut(tree, layout);
      expect(runOk("fdtget", ["-", "/cpus/cpu@f00", "reg"], { input }).stdout).toBe("3840\n");
    }
  });

  test("reads from the middle of a buffer, at an odd offset", () => {
    const bytes = Buffer.concat([Buffer.alloc(3), writeBlob(tree)]).subarray(3);
    expect(contentOf(readBlob(bytes))).toEqual(contentOf(tree));
  });

  test("includes NOPs before the root", () => {
    expect(outline(readBlob(assemble(cells(NOP, NOP, BEGIN, 0, CLOSE, END), "")))).toEqual(["/"]);
  });

  test("includes a later version that is compatible with 17", () => {
    const bytes = Buffer.from(writeBlob(tree));
    bytes.writeUInt32BE(18, 20);
    expect(outline(readBlob(bytes))).toEqual(outline(tree));
  });
});

test("any tree reads back as it was written, in any layout", () => {
  const check = fc.property(
    trees,
    fc.nat(),
    fc.constantFrom(...layouts),
    (some, bootCpu, layout) => {
      const written = { ...some, bootCpu };
      expect(contentOf(readBlob(writeBlob(written)))).toEqual(contentOf(written));
      expect(contentOf(readBlob(layOut(written, layout)))).toEqual(contentOf(written));
    },
  );
  fc.assert(check, { seed: SEED, numRuns: 150 });
});

test("a name that is not ASCII is written back unchanged", () => {
  const blob = assemble(
    cells(BEGIN, 0, PROPERTY, 0, 0, BEGIN, 0x80ff0000, CLOSE, CLOSE, END),
    "\x9f\0",
  );
  expect(outline(readBlob(writeBlob(readBlob(blob))))).toEqual(["/", "  \x9f=", "/\x80\xff"]);
});

test("an empty reservation does not hide those after it", () => {
  const written = treeOf("/memreserve/ 0 0; /memreserve/ 8 0; /memreserve/ 1 2; / { };");
  expect(readBlob(writeBlob(written)).reservations).toEqual(written.reservations.slice(1));
});

test("any node can be written as a root", () => {
  const whole = treeOf("/ { soc { flag; uart { }; }; };");
  const part = readBlob(writeBlob({ ...whole, root: findNode(whole, "/soc")! }));
  expect(outline(part)).toEqual(["/", "  flag=", "/uart"]);
});

test("of the two /aliases that fdtgrep can write, the first counts", () => {
  const blob = Buffer.from(
    writeBlob(treeOf('/ { aliases { a = "/1"; }; aliasex { a = "/2"; }; };')),
  );
  blob.write("aliases", blob.indexOf("aliasex"));
  const { root } = readBlob(blob);
  expect([...root.children.values()].map((node) => readString(node, "a"))).toEqual(["/1"]);
});

describe("a flaw that libfdt passes over", () => {
  const flawed = {
    "blob-size-short": () => {
      const blob = Buffer.from(writeBlob(treeOf("/ { p = <7>; };")));
      blob.writeUInt32BE(blob.readUInt32BE(36) - 4, 36);
      return blob;
    },
    "repeated-property": () =>
      assemble(cells(BEGIN, 0, PROPERTY, 4, 0, 7, PROPERTY, 4, 0, 8, CLOSE, END), "p\0"),
    "blob-follows": () =>
      Buffer.concat([
        writeBlob(treeOf("/ { p = <7>; };")),
        Buffer.alloc(13, 0xd0),
        writeBlob(treeOf("/ { p = <8>; };")),
      ]),
  };

  test.for([
    ["blob-size-short", { offset: 36 }],
    ["repeated-property", { offset: 0x50, node: "/", property: "p" }],
    ["blob-follows", { offset: 103 }],
  ] as const)("gives libfdt's value, and the warning %s", ([code, place], context) => {
    const input = flawed[code]();
    const read = parseBlob(input, { file: "x.dtb" });
    expect(outline(read.tree)).toEqual(["/", "  p=00000007"]);
    expect(read.diagnostics).toMatchObject([{ code, severity: "warning", place }]);
    expect(outline(readBlob(input))).toEqual(outline(read.tree));
    expect(parseBlob(writeBlob(read.tree)).diagnostics).toEqual([]);
    needs(context, "fdtget");
    expect(runOk("fdtget", ["-", "/", "p"], { input }).stdout).toBe("7\n");
  });

  test("is not padding, or a blob inside a value", () => {
    const holder = createTree();
    setProperty(holder.root, "data", writeBlob(tree));
    const padded = Buffer.concat([writeBlob(holder), Buffer.alloc(99, 0xff), cells(0xd00dfeed)]);
    expect(parseBlob(padded).diagnostics).toEqual([]);
  });
});

describe("a damaged blob", () => {
  const inA = (...words: number[]) => cells(BEGIN, 0, BEGIN, A, ...words);

  test.each([
    ["an unknown token", inA(7), 0x48, "/a", "0x7 is not a token"],
    ["an early end", inA(END), 0x48, "/a", "ends inside this node"],
    ["an overlong value", inA(PROPERTY, 0xffffffff, 0), 0x48, "/a", "'p', of 4294967295 bytes"],
    ["a name outside the strings", inA(PROPERTY, 0, 99), 0x48, "/a", "outside the strings"],
    ["an unended property name", inA(PROPERTY, 0, 2), 0x48, "/a", "does not end within its block"],
    ["an empty property name", inA(PROPERTY, 0, 1), 0x48, "/a", "has no name"],
    ["a repeated node", inA(CLOSE, BEGIN, A), 0x4c, "/", "two children are called 'a'"],
    ["a nameless node", inA(BEGIN, 0), 0x48, "/a", "impossible name ''"],
    ["a slash in a name", inA(BEGIN, SLASH), 0x48, "/a", "impossible name '/'"],
    ["an endless name", inA(BEGIN, ...Array(300).fill(0x61616161)), 0x48, "/a", "1024 bytes"],
    ["no root", cells(END), 0x38, undefined, "no root"],
    ["a named root", cells(BEGIN, A), 0x38, undefined, "root node has the name 'a'"],
    ["a second root", cells(BEGIN, 0, CLOSE, BEGIN), 0x44, undefined, "end token"],
    ["no end", inA(CLOSE), 0x4c, "/", "runs past the end"],
  ])("gives the offset and node of %s", (_, structure, offset, node, text) => {
    const blob = assemble(structure, "p\0q", { ...layouts[0]!, version: 17 });
    expect(refusal(() => readBlob(blob, { file: "x.dtb" }))).toEqual([
      expect.objectContaining({
        code: "blob-damaged",
        place: { file: "x.dtb", offset, node },
        message: expect.stringContaining(text),
      }),
    ]);
  });

  test.each([
    [8, 8, "blob-damaged", "structure block starts inside the header"],
    [12, 0xfffffff0, "blob-damaged", "strings block starts past the end"],
    [32, 0xffffffff, "blob-damaged", "strings block ends past the end"],
    [36, 0xffffffff, "blob-damaged", "structure block ends past the end"],
    [20, 3, "blob-version", "version 3"],
  ])("names the header field at %i", (offset, value, code, text) => {
    const blob = Buffer.from(writeBlob(tree));
    blob.writeUInt32BE(value, offset);
    expect(refusal(() => readBlob(blob))).toMatchObject([
      { code, place: { offset }, message: expect.stringContaining(text) },
    ]);
  });

  test("is refused if its reservations never end", () => {
    const blob = Buffer.from(writeBlob(tree));
    blob.writeUInt32BE(blob.length - 24, 16);
    expect(refusal(() => readBlob(blob))[0]?.message).toContain("reservations has no end");
  });

  test("is known to be cut short, wherever it is cut", () => {
    const blob = writeBlob(treeOf("/ { a { b = <1>; }; };"));
    for (let length = 4; length < blob.length; length++) {
      expect(refusal(() => readBlob(blob.subarray(0, length)))).toMatchObject([
        { code: "blob-truncated", place: { offset: length } },
      ]);
    }
  });

  test("gives a tree that can be written again, or a diagnostic", () => {
    const blob = Buffer.from(writeBlob(compileSource(fixture("merging.dts")).tree));
    const words = Array.from({ length: blob.length >> 2 }, (_, i) => blob.readUInt32BE(4 * i));
    const word = fc.oneof(fc.nat(10), fc.nat(blob.length), fc.nat(0xffffffff));
    const outcomes = new Set<string>();
    const check = fc.property(mutationsOf(words, word), (mutated) => {
      try {
        const read = readBlob(Buffer.concat([cells(...mutated), Buffer.alloc(16)]));
        expect(contentOf(readBlob(writeBlob(read)))).toEqual(contentOf(read));
        outcomes.add("read");
      } catch (error) {
        if (!(error instanceof DiagnosticError)) throw error;
        outcomes.add(error.diagnostics[0]!.code);
      }
    });
    fc.assert(check, { seed: SEED, numRuns: 3000 });
    expect([...outcomes]).toEqual(
      expect.arrayContaining(["read", "blob-damaged", "blob-truncated"]),
    );
  });
});

test.each([
  ["", "the file is empty"],
  ["\xd0", "not a devicetree blob"],
  ["/dts-v1/; / { };", "not a devicetree blob"],
])("%j is not a blob", (text, message) => {
  expect(refusal(() => readBlob(Buffer.from(text, "latin1")))).toMatchObject([
    { code: "not-a-devicetree", message: expect.stringContaining(message) },
  ]);
});

describe("limits", () => {
  const nested = (depth: number) => {
    const opens = Buffer.alloc(8 * depth, cells(BEGIN, A));
    const closes = Buffer.alloc(4 * depth, cells(CLOSE));
    return assemble(Buffer.concat([cells(BEGIN, 0), opens, closes, cells(CLOSE, END)]), "");
  };

  test("nodes nest 256 deep, and no more", () => {
    expect(outline(readBlob(nested(256)))).toHaveLength(257);
    for (const depth of [257, 500_000]) {
      expect(refusal(() => readBlob(nested(depth)))).toMatchObject([{ code: "tree-too-deep" }]);
    }
  });

  test("a list of over a million reservations is refused", () => {
    const blob = Buffer.concat([writeBlob(createTree()), Buffer.alloc(16_000_100, 1)]);
    blob.writeUInt32BE(blob.length, 4);
    blob.writeUInt32BE(72, 16);
    expect(refusal(() => readBlob(blob))).toMatchObject([{ code: "tree-too-large" }]);
  });

  test("a blob over 512 MiB is neither read nor written", () => {
    const huge = Buffer.alloc((512 << 20) + 1);
    huge.set(writeBlob(createTree()));
    huge.writeUInt32BE(huge.length, 4);
    expect(refusal(() => readBlob(huge))).toMatchObject([{ code: "tree-too-large" }]);
    const holder = createTree();
    setProperty(holder.root, "data", huge);
    expect(refusal(() => writeBlob(holder))).toMatchObject([{ code: "tree-too-large" }]);
  });
});
