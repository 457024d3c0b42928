import { formatDiagnostic } from "@ub/diagnostics";
import { compileSource, listNodes, readU32 } from "@ub/fdt";
import { needs, refusal } from "@ub/testing";
import { describe, expect, test } from "vitest";
import { dtc, treeOf } from "./fixtures";

/** Each source has `^` where the error is reported. */
const MISTAKES = [
  ["/ { a = <1> ^b; };", "syntax-error", "expected ',' or ';', found 'b'"],
  ["/ { a ^b; };", "syntax-error", "expected '=', ';' or '{'"],
  ["/ { a { } ^};", "syntax-error", "expected ';'"],
  ["/ { a { }; ^", "syntax-error", "the end of the file"],
  ["/ { }; ^};", "syntax-error", "braces"],
  ["/ { a { }; ^b; };", "syntax-error", "after a child"],
  ["/ { /delete-node/ a; ^/delete-property/ b; };", "syntax-error", "after a child"],
  ["/ { /omit-if-no-ref/ a^; };", "syntax-error", "expected '{'"],
  ["/ { a = ^; };", "syntax-error", "expected a value"],
  ["/ { a =^\u00a0<1>; };", "syntax-error", "U+00A0"],
  ["/ { a = <^GPIO_LOW>; };", "syntax-error", "#include the header"],
  ["/ { a = <^-1>; };", "syntax-error", "parentheses"],
  ["/ { a = <1^, 2>; };", "syntax-error", "found ','"],
  ["/ { a = <(1 ^2)>; };", "syntax-error", "an operator or ')'"],
  ["/ { a = <^09>; };", "syntax-error", "octal"],
  ["/ { a = <^'ab'>; };", "syntax-error", "one byte"],
  ["/ { a = <^''>; };", "syntax-error", "one byte"],
  ["/ { a = [01 ^2]; };", "syntax-error", "two hexadecimal digits"],
  ['/ { a = ^"x; };', "syntax-error", "never closed"],
  ['/ { a = ^"\\xg"; };', "syntax-error", "no hexadecimal digit"],
  ["/ { }; ^/* open", "syntax-error", "never closed"],
  ["/ { a = /bits/ ^12 <1>; };", "syntax-error", "8, 16, 32 or 64"],
  ["/ { a = /bits/ 64 <^&{/}>; };", "syntax-error", "32 bits"],
  ["/ { a = /incbin/(^name); };", "syntax-error", "a string"],
  ["/ { a = <^& b>; };", "syntax-error", "a reference"],
  ["^&a { };", "syntax-error", "/plugin/"],
  ["a: ^/ { };", "syntax-error", "/memreserve/"],
  ["/ { a: a { }; }; b: ^c: &a { };", "syntax-error", "one new label"],
  ["^/dts-v1/; /plugin/; / { };", "syntax-error", "header differs"],
  ["/plugin/; / { a: a { b { }; }; }; ^&{a/b} { };", "syntax-error", "below a label"],
  ["/ { a = <^0x10000000000000000>; };", "value-out-of-range", "64 bits"],
  [`/ { a = <^${"9".repeat(40)}>; };`, "value-out-of-range", "64 bits"],
  ["/ { a = <(1 ? 2 : 3 ^/ 0)>; };", "division-by-zero", "zero"],
  ["/ { a = <(1 ^% 0)>; };", "division-by-zero", "zero"],
  ["/ { a = <^&uart1>; uart0: u { }; };", "unknown-reference", "did you mean 'uart0'"],
  ["/ { a = ^&{/u}; u@1 { }; };", "unknown-reference", "unit address"],
  ["/ { }; ^&nowhere { b: b { }; c { d = <&b>; }; };", "unknown-reference", "define it"],
  ["/ { p = <^&a>; a: a { }; }; /delete-node/ &a;", "unknown-reference", "was deleted"],
  ["/ { }; /delete-node/ ^&a;", "unknown-reference", "label 'a'"],
  ["/ { }; /omit-if-no-ref/ ^&a;", "unknown-reference", "label 'a'"],
  ["/plugin/; &a { p = ^&b; };", "unknown-reference", "label 'b'"],
  ["/ { a; ^a = <1>; };", "duplicate-name", "already defined"],
  ["/ { a { }; ^a { }; };", "duplicate-name", "at line 1"],
  ["/ { x: a { }; ^x: b { }; };", "duplicate-label", "'x'"],
  ["/ { x: a; b = <^x: 1>; };", "duplicate-label", "'x'"],
  ["/ { ^a@1@2 { }; };", "bad-name", "one '@'"],
  ["/ { ^a#b { }; };", "bad-name", "no '#'"],
  ["/ { ^a@1; };", "bad-name", "no '@'"],
  ['/ { a { ^name = "b"; }; };', "bad-name", "repeat the node's name"],
  ["/ { ^phandle = <0>; };", "bad-phandle", "cannot be 0"],
  ["/ { ^phandle = <1 2>; };", "bad-phandle", "one cell"],
  ["/ { ^phandle = <&a>; a: a { }; };", "bad-phandle", "another node"],
  ["/ { phandle = <1>; ^linux,phandle = <2>; };", "bad-phandle", "differs"],
  ["/ { phandle = <1>; a { ^phandle = <1>; }; };", "bad-phandle", "/ already has"],
  ['^/include/ "absent.dtsi"', "include-not-found", "absent.dtsi"],
  ["^#include <a.h>", "needs-preprocessor", "preprocessor"],
] as const;

describe("a mistake", () => {
  test.each(MISTAKES)("is pointed at: %s", (marked, code, text) => {
    const lineText = `/dts-v1/; ${marked.replace("^", "")}`;
    const [first] = refusal(() => compileSource(lineText));
    const column = "/dts-v1/; ".length + marked.indexOf("^") + 1;
    expect(first).toMatchObject({ code, severity: "error", place: { line: 1, column, lineText } });
    expect(`${first?.message}; ${first?.fix}`).toContain(text);
  });

  test("is one for dtc too", (context) => {
    needs(context, "dtc");
    const sources = MISTAKES.map(([marked]) => `/dts-v1/; ${marked.replace("^", "")}`);
    expect(sources.filter((source) => dtc(source).status === 0)).toEqual([]);
  });

  test("prints as a compiler's does", () => {
    const [problem] = refusal(() => treeOf("\n/ {\n\tclocks = <&osc>;\n};", { file: "b.dts" }));
    expect(formatDiagnostic(problem!).split("\n")).toEqual([
      "b.dts:3:12: error: no node has the label 'osc'; define it, or include the file that does [unknown-reference]",
      "  \tclocks = <&osc>;",
      "  \t          ^",
    ]);
  });
});

test.each([
  ["/ { a = <0x100000000>; };", "value-out-of-range"],
  ["/ { a = /bits/ 8 <256>; };", "value-out-of-range"],
  ["/ { }; /delete-node/ &{/};", "syntax-error"],
  ["/ { }; /delete-node/ &{/}; / { }; /delete-node/ &{/};", "syntax-error"],
  ["/ { }; /omit-if-no-ref/ &{/};", "syntax-error"],
  ["/plugin/; &a { p = <&{/base}>; };", "unknown-reference"],
  ["/plugin/; / { p = <&{/a/b}>; /omit-if-no-ref/ a { b { }; }; };", "reference-omitted"],
])("what some dtc would turn into a wrong blob is refused: %s", (source, code) => {
  expect(refusal(() => treeOf(source))).toMatchObject([{ code }]);
});

test("text with no header gets one line", () => {
  expect(refusal(() => compileSource("\nhello", { file: "a.txt" }))).toMatchObject([
    { code: "not-a-devicetree", place: expect.toSatisfy((place) => !("lineText" in place)) },
  ]);
});

test("problems are collected, up to fifty", () => {
  const source = "/ { a = <(1 / 0) &x>; b = /bits/ 8 <256>; n { }; n { }; };";
  expect(refusal(() => treeOf(source)).map(({ code }) => code)).toEqual([
    "division-by-zero",
    "value-out-of-range",
    "duplicate-name",
    "unknown-reference",
  ]);
  expect(refusal(() => treeOf(`/ { a = <${"&x ".repeat(999)}>; };`))).toHaveLength(50);
});

test.each([
  ["/ { a; /delete-property/ a; };", ["directive-ignored"]],
  ["/ { a { }; }; / { /omit-if-no-ref/ a { }; };", ["directive-ignored"]],
  ["/ { p = <&b>; /omit-if-no-ref/ a { b: b { }; }; };", ["reference-omitted"]],
  ["/ { /omit-if-no-ref/ a { p = <&b>; b: b { }; }; };", []],
  ["/ { a = <0xffffffff00000000 0xffffffff80000000>; };", ["high-bits-cut", "high-bits-cut"]],
  ["/ { a = <(0xffffffff << 32) (-0x80000001)>; };", ["high-bits-cut", "high-bits-cut"]],
  ["/ { a = /bits/ 8 <(-129)>; };", ["high-bits-cut"]],
  ["/ { a = <(-1) (1 - 2) (-0x80000000) (~0) (~0x80000000)>, /bits/ 8 <(-128) (~0xf0)>; };", []],
  ["/ { a = /bits/ 64 <0xffffffff00000000>; };", []],
  ['/ { a = "a\\0b"; };', []],
  ['/ { a: a { }; __symbols__ { a = "/old"; }; };', ["symbol-exists"]],
])("%s warns with %j", (source, codes) => {
  const symbols = source.includes("__symbols__");
  const { diagnostics } = compileSource(`/dts-v1/; ${source}`, { symbols });
  expect(diagnostics).toMatchObject(codes.map((code) => ({ code, severity: "warning" })));
});

describe("limits", () => {
  const codeOf = (...args: Parameters<typeof treeOf>) => refusal(() => treeOf(...args))[0]?.code;
  const nest = (depth: number, inner = "") =>
    `${"a { ".repeat(depth)}${inner}${"}; ".repeat(depth)}`;

  test("nodes nest 256 deep and no more, in one block or through labels", () => {
    expect(listNodes(treeOf(`/ { ${nest(256)} };`).root)).toHaveLength(257);
    expect(codeOf(`/ { ${nest(257)} };`)).toBe("tree-too-deep");
    expect(codeOf(`/ { ${nest(100_000)} };`)).toBe("tree-too-deep");
    expect(codeOf(`/ { ${nest(200, "x: x { };")} }; &x { ${nest(56)} };`)).toBe("tree-too-deep");
  });

  test.each(["(", "-", "~", "!", "1 ? ", "1 ? 1 : ", "1 + ("])(
    "a run of '%s' is refused",
    (opener) => {
      expect(codeOf(`/ { a = <(${opener.repeat(100_000)}1)>; };`)).toBe("expression-too-deep");
    },
  );

  test("the deepest expression fits in the deepest node, and a long one is not deep", () => {
    const deep = `p = <${"(".repeat(256)}1${")".repeat(256)}>; q = <(${"1 + ".repeat(50_000)}1)>;`;
    const node = listNodes(treeOf(`/ { ${nest(256, deep)} };`).root).at(-1)!;
    expect([readU32(node, "p"), readU32(node, "q")]).toEqual([1, 50_001]);
  });

  test("a name has at most 1024 characters", () => {
    expect(codeOf(`/ { ${"a".repeat(1025)}; };`)).toBe("syntax-error");
  });

  test("a cycle of includes is named", () => {
    const readFile = (path: string) => `/include/ "${path === "a" ? "b" : "a"}"`;
    expect(refusal(() => treeOf('/include/ "a"', { readFile }))).toMatchObject([
      {
        code: "include-cycle",
        place: { file: "b" },
        message: "a file includes itself: a -> b -> a",
      },
    ]);
  });

  test("a cycle that spells its path anew each time is refused", () => {
    expect(codeOf('/include/ "a"', { readFile: () => '/include/ "../d/a"' })).toBe("include-cycle");
  });

  test("includes that double at each level are refused", () => {
    const readFile = (path: string) => (path.length < 60 ? `/include/ "${path}x"`.repeat(2) : "");
    expect(codeOf('/include/ "x"', { readFile })).toBe("source-too-large");
  });

  test("includes may bring in 64 MiB", () => {
    const readFile = () => " ".repeat(1 << 20);
    expect(codeOf('/include/ "x"'.repeat(65), { readFile })).toBe("source-too-large");
  });

  test("a source of over 500 MiB is refused unread", () => {
    const huge = new Uint8Array((500 << 20) + 1);
    expect(refusal(() => compileSource(huge))).toMatchObject([{ code: "source-too-large" }]);
  });

  test("a node has at most a thousand labels", () => {
    const labels = Array.from({ length: 1001 }, (_, i) => `l${i}: `);
    expect(codeOf(`/ { ${labels.join("")} a { }; };`)).toBe("tree-too-large");
  });

  test("a tree of over a million items is refused", () => {
    expect(codeOf(`/ { }; / { ${"a;".repeat(1_000_001)} };`)).toBe("tree-too-large");
  });

  test("a directive in an included file says how to include it", () => {
    const [problem] = refusal(() => treeOf('/include/ "a"', { readFile: () => "#define A 1" }));
    expect(problem?.fix).toContain("#include in place of /include/");
  });
});
