import { join } from "node:path";
import { DiagnosticError } from "@ub/diagnostics";
import {
  compileSource,
  findNode,
  listNodes,
  readBlob,
  readBytes,
  readString,
  readStrings,
  readU32,
  readU32s,
  writeBlob,
} from "@ub/fdt";
import { needs, runOk, savedForms, scratchFolder } from "@ub/testing";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { mutationsOf, SEED } from "./arbitraries";
import { contentOf, dtc, fixture, hex, outline, treeOf } from "./fixtures";

const FIXTURES = ["values.dts", "merging.dts", "overlay.dts"];

/** Our blob, or `undefined` for a refusal. Anything else that is thrown fails the test. */
function ours(source: Uint8Array | string, symbols = false): Uint8Array | undefined {
  try {
    return writeBlob(compileSource(source, { symbols }).tree);
  } catch (error) {
    if (error instanceof DiagnosticError) return undefined;
    throw error;
  }
}

/** Whether both accept the source. If they do, the blobs are equal byte for byte. */
function expectSameAsDtc(source: Uint8Array | string, symbols = false): boolean {
  const blob = ours(source, symbols);
  const peer = dtc(source, ...(symbols ? ["-@"] : []));
  expect(blob !== undefined, peer.stderr).toBe(peer.status === 0);
  if (blob === undefined) return false;
  expect(contentOf(readBlob(blob))).toEqual(contentOf(readBlob(peer.stdoutBytes)));
  expect(hex(blob)).toBe(hex(peer.stdoutBytes));
  return true;
}

describe("beside dtc", () => {
  test.for(FIXTURES)("%s gives the same bytes, with and without symbols", (name, context) => {
    needs(context, "dtc");
    expect(expectSameAsDtc(fixture(name))).toBe(true);
    expect(expectSameAsDtc(fixture(name), true)).toBe(true);
  });

  test("a string keeps its bytes in a file that is not UTF-8", (context) => {
    needs(context, "dtc");
    const source = Buffer.from(
      '/dts-v1/; /* \xa9 */ / { a = "\xe9\x80", "\xc3\xa9\\n\\\xe9"; };',
      "latin1",
    );
    expect(expectSameAsDtc(source)).toBe(true);
    expect(ours(Buffer.concat([Buffer.from("\ufeff"), source]))).toEqual(ours(source));
  });

  test("any expression has the same value", (context) => {
    needs(context, "dtc");
    const operator = fc.constantFrom(..."+ - * & | ^ << >> < > <= >= == != && ||".split(" "));
    const number = fc.oneof(fc.nat(31), fc.bigInt(0n, 2n ** 64n - 1n)).map(String);
    const { term } = fc.letrec<{ term: string }>((tie) => ({
      term: fc.oneof(
        { maxDepth: 4 },
        number,
        ...[
          fc.tuple(fc.constantFrom("-", "~", "!"), tie("term")),
          fc.tuple(tie("term"), operator, tie("term")),
          fc.tuple(tie("term"), fc.constantFrom("/ 7", "% 5")),
          fc.tuple(tie("term"), fc.constant("?"), tie("term"), fc.constant(":"), tie("term")),
          fc.tuple(fc.constant("("), tie("term"), fc.constant(")")),
        ].map((words: fc.Arbitrary<string[]>) => words.map((all) => all.join(" "))),
      ),
    }));
    const terms = fc.sample(term, { seed: SEED, numRuns: 1000 });
    const properties = terms.map((text, i) => `p${i} = /bits/ 64 <(${text})>;`);
    expect(expectSameAsDtc(`/dts-v1/; / { ${properties.join("\n")} };`)).toBe(true);
  });

  test.for(["merging.dts", "overlay.dts"])("%s, mutated, has the same outcome", (name, context) => {
    needs(context, "dtc");
    const lines = fixture(name).split("\n");
    const outcomes = new Set<boolean>();
    const mutations = mutationsOf(lines, fc.constantFrom(...lines));
    const check = fc.property(mutations, fc.boolean(), (mutated, symbols) => {
      outcomes.add(expectSameAsDtc(mutated.join("\n"), symbols));
    });
    fc.assert(check, { seed: SEED, numRuns: 200 });
    expect(outcomes.size).toBe(2);
  });

  test.for([
    "/ { x; l: a { }; }; /delete-node/ &{/}; / { second { }; };",
    "/ { x; a { y; }; }; r: &{/} { }; /delete-node/ &r; &{/} { b { }; a { }; };",
    "/ { a = [0011aabbCCDD ab: 00ef: 11 0123456789abcdefABCDEF]; };",
    '/ { a = "x\0y", <0xffffffff00000001>; /* \0 */ };',
  ])("%j gives the same bytes", (source, context) => {
    needs(context, "dtc");
    expect(expectSameAsDtc(`/dts-v1/; ${source}`, true)).toBe(true);
  });

  test("labels that are repeated on a node give the same symbols", (context) => {
    needs(context, "dtc");
    const labels = fc.array(fc.constantFrom(..."abc"), { maxLength: 5 });
    const nodes = fc.sample(fc.tuple(labels, labels, labels), { seed: SEED, numRuns: 200 });
    const block = (round: number) => {
      const members = nodes.map(
        (lists, n) => `${lists[round]!.map((label) => `${label}${n}: `).join("")}n${n} { };`,
      );
      return `/ { ${members.join("\n")} };`;
    };
    const deletions = nodes.map((_, n) => (n % 3 ? "" : `/delete-node/ &{/n${n}};`)).join("");
    const source = `/dts-v1/; ${block(0)} ${block(1)} ${deletions} ${block(2)}`;
    expect(expectSameAsDtc(source, true)).toBe(true);
  });

  test("fdtoverlay applies our overlay to our base", (context) => {
    needs(context, "fdtoverlay");
    const base = treeOf("/ { clk: clk { }; i2c: i2c { }; };", { symbols: true });
    const overlay = treeOf("/plugin/; &i2c { osc: osc { }; cam { a = <&clk>; b = <&osc>; }; };");
    const cwd = scratchFolder({ base: writeBlob(base), overlay: writeBlob(overlay) });
    const args = ["-i", join(cwd, "base"), "-o", "-", join(cwd, "overlay")];
    const merged = readBlob(runOk("fdtoverlay", args).stdoutBytes);
    const cell = (path: string, name: string) => readU32(findNode(merged, path)!, name);
    expect([cell("/i2c/cam", "a"), cell("/clk", "phandle")]).toEqual([1, 1]);
    expect([cell("/i2c/cam", "b"), cell("/i2c/osc", "phandle")]).toEqual([3, 3]);
  });
});

test.each(FIXTURES)("%s, with any characters changed, gives a blob or a diagnostic", (name) => {
  const character = fc.constantFrom(..."{}[]<>()/*\\\"'&:;,=#@-~?0x9a \n\0é");
  const blobs = new Set<string | undefined>();
  let refused = 0;
  const check = fc.property(mutationsOf([...fixture(name)], character), (mutated) => {
    const blob = ours(mutated.join(""), true);
    if (blob) {
      expect(hex(writeBlob(readBlob(blob)))).toBe(hex(blob));
      blobs.add(hex(blob));
    } else {
      refused++;
    }
  });
  fc.assert(check, { seed: SEED, numRuns: 1000 });
  // A compiler that refuses everything, accepts everything or ignores the changes fails here.
  expect(blobs.size).toBeGreaterThan(30);
  expect(refused).toBeGreaterThan(300);
});

test.each(savedForms(fixture("values.dts")))(
  "source saved with %s compiles the same",
  (_, bytes) => {
    expect(writeBlob(compileSource(bytes).tree)).toEqual(ours(fixture("values.dts")));
  },
);

describe("an overlay that lists fixups itself", () => {
  const overlay =
    "/plugin/; &bus { v: power { }; sensor { vdd-supply = <&v>; clocks = <&osc>; }; };";

  test("has each once", () => {
    const blob = writeBlob(treeOf(overlay));
    const tables = `/ { __fixups__ { bus = "/fragment@0:target:0"; };
      __local_fixups__ { fragment@0 { __overlay__ { sensor { vdd-supply = <0>; }; }; }; }; };`;
    expect(hex(ours(`/dts-v1/; ${overlay} ${tables}`))).toBe(hex(blob));
  });

  test("gets those that it lacks", () => {
    const tree = treeOf(`/plugin/; / {
      v: n { p = <&v &v &x &x>; };
      __fixups__ { x = "/n:p:12"; };
      __local_fixups__ { n { p = <4>; }; };
    };`);
    expect(readStrings(findNode(tree, "/__fixups__")!, "x")).toEqual(["/n:p:12", "/n:p:8"]);
    expect(readU32s(findNode(tree, "/__local_fixups__/n")!, "p")).toEqual([4, 0]);
  });
});

test("a reference may be to a path below a label", () => {
  const tree = treeOf(
    "/ { p = &{a/c}; a: b { c { }; d { }; }; }; &{a/c} { x; }; /delete-node/ &{a/d};",
  );
  expect(outline(tree)).toEqual(["/", "  p=2f622f6300", "/b", "/b/c", "  x="]);
});

test("a node has its first place and a property its last, by the line markers", () => {
  const source = [
    '# 1 "board.dts"',
    "/dts-v1/;",
    '# 40 "C:\\\\soc\\303\\251.dtsi" 1 3',
    "/ { /* two",
    'lines */ uart: serial { status = "a',
    'b"; after; }; };',
    '#line 7 "board.dts"',
    "",
    '&uart {\tstatus = "okay"; };',
  ].join("\n");
  const uart = findNode(compileSource(source, { file: "board.tmp" }).tree, "/serial")!;
  expect(uart.place).toMatchObject({ file: "C:\\socé.dtsi", line: 41, column: 16 });
  expect(uart.properties.get("after")?.place).toMatchObject({ line: 42, column: 5 });
  expect(uart.properties.get("status")?.place).toEqual({
    file: "board.dts",
    line: 8,
    column: 9,
    lineText: '&uart {\tstatus = "okay"; };',
  });
});

describe("files", () => {
  const options = (files: Record<string, Uint8Array | string>) => ({
    file: "boards/main.dts",
    includeDirs: ["first", "second/"],
    readFile: (path: string) => new Map(Object.entries(files)).get(path),
  });

  test("are looked for beside the includer, in the folders, then by the line marker", () => {
    const paths = ["boards/v", "first/v", "second/v", "marked/v"];
    for (const [i, path] of paths.entries()) {
      const files = Object.fromEntries(paths.slice(i).map((one) => [one, `"${one}"`]));
      const { root } = treeOf(
        '\n# 1 "marked/soc.dtsi"\n/ { p = /include/ "./v"; };',
        options(files),
      );
      expect(readString(root, "p")).toBe(path);
    }
  });

  test("nest, and may be included twice", () => {
    const files = {
      "first/sub/a": '/include/ "b" /include/ "b"',
      "first/sub/b": '/include/ "/c"',
      "/c": "7",
    };
    const { root } = treeOf('/ { p = <1 /include/ "sub/a" 2>; };', options(files));
    expect(hex(readBytes(root, "p"))).toBe("00000001000000070000000700000002");
  });

  test.each([
    ['"data"', "0001020304", []],
    ['"data", 1, (1 + 1)', "0102", []],
    ['"data", 3, (-1)', "0304", []],
    ['"data", 3, 9', "0304", ["incbin-short"]],
    ['"text"', "c3a90d0a", []],
  ])("/incbin/(%s) gives %s", (args, bytes, warnings) => {
    const files = { "first/data": Uint8Array.of(0, 1, 2, 3, 4), "first/text": "é\r\n" };
    const { tree, diagnostics } = compileSource(
      `/dts-v1/; / { p = /incbin/(${args}); };`,
      options(files),
    );
    expect(hex(readBytes(tree.root, "p"))).toBe(bytes);
    expect(diagnostics.map(({ code }) => code)).toEqual(warnings);
  });

  test("a large one leaves the values around it whole", () => {
    const data = Uint8Array.from({ length: 300_000 }, (_, i) => i % 251);
    const source = '/ { a = "a"; p = [aa], /incbin/("data"), [bb]; b = "b"; };';
    const { root } = treeOf(source, options({ "first/data": data }));
    expect(hex(readBytes(root, "p"))).toBe(`aa${hex(data)}bb`);
    expect([readString(root, "a"), readString(root, "b")]).toEqual(["a", "b"]);
  });
});

test("twenty thousand siblings that refer to each other compile", () => {
  const nodes = Array.from(
    { length: 20_000 },
    (_, i) => `l${i}: n${i} { next = <&l${(i + 1) % 20_000}>; };`,
  );
  const { root } = treeOf(`/ { ${nodes.join("")} };`);
  expect(listNodes(root)).toHaveLength(20_001);
  expect(readU32(root.children.get("n0")!, "phandle")).toBe(20_000);
});
