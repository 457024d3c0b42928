import { readFileSync, rmSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import {
  buildPhaseSize,
  buildSizeStacks,
  groupSize,
  type PhaseSize,
  type SizeGrouping,
} from "@ub/boot-phase";
import { compileSource, writeBlob } from "@ub/fdt";
import { needs, runOk, writeFiles } from "@ub/testing";
import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { buildBoard, configureBoard, GCC, measure, SCRIPT, TREE } from "./size-board";

beforeEach((context) => needs(context, GCC, "addr2line"));
afterEach(() => vi.unstubAllEnvs());

const lengthOf = (folder: string, name: string) => statSync(join(folder, "spl", name)).size;
const rowOf = (size: PhaseSize, by: SizeGrouping, wanted: string) =>
  groupSize(size, by).find(({ name }) => name === wanted)!;
const sum = (numbers: Iterable<number>) => [...numbers].reduce((a, b) => a + b, 0);
const codesOf = ({ diagnostics }: { diagnostics: readonly { code: string }[] }) =>
  diagnostics.map(({ code }) => code);

function expectWhole(size: PhaseSize, bytes: number): void {
  expect(size.bytes).toBe(bytes);
  for (const by of ["subsystem", "driver", "node", "file", "symbol"] as const) {
    expect(sum(groupSize(size, by).map((row) => row.bytes))).toBe(bytes);
    if (by !== "node") expect(sum(buildSizeStacks(size, by).weights)).toBe(bytes);
  }
}

describe("the parts", () => {
  test("add up to the image, and agree with nm", async () => {
    const folder = buildBoard();
    const { size, diagnostics } = await measure(folder);
    expect(diagnostics).toEqual([]);
    expectWhole(size, lengthOf(folder, "u-boot-spl.bin"));
    const listing = runOk("arm-none-eabi-nm", ["-S", join(folder, "spl/u-boot-spl")]).stdout;
    const sized = [...listing.matchAll(/^\w+ (\w{8}) \w (\w+)/gm)];
    expect(sized.length).toBeGreaterThan(10);
    for (const [, hex, symbol] of sized) {
      expect(size.parts.find(({ name }) => name === symbol)?.bytes, symbol).toBe(
        Number(`0x${hex}`),
      );
    }
    expect(rowOf(size, "subsystem", "common/spl").bss).toBe(200);
    expect(size.bssBytes).toBe(200);
    expect(rowOf(size, "subsystem", "devicetree")).toMatchObject({
      tree: lengthOf(folder, "u-boot-spl.dtb"),
      padding: 200,
    });
    // Two tags, the name, and a property of 12 bytes with its 11 of text rounded up.
    expect(rowOf(size, "node", "/sought").bytes).toBe(8 + 8 + 12 + 12);
    expect(rowOf(size, "driver", "uart")).toMatchObject({
      data: 40 + 16,
      tree: rowOf(size, "node", "/serial").bytes,
    });
    const strings = size.parts.find(
      ({ name, driver }) => name === "(strings)" && driver === "uart",
    )!;
    const text = "uart acme,uart current-speed the port is not ready\n ";
    expect(strings.bytes).toBeGreaterThanOrEqual(text.length - "uart ".length);
  });

  test("keep their files when LTO inlines one into another", async () => {
    const plain = (await measure(buildBoard())).size;
    const folder = buildBoard({ lto: true });
    const { size, diagnostics } = await measure(folder);
    expect(diagnostics).toEqual([]);
    expectWhole(size, lengthOf(folder, "u-boot-spl.bin"));
    expect(size.parts.map(({ name }) => name)).not.toContain("clock_setup");
    const [was, is] = [plain, size].map((one) => rowOf(one, "driver", "acme_clock"));
    // LTO also compiles it a little differently.
    expect(Math.abs(is!.code / was!.code - 1)).toBeLessThan(0.3);
    expect(rowOf(size, "subsystem", "common/spl").code).toBeLessThan(is!.code / 3);
    expect(is!.constants).toBeGreaterThanOrEqual(400);
    expect(rowOf(size, "subsystem", "lib/libfdt").code).toBeGreaterThan(0);

    vi.stubEnv("PATH", "");
    const rough = await measure(folder);
    expect(codesOf(rough)).toEqual(["rough-attribution"]);
    expectWhole(rough.size, size.bytes);
    expect(rowOf(rough.size, "subsystem", "common/spl").code).toBeGreaterThan(was!.code * 0.8);
    expect(rowOf(rough.size, "driver", "uart").data).toBe(56);
  });

  test("are the same from the ELF file alone, and with a map of archives", async () => {
    const folder = buildBoard();
    const { size, phase } = await measure(folder);
    const elf = readFileSync(join(folder, "spl/u-boot-spl"));
    const map = readFileSync(join(folder, "spl/u-boot-spl.map"), "utf8");
    const linkMap = map
      .replace(/ drivers\/(\S+\.o)$/gm, " drivers/built-in.a($1)")
      .replaceAll("\n", "\r\n");
    expect(buildPhaseSize(phase, { files: { elf, linkMap } }).size.parts).toEqual(size.parts);
    const library = map.replace(/ lib\/\S+\.o$/gm, " /usr/lib/libgcc.a(div.o)");
    const { size: withLibrary } = buildPhaseSize(phase, { files: { elf, linkMap: library } });
    expect(rowOf(withLibrary, "subsystem", "libgcc.a").code).toBe(
      rowOf(size, "subsystem", "lib/libfdt").code,
    );

    for (const name of ["u-boot-spl.map", "u-boot-spl.bin", "u-boot-spl-nodtb.bin"])
      rmSync(join(folder, "spl", name));
    const alone = (await measure(folder)).size;
    expectWhole(alone, size.bytes);
    expect(groupSize(alone, "node")).toEqual(groupSize(size, "node"));
    expect(rowOf(alone, "driver", "uart").code).toBe(rowOf(size, "driver", "uart").code);
    vi.stubEnv("PATH", "");
    expect(groupSize((await measure(folder)).size, "driver")).toEqual(groupSize(alone, "driver"));
  });

  test("add up whatever the map and the linker script say", async () => {
    const folder = buildBoard();
    const { size, phase } = await measure(folder);
    const elf = readFileSync(join(folder, "spl/u-boot-spl"));
    const damaged = (text: string) =>
      fc
        .array(
          fc.tuple(
            fc.nat(text.length),
            fc.constantFrom("", "\n", "(", "0x", "f", "-", "<<", "/0", " "),
          ),
        )
        .map((edits) =>
          edits.reduce((now, [at, put]) => now.slice(0, at) + put + now.slice(at + 1), text),
        );
    const maps = damaged(readFileSync(join(folder, "spl/u-boot-spl.map"), "utf8"));
    const property = fc.property(
      maps,
      damaged(SCRIPT.slice(SCRIPT.indexOf("ASSERT"))),
      (linkMap, linkerScript) => {
        const built = buildPhaseSize(phase, { files: { elf, linkMap, linkerScript } }).size;
        expect(built.bytes).toBe(size.bytes);
        for (const { room, limit, used } of built.limits) expect(room).toBe(limit - used);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test("split a tree that is linked in, and not a FIT of several", async () => {
    const folder = buildBoard({ blob: "embedded" });
    const { size } = await measure(folder);
    expectWhole(size, lengthOf(folder, "u-boot-spl.bin"));
    expect(rowOf(size, "subsystem", "devicetree").tree).toBe(lengthOf(folder, "u-boot-spl.dtb"));
    // The tree's own strings are no sign that code reads them.
    expect(size.removable.properties.map(({ name }) => name)).toContain("acme,unread");

    const bare = readFileSync(join(folder, "spl/u-boot-spl-nodtb.bin"));
    const fit = writeBlob(compileSource("/dts-v1/; / { images {}; configurations {}; };").tree);
    for (const appended of [fit, Uint8Array.of(0x1f, 0x8b, 8)]) {
      writeFiles(folder, { "spl/u-boot-spl.bin": Buffer.concat([bare, appended]) });
      expect(rowOf((await measure(folder)).size, "node", "(appended devicetrees)").bytes).toBe(
        appended.length,
      );
    }
  });

  test("take in an overlaid BSS and the linker's own tables", async () => {
    const script = SCRIPT.replace(".bss :", ".bss _image_binary_end (OVERLAY) :").replace(
      "__bss_size =",
      ".dynsym _image_binary_end : { LONG(1) LONG(2) } .rel.all : { LONG(3) } $&",
    );
    const folder = buildBoard({ script });
    const image = readFileSync(join(folder, "spl/u-boot-spl.bin"));
    const end = lengthOf(folder, "u-boot-spl-nodtb.bin");
    // As objcopy does for a section that it is not asked to copy.
    writeFiles(folder, { "spl/u-boot-spl.bin": image.fill(0, end - 12, end - 4) });
    const { size } = await measure(folder);
    expectWhole(size, image.length);
    expect(size.bssBytes).toBe(200);
    const tables = size.parts.filter(({ subsystem }) => subsystem === "(linker tables)");
    expect(tables).toMatchObject([{ name: "(.rel.all)", bytes: 4 }]);
  });

  test("come with a warning if the files are not of one build", async () => {
    const folder = buildBoard();
    const { bytes } = (await measure(folder)).size;
    writeFiles(folder, {
      "dts/dt.dtb": writeBlob(compileSource(TREE.replace("untagged {", "$& bootph-all;")).tree),
    });
    expect((await measure(folder)).diagnostics).toMatchObject([
      { code: "stale-image", message: expect.stringContaining("lacks /untagged") },
    ]);
    writeFiles(folder, {
      "dts/dt.dtb": writeBlob(compileSource(TREE).tree),
      "spl/u-boot-spl.bin": "older",
    });
    const stale = await measure(folder);
    expect([codesOf(stale), stale.size.bytes]).toEqual([["stale-image"], bytes]);
  });

  test("are the tree's alone before the phase is linked", async () => {
    const folder = configureBoard();
    const { size, phase, diagnostics } = await measure(folder);
    expect(diagnostics).toMatchObject([{ code: "phase-not-built", severity: "warning" }]);
    expect(size).toMatchObject({ covers: "tree", bytes: writeBlob(phase.tree).length, limits: [] });
    writeFiles(folder, { "spl/u-boot-spl.map": "" });
    expect((await measure(folder)).diagnostics[0]!.fix).toContain("CONFIG_SPL_MAX_SIZE");
    await expect(measure(folder, { elf: join(folder, "none") })).rejects.toThrow(
      "no such ELF file",
    );
    await expect(measure(folder, { elf: join(folder, ".config") })).rejects.toThrow(
      "not an ELF file",
    );
    truncateSync(join(folder, "spl/u-boot-spl.map"), 300 << 20);
    await expect(measure(folder)).rejects.toThrow("256 MiB");
  });
});

describe("the limits", () => {
  test("leave the room at which the linker starts to refuse", async () => {
    const { size } = await measure(buildBoard({ config: "CONFIG_SPL_MAX_SIZE=0x2000\n" }));
    const [whole, program] = size.limits;
    expect(program).toMatchObject({
      name: "CONFIG_SPL_MAX_SIZE",
      counts: "program",
      enforced: true,
      limit: 0x2000,
    });
    expect(whole).toMatchObject({ counts: "image", enforced: false, room: 0x2000 - size.bytes });
    const filled = (bytes: number) =>
      buildBoard({
        script: SCRIPT.replace(
          "__image_copy_end = .",
          `.fill : { BYTE(1); . += ${bytes - 1}; } $&`,
        ),
      });
    expect((await measure(filled(program!.room))).size.limits[1]!.room).toBe(0);
    expect(() => filled(program!.room + 1)).toThrow("too big");
  });

  test("come from memory regions, assertions and options", async () => {
    const folder = buildBoard({
      config: `CONFIG_SPL_SIZE_LIMIT=0x500\nCONFIG_SPL_SIZE_LIMIT_SUBTRACT_GD=y\nCONFIG_SPL_SIZE_LIMIT_PROVIDE_STACK=0x100
        CONFIG_SPL_BSS_MAX_SIZE=0x400\nCONFIG_SPL_MAX_FOOTPRINT=0x9000\n`,
    });
    writeFiles(folder, {
      "include/generated/generic-asm-offsets.h": "#define GENERATED_GBL_DATA_SIZE 208 /* size */\n",
      "spl/u-boot-spl.lds": `MEMORY { .sram : ORIGIN = (1 << 16), LENGTH = ((0x30000 | 6) & 0xffff0) / 2 + (64 >> 1) }
        MEMORY { .empty : ORIGIN = 0x900000,\n LENGTH = 1M } MEMORY { .odd : ORIGIN = 0, LENGTH = SOME_MACRO }
        ASSERT(__bss_end - __bss_start < (0x400), "BSS"); ASSERT(__secure_end - __secure_start <= 8, "other");`,
    });
    const { size, diagnostics } = await measure(folder, { limit: 100 });
    const footprint = lengthOf(folder, "u-boot-spl-nodtb.bin") + 200;
    expect(
      size.limits.map(({ name, counts, limit, used, enforced }) => [
        name,
        counts,
        limit,
        used,
        enforced,
      ]),
    ).toEqual([
      ["the given limit", "image", 100, size.bytes, false],
      ["CONFIG_SPL_SIZE_LIMIT", "image", 0x500 - 208 - 0x100, size.bytes, true],
      ["CONFIG_SPL_BSS_MAX_SIZE", "bss", 0x3ff, 200, true],
      ["CONFIG_SPL_MAX_FOOTPRINT", "image", 0x9000, size.bytes, false],
      ["CONFIG_SPL_MAX_FOOTPRINT", "footprint", 0x9000, footprint, false],
      ["memory region .sram", "image", 0x18020, size.bytes, false],
      ["memory region .sram", "footprint", 0x18020, footprint, true],
    ]);
    expect(codesOf({ diagnostics })).toEqual(["over-size-limit", "over-size-limit"]);
  });
});
