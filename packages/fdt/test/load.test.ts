import { chmodSync, readdirSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { type Diagnostic, DiagnosticError } from "@ub/diagnostics";
import { readBytes, readU32s, writeBlob } from "@ub/fdt";
import { type LoadTreeOptions, loadTree } from "@ub/fdt/node";
import { needs, savedForms, scratchFolder } from "@ub/testing";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { hex, outline, treeOf } from "./fixtures";

beforeEach(() => vi.stubEnv("CPP", undefined));
afterEach(() => vi.unstubAllEnvs());

async function problemsOf(
  input: string | Uint8Array,
  options?: LoadTreeOptions,
): Promise<readonly Diagnostic[]> {
  const outcome = await loadTree(input, options).catch((error: unknown) => error);
  expect(outcome).toBeInstanceOf(DiagnosticError);
  return (outcome as DiagnosticError).diagnostics;
}

test("content, not the name, tells a blob from source", async () => {
  const tree = treeOf("/ { a = <1>; };");
  const folder = scratchFolder({
    "blob.dts": writeBlob(tree),
    "source.dtb": "/dts-v1/; / { a = <1>; };",
  });
  for (const input of [join(folder, "blob.dts"), join(folder, "source.dtb"), writeBlob(tree)]) {
    const loaded = await loadTree(input);
    expect({ ...loaded, tree: outline(loaded.tree) }).toEqual({
      tree: outline(tree),
      diagnostics: [],
      files: [],
    });
  }
});

test.each([
  ["absent", "cannot-read"],
  ["folder", "not-a-devicetree"],
  ["empty", "not-a-devicetree"],
  ["program", "not-a-devicetree"],
  ["notes", "not-a-devicetree"],
])("the path '%s' gets one line", async (name, code) => {
  const folder = scratchFolder({
    "folder/x": "",
    empty: "",
    program: "\x7fELF\x02\x01\0\0",
    notes: "Notes\n",
  });
  const file = join(folder, name);
  const problems = await problemsOf(file);
  expect(problems).toMatchObject([{ code, place: { file } }]);
  expect(problems[0]?.place?.lineText).toBeUndefined();
});

test("an included device or oversized file is not read", async () => {
  const folder = scratchFolder({ huge: "" });
  truncateSync(join(folder, "huge"), (512 << 20) + 1);
  const incbin = (name: string) =>
    problemsOf(Buffer.from(`/dts-v1/; / { a = /incbin/("${name}"); };`), { includeDirs: [folder] });
  expect(await incbin("/dev/zero")).toMatchObject([{ code: "include-not-found" }]);
  expect(await incbin("huge")).toMatchObject([{ code: "tree-too-large" }]);
});

test("a NUL in source is placed at its line", async () => {
  const source = (body: string) => Buffer.from(`// a board\n/dts-v1/;\n/ { ${body} };`);
  expect((await loadTree(source('a = "x\0y"; b = "x\n\0";'))).diagnostics).toMatchObject([
    { code: "nul-in-string", place: { line: 3, column: 11 } },
    { code: "nul-in-string", place: { line: 4 } },
  ]);
  expect(await problemsOf(source("\0"))).toMatchObject([
    { place: { line: 3, column: 5 }, message: expect.stringContaining("U+0000") },
  ]);
});

test("source with no directives needs no preprocessor", async () => {
  const source =
    "/dts-v1/;\n/*\n#include <a.h>\n*/\n// #define A\n/ {\n#if-cells = <1>;\n#else;\n};";
  const { tree } = await loadTree(Buffer.from(source), { cpp: "/no/such/cpp" });
  expect([...tree.root.properties.keys()]).toEqual(["#if-cells", "#else"]);
});

describe("with the C preprocessor", () => {
  const BOARD = `/dts-v1/;
#include <pins.h>
#include "soc.dtsi"
/ {
#address-cells = <1>;
	cells = <PIN(2) SPEED>;
	linux = /incbin/("logo.bin");
};
`;
  const project = (board: Uint8Array | string = BOARD) => {
    const folder = scratchFolder({
      'my "boards" é/board.dts': board,
      'my "boards" é/soc.dtsi': '\ufeff#include <pins.h>\r\n/include/ "plain.dtsi"\r\n',
      'my "boards" é/logo.bin': "L",
      "include/pins.h": "#define PIN(n) (8 * (n))\n",
      "include/plain.dtsi": "/ { plain; };",
    });
    const options = { includeDirs: [join(folder, "include")], defines: ["SPEED=9"] };
    return { folder, file: join(folder, 'my "boards" é/board.dts'), options };
  };

  test("macros are expanded, and every file read is listed once", async (context) => {
    needs(context, "cpp");
    const { folder, file, options } = project();
    const { tree, files, diagnostics } = await loadTree(file, options);
    expect(readU32s(tree.root, "cells")).toEqual([16, 9]);
    expect(hex(readBytes(tree.root, "linux"))).toBe("4c");
    expect(tree.root.properties.get("cells")?.place).toMatchObject({ file, line: 6, column: 2 });
    expect(diagnostics).toEqual([]);
    expect(files.map((path) => path.slice(folder.length + 1))).toEqual([
      "include/pins.h",
      'my "boards" é/soc.dtsi',
      "include/plain.dtsi",
      'my "boards" é/logo.bin',
    ]);
  });

  test.for(savedForms(BOARD))("source saved with %s loads the same", async ([, bytes], context) => {
    needs(context, "cpp");
    const { file, options } = project(bytes);
    expect(readU32s((await loadTree(file, options)).tree.root, "cells")).toEqual([16, 9]);
  });

  test("a definition alone makes it run, and its copy of the input is removed", async (context) => {
    needs(context, "cpp");
    const temporary = scratchFolder();
    vi.stubEnv("TMPDIR", temporary);
    const source = Buffer.from('/dts-v1/; / { a = <A>, "\xe9"; };', "latin1");
    const { tree } = await loadTree(source, { defines: ["A"] });
    expect(hex(readBytes(tree.root, "a"))).toBe("00000001e900");
    expect(readdirSync(temporary)).toEqual([]);
    vi.stubEnv("TMPDIR", join(temporary, "absent"));
    expect(await problemsOf(source, { defines: ["A"] })).toMatchObject([{ code: "cannot-write" }]);
  });

  test.for([
    "\ta   = /* note */ <1   ^&nowhere   ONE>; // more",
    "\ta = <ONE   ONE   ^&nowhere 2>;",
    "\ta = <1   ^BROKEN   ONE>;",
  ])("an error shows the line as it was written: %s", async (marked, context) => {
    needs(context, "cpp");
    const lineText = marked.replace("^", "");
    const folder = scratchFolder({
      "board.dts":
        '/dts-v1/;\n#define ONE (0 + 1)\n#define BROKEN 7 &nowhere\n#include "soc.dtsi"\n',
      "soc.dtsi": `/ {\n${"\n".repeat(20)}${lineText}\n};\n`,
    });
    const place = {
      file: join(folder, "soc.dtsi"),
      line: 22,
      column: marked.indexOf("^") + 1,
      lineText,
    };
    expect(await problemsOf(join(folder, "board.dts"))).toMatchObject([{ place }]);
  });

  test.for([
    ["#include <absent.h>", "include-not-found", "absent.h"],
    ["#error stop here", "preprocessor-error", "stop here"],
    ['#include "board.dts"\n#include "board.dts"', "include-cycle", "includes itself"],
  ] as const)("%j is explained", async ([text, code, message], context) => {
    needs(context, "cpp");
    const file = join(scratchFolder({ "board.dts": `/dts-v1/;\n${text}\n` }), "board.dts");
    expect(await problemsOf(file)).toMatchObject([
      {
        code,
        place: { file, line: 2, lineText: text.split("\n")[0] },
        message: expect.stringContaining(message),
      },
    ]);
  });

  test("a file in the temporary folder never answers an include", async (context) => {
    needs(context, "cpp");
    const folder = scratchFolder({
      "boards/board.dts": '/dts-v1/;\n#include "../soc.dtsi"',
      "soc.dtsi": "/ { right; };",
    });
    vi.stubEnv("TMPDIR", scratchFolder({ "soc.dtsi": "/ { wrong; };" }));
    const { tree } = await loadTree(join(folder, "boards/board.dts"));
    expect([...tree.root.properties.keys()]).toEqual(["right"]);
  });

  test("its warnings are passed on", async (context) => {
    needs(context, "cpp");
    const { diagnostics } = await loadTree(Buffer.from("/dts-v1/;\n#warning old board\n/ { };"));
    expect(diagnostics).toMatchObject([
      { code: "preprocessor-warning", severity: "warning", place: { line: 2 } },
    ]);
  });

  test.for(savedForms('#pragma once\n#include "../pins.h"\n/ { a = <PIN>, "é"; };\n'))(
    "an included file saved with %s loads the same",
    async ([, bytes], context) => {
      needs(context, "cpp");
      const folder = scratchFolder({
        "board.dts": '/dts-v1/;\n#include <soc/all.dtsi>\n#if 0\n#include "spare"\n#endif\n',
        spare: "",
        "include/soc/all.dtsi": '#include "soc.dtsi"\n#include "soc.dtsi"\n/include/ "b.dtsi"',
        "include/soc/soc.dtsi": bytes,
        "include/soc/b.dtsi": "/ { b; };",
        "include/pins.h": "#define PIN 7",
      });
      const { tree, files, diagnostics } = await loadTree(join(folder, "board.dts"), {
        includeDirs: [join(folder, "include")],
      });
      expect([outline(tree), diagnostics]).toEqual([["/", "  a=00000007c3a900", "  b="], []]);
      expect(tree.root.properties.get("a")?.place?.file).toBe(join(folder, "include/soc/soc.dtsi"));
      expect(files.map((path) => path.slice(`${folder}/include/soc/`.length))).toEqual([
        "all.dtsi",
        "soc.dtsi",
        "../pins.h",
        "b.dtsi",
      ]);
    },
  );

  test("a file in UTF-16 has its errors placed, or is named if a macro hides it", async (context) => {
    needs(context, "cpp");
    const folder = scratchFolder({
      plain: '/dts-v1/;\n#include "b"',
      hidden: '/dts-v1/;\n#define B "b"\n#include B',
      b: Buffer.from("\ufeff/ {\n  a  =  <&x>; };\n", "utf16le"),
    });
    const file = join(folder, "b");
    expect(await problemsOf(join(folder, "plain"))).toMatchObject([
      { code: "unknown-reference", place: { file, line: 2, column: 10 } },
    ]);
    expect(await problemsOf(join(folder, "hidden"))).toMatchObject([
      { place: { file }, fix: expect.stringContaining("save it as UTF-8") },
    ]);
  });

  test("the option chooses it, else $CPP, and either may have arguments", async (context) => {
    needs(context, "cpp");
    const source = Buffer.from("/dts-v1/;\n#define B A\n/ { a = <B>; };");
    vi.stubEnv("CPP", "cpp -DA=1");
    expect(readU32s((await loadTree(source)).tree.root, "a")).toEqual([1]);
    expect(readU32s((await loadTree(source, { cpp: "cpp -DA=2" })).tree.root, "a")).toEqual([2]);
  });
});

test.each([
  ["is absent", undefined, "needs-preprocessor", "none was found"],
  ["fails", "echo 'bad flag' >&2; exit 1", "preprocessor-error", "failed: bad flag"],
  ["prints without end", "exec yes", "source-too-large", "limit"],
  ["cannot be run", "", "preprocessor-error", "EACCES"],
])("a preprocessor that %s is reported", async (_, script, code, message) => {
  const folder = scratchFolder(script === undefined ? {} : { "my cpp": `#!/bin/sh\n${script}\n` });
  const cpp = join(folder, "my cpp");
  if (script) chmodSync(cpp, 0o755);
  expect(await problemsOf(Buffer.from("#define A\n"), { cpp })).toMatchObject([
    { code, message: expect.stringContaining(message) },
  ]);
});
