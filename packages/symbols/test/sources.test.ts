import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readSymbols, type SymbolTable } from "@ub/symbols";
import { addSources } from "@ub/symbols/node";
import { needs, runOk, savedForms, scratchFolder } from "@ub/testing";
import { expect, test } from "vitest";

const placesOf = ({ names, sources }: SymbolTable) =>
  names.map((name, i) => `${name} ${sources?.[i]?.file}:${sources?.[i]?.line}`);

const mapOf = (places: readonly string[]) =>
  places.map((place, i) => `${(0x1000 + 16 * i).toString(16)} T f${i}\t${place}\n`).join("");

const filesOf = (places: readonly string[]) =>
  readSymbols(mapOf(places)).sources?.map((source) => source?.file);

test.for([
  ["a full path", ["/b/u/lib/a.c:1", "/b/u/cmd/b.c:2"], ["lib/a.c", "cmd/b.c"]],
  ["a build elsewhere", ["/b/out/../u/lib/a.c:1", "/b/u/./b.c:2"], ["lib/a.c", "b.c"]],
  ["Windows", ["C:\\u b\\lib\\a.c:1", "C:\\u b\\b.c:2"], ["lib/a.c", "b.c"]],
  ["one file", ["/b/u/a.c:1 (discriminator 2)"], ["a.c"]],
  ["the toolchain's", ["/b/u/a.c:1", "/t/libgcc/d.S:2"], ["a.c", "/t/libgcc/d.S"]],
  ["some unknown", ["??:0", "crt.c:0", "/b/u/a.c:1"], [undefined, undefined, "a.c"]],
  ["all unknown", ["??:0", "crt.c:0"], undefined],
] as const)("paths count from the top of the tree: %s", ([, places, files]) => {
  expect(filesOf(places)).toEqual(files);
});

test("a few generated files outside the tree do not move its top", () => {
  const inside = Array.from({ length: 40 }, (_, i) => `/b/u/d${i % 2}/a.c:1`);
  expect(filesOf([...inside, "/b/out/dt.c:1"])!.slice(-2)).toEqual(["d1/a.c", "/b/out/dt.c"]);
});

test("places stay with their functions, in any order and however the map was saved", () => {
  const text = "2000 t late\t/u/b.c:7\n1000 T early\t/u/a.c:3\n1800 T bare\n";
  for (const [form, saved] of savedForms(text)) {
    expect(placesOf(readSymbols(saved)), form).toEqual([
      "early a.c:3",
      "bare undefined:undefined",
      "late b.c:7",
    ]);
  }
});

test("addr2line and nm -l agree, also on a function that starts with inlined code", async (context) => {
  needs(context, "gcc");
  const cwd = scratchFolder({
    "io.h": "static inline void poke(void) { *(volatile int *)8 = 1; }\n",
    "main.c": '#include "io.h"\nvoid put(void);\nvoid _start(void) { poke(); put(); }\n',
    "lib/put.c": '#include "../io.h"\nvoid put(void) { poke(); }\n',
  });
  const build = (name: string, ...flags: string[]) => {
    runOk("gcc", ["-O2", "-nostdlib", "-static", ...flags, "main.c", "lib/put.c", "-o", name], {
      cwd,
    });
    const elf = join(cwd, name);
    return addSources(readSymbols(readFileSync(elf)), elf);
  };
  const places = ["_start main.c:3", "put lib/put.c:2"];
  expect(placesOf(await build("lined", "-g"))).toEqual(places);
  expect(placesOf(readSymbols(runOk("nm", ["-l", "lined"], { cwd }).stdout))).toEqual(places);
  expect((await build("bare")).sources).toBeUndefined();
});
