import { buildDriverIndex, type DriverIndex } from "@ub/driver-scan";
import { loadDriverIndex } from "@ub/driver-scan/node";
import { savedForms, scratchFolder } from "@ub/testing";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

/** Indexes one file both from memory and from disk, where its bytes are searched first. */
function indexOf(content: Uint8Array | string): DriverIndex {
  const index = buildDriverIndex([{ path: "drivers/acme.c", content }]);
  const tree = scratchFolder({ "drivers/acme.c": content });
  expect(loadDriverIndex(tree, { cache: false })).toEqual({ index, diagnostics: [] });
  return index;
}

const namesIn = (text: string) => indexOf(text).drivers.map(({ name }) => name);
const driver = (name: string, members = "") => `U_BOOT_DRIVER(${name}) = {\n${members}};\n`;
const table = (entries: string) => `static const struct udevice_id ids[] = {\n${entries}\n};\n`;
const matchesOf = (entries: string, pointer = "ids") =>
  indexOf(table(entries) + driver("a", `.of_match = ${pointer},`)).drivers[0]?.matches;

const UART = `// A serial driver, café
#include <dm.h>

static const struct udevice_id uart_ids[] = {
	{ .compatible = "acme,uart", .data = (ulong)&uart_v1 },
	{ }
};

U_BOOT_DRIVER(acme_uart) = {
	.name = "acme_uart",
	.id = UCLASS_SERIAL,
	.of_match = uart_ids,
	.priv_auto = sizeof(struct uart_priv),
	.plat_auto = sizeof(struct uart_plat),
	.per_child_auto = sizeof(struct port_priv),
	.per_child_plat_auto = sizeof(struct port_plat),
	DM_PHASE(tpl)
	DM_HEADER(<asm/uart.h>) /* for uart_v1 */
	DM_HEADER("local.h")
};
DM_DRIVER_ALIAS(acme_uart, acme_uart_v2)

UCLASS_DRIVER(serial) = {
	.id = UCLASS_SERIAL,
	.priv_auto = sizeof(struct a),
	.per_device_auto = sizeof(struct b),
	.per_device_plat_auto = sizeof(struct c),
	.per_child_auto = sizeof(struct d),
	.per_child_plat_auto = sizeof(struct e),
};
`;

describe("a driver's file", () => {
  test("gives its driver, alias and uclass", () => {
    const file = "drivers/acme.c";
    expect(indexOf(UART)).toEqual({
      version: 1,
      drivers: [
        {
          name: "acme_uart",
          file,
          line: 9,
          uclassId: "UCLASS_SERIAL",
          matches: [{ compatible: "acme,uart", data: "(ulong)&uart_v1" }],
          priv: { struct: "uart_priv" },
          plat: { struct: "uart_plat" },
          perChildPriv: { struct: "port_priv" },
          perChildPlat: { struct: "port_plat" },
          phase: "tpl",
          headers: ["<asm/uart.h>", '"local.h"'],
        },
      ],
      aliases: [{ alias: "acme_uart_v2", driver: "acme_uart", file, line: 21 }],
      uclasses: [
        {
          name: "serial",
          file,
          line: 23,
          uclassId: "UCLASS_SERIAL",
          priv: { struct: "a" },
          perDevicePriv: { struct: "b" },
          perDevicePlat: { struct: "c" },
          perChildPriv: { struct: "d" },
          perChildPlat: { struct: "e" },
        },
      ],
      structs: [],
    });
  });

  test.each([
    ...savedForms(UART).filter(([name]) => !name.startsWith("blank")),
    ["Latin-1", Buffer.from(UART, "latin1")],
    ["UTF-16 with no mark", Buffer.from(UART, "utf16le")],
    ["CR alone", Buffer.from(UART.replaceAll("\n", "\r"))],
  ])("reads the same as %s", (_, bytes) => {
    expect(indexOf(bytes)).toEqual(indexOf(UART));
  });

  test("keeps a driver that lacks .id and .of_match", () => {
    expect(indexOf(driver("bare", ".of_match = NULL, .priv_auto = 0")).drivers).toEqual([
      { name: "bare", file: "drivers/acme.c", line: 1 },
    ]);
  });

  test.each([
    ['.name = "acme-uart",', "acme-uart"],
    ['.name = "a",', undefined],
    [".name = DRIVER_NAME,", undefined],
    ['#if A\n.name = "a",\n#else\n.name = "b",\n#endif\n', undefined],
  ])("gives the run-time name of %j only when it surely differs", (member, name) => {
    expect(indexOf(driver("a", member)).drivers[0]?.runtimeName).toBe(name);
  });

  test.each([
    ["sizeof (\n\tstruct /* the */ big )", { struct: "big" }],
    ["sizeof(struct big) *\n\t2", { expression: "sizeof(struct big) * 2" }],
    ["MAX(sizeof(a_t), 8)", { expression: "MAX(sizeof(a_t), 8)" }],
  ])("reads the size %j", (size, want) => {
    const members = `ACPI_OPS_PTR(&ops)\n.priv_auto = ${size}\n`;
    expect(indexOf(driver("a", members)).drivers[0]?.priv).toEqual(want);
  });
});

describe("a match table", () => {
  test("may be laid out in any way", () => {
    const entries = `
      { .data = 1 + /* odd */
           2, .compatible = "acme," "one", },
      { "acme,two", F(3, "a;  b") }, { "acme,three" },
      { .compatible = "acme,four", 4 },
      CONFIG_IS_ENABLED(FIVE, ({ .compatible = "acme,five" },))
      { .compatible = FROM_A_MACRO }, { }`;
    expect(matchesOf(entries)).toEqual([
      { compatible: "acme,one", data: "1 + 2" },
      { compatible: "acme,two", data: 'F(3, "a;  b")', dataByPosition: true },
      { compatible: "acme,three" },
      { compatible: "acme,four", data: "4", dataByPosition: true },
      { compatible: "acme,five" },
    ]);
  });

  test.each([
    ["of_match_ptr(ids)", "ac"],
    ["ids + 1", "c"],
    ["of_match_ptr(ids) + 2", "c"],
    ["&ids[2]", "c"],
    ["elsewhere", ""],
  ])("is found through %s", (pointer, want) => {
    const matches = matchesOf('{ "a" }, { B }, { "c" }, { }', pointer);
    expect(matches?.map(({ compatible }) => compatible)).toEqual([...want]);
  });

  test("is the one in the driver's own branch, or else a later one", () => {
    const one = (name: string) => table(`{ "${name}" }`) + driver(name, ".of_match = ids");
    const text = `${driver("early", ".of_match = ids")}#if A\n${one("a")}#else\n${one("b")}#endif\n`;
    expect(indexOf(text).drivers.map(({ matches }) => matches?.[0]?.compatible)).toEqual([
      ..."aab",
    ]);
  });
});

describe("what is not compiled", () => {
  test.each([
    ["a comment", `/* old:\n${driver("gone")}*/\n`],
    ["a comment that opens with a slash", `/*/\n${driver("gone")}*/\n`],
    ["a wrapped line comment", "// old: \\\nU_BOOT_DRIVER(gone) = { };\n"],
    ["a string", 'char *s = "U_BOOT_DRIVER(gone) = { };";\n'],
    ["a macro", "#define MAKE(gone) \\\nU_BOOT_DRIVER(gone) = { };\n"],
    ["a macro with a long comment", "#define M /* a\nb */ U_BOOT_DRIVER(gone) = { };\n"],
    ["an extern", "extern U_BOOT_DRIVER(gone);\n"],
    ["#if 0", `#if 0\nit's off\n#ifdef A\n${driver("gone")}#endif\n#endif\n`],
    ["#if A && 0", `# if defined(A) && (0)\n${driver("gone")}#endif\n`],
    ["the #else of #if 1", `#if 1\n#elif B\n${driver("gone")}#else\n${driver("gone")}#endif\n`],
  ])("is left out: %s", (_, text) => {
    expect(namesIn(`int x;\n${text}${driver("kept")}`)).toEqual(["kept"]);
  });

  test("does not start in a string or a line comment", () => {
    expect(namesIn(`char *s = "/*", c = '"'; // /*\n${driver("kept")}/* */\n`)).toEqual(["kept"]);
  });

  test("spares every branch that some board may take", () => {
    const text = `#ifdef A\nU_BOOT_DRIVER(a) = {\n#else\nU_BOOT_DRIVER(b) = {\n#endif
      #if CONFIG_IS_ENABLED(OF_REAL)\n.id = UCLASS_MISC,\n#endif\n};`;
    expect(indexOf(text).drivers).toMatchObject([
      { name: "a", line: 2, uclassId: "UCLASS_MISC" },
      { name: "b", line: 4, uclassId: "UCLASS_MISC" },
    ]);
  });
});

test("lines are counted through comments and wrapped lines", () => {
  const text = `/*\n*/ int a = \\\n1;\nU_BOOT_DRIVER(wrap\\\nped) = { };\n${driver("next")}`;
  expect(indexOf(text).drivers).toMatchObject([
    { name: "wrapped", line: 4 },
    { name: "next", line: 6 },
  ]);
});

test("the order of the sources does not matter", () => {
  const sources = ["b.c", "a/z.c", "a-z.c", "B.c", "notes.txt"].map((path) => ({
    path,
    content: driver("same"),
  }));
  const index = buildDriverIndex(sources);
  expect(index.drivers.map(({ file }) => file)).toEqual(["B.c", "a-z.c", "a/z.c", "b.c"]);
  expect(buildDriverIndex(sources.toReversed())).toEqual(index);
});

test("a generated file of many megabytes is read to its end", () => {
  expect(namesIn(`#define BLOB ${'"\\1" / '.repeat(1e6)}\n${driver("last")}`)).toEqual(["last"]);
});

test("any jumble of C gives the same index from disk as from memory", () => {
  const piece = fc.constantFrom(
    ...["/*", "*/", "//", '"', "'", "\\", "\n", "\n", "\n", "{", "}", ";", "é", "VER"],
    ...["\n#if 0\n", "\n#if A\n", "\n#else\n", "\n#endif\n", "#define M ", "struct p {"],
    ...[table('{ "a", 1 }'), driver("a", ".of_match = ids, .priv_auto = sizeof(struct p)")],
    ...["U_BOOT_DRIVER(b) = {", "DM_DRIVER_ALIAS(a, b)"],
  );
  // An #if that is never closed is not C, and is the one thing that the end of a file cannot show.
  const file = fc
    .array(piece, { maxLength: 25 })
    .map((all) => `${all.join("")}\n*/\n${"#endif\n".repeat(25)}`);
  const texts = fc.sample(file, { seed: 1, numRuns: 1500 });
  const sources = texts.map((content, i) => ({ path: `${i}.c`, content }));
  const tree = scratchFolder(
    Object.fromEntries(sources.map(({ path, content }) => [path, content])),
  );
  const index = buildDriverIndex(sources);
  expect(index.drivers.length).toBeGreaterThan(300);
  expect(loadDriverIndex(tree, { cache: false })).toEqual({ index, diagnostics: [] });
});

test("members that differ by #if are listed", () => {
  const sizes = (a: number, b: number) =>
    indexOf(driver("a", `\n#if A\n.priv_auto = ${a},\n#else\n.priv_auto = ${b},\n#endif\n`));
  expect(sizes(8, 4).drivers[0]).toMatchObject({
    priv: { expression: "4" },
    ambiguous: ["priv_auto"],
  });
  expect(sizes(4, 4).drivers[0]).not.toHaveProperty("ambiguous");
});
