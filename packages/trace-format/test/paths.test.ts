import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import {
  type Capture,
  captureOfOutline,
  needs,
  runOk,
  scratchFolder,
  withSources,
} from "@ub/testing";
import {
  buildTrace,
  EventKind,
  filterTrace,
  readDump,
  readSymbols,
  sourceOf,
} from "@ub/trace-format";
import { loadTrace } from "@ub/trace-format/node";
import { expect, test } from "vitest";

const plain = captureOfOutline("boot 1\n probe 1\n  wait 1\n probe#2 1\n  spi 1\n stub 1");
const PLACES = [
  "boot.c:1",
  "drivers/mmc/host.c:2",
  "lib/time.c:3",
  "drivers/net/eth.c:4",
  "drivers/lib/spi.c:5",
];

async function keptBy(options, { dump, map }: Capture = withSources(plain, PLACES)) {
  const trace = await filterTrace(buildTrace(readDump(dump), readSymbols(map)), options);
  const kept: (number | string)[] = [];
  for (const { length, kinds, functions } of trace.events()) {
    for (const [i, func] of functions.subarray(0, length).entries()) {
      if (kinds[i] === EventKind.entry)
        kept.push(sourceOf(trace, func)?.line ?? trace.names[func]!);
    }
  }
  return kept;
}

test.for([
  [{ paths: ["drivers"] }, [2, 4, 5]],
  [{ paths: ["./drivers/mmc/", "boot.c"] }, [1, 2]],
  [{ paths: ["lib"] }, [3]],
  [{ paths: ["eth.c"] }, [4]],
  [{ paths: ["/home/builder/tree/lib"] }, [3]],
  [{ hidePaths: ["drivers"] }, [1, 3, "stub"]],
  [{ paths: ["drivers"], hidePaths: ["drivers\\net"] }, [2, 5]],
  [{ paths: ["lib"], focus: ["probe"] }, [3]],
] as const)("%j keeps the functions at lines %j", async ([options, lines]) => {
  expect(await keptBy(options)).toEqual(lines);
});

test("a path that holds no function is refused, as is a map with no sources", async () => {
  await expect(keptBy({ hidePaths: ["drivers/mm"] })).rejects.toMatchObject({
    diagnostics: [{ code: "path-not-found", fix: expect.stringContaining("drivers/mmc") }],
  });
  await expect(keptBy({ paths: ["lib"] }, plain)).rejects.toMatchObject({
    diagnostics: [{ code: "no-source-lines" }],
  });
});

test("an ELF file gives sources on request, as a path, as bytes or gzipped", async (context) => {
  needs(context, "gcc");
  const code = ["_start", "boot", "last"].map((name) => `void ${name}(void) {}\n`).join("");
  const cwd = scratchFolder({ "a.c": code });
  runOk("gcc", ["-g", "-O1", "-falign-functions=16", "-nostdlib", "-static", "a.c"], { cwd });
  const elf = join(cwd, "a.out");
  const placeWith = async (map: string | Uint8Array, sources: boolean) => {
    const trace = await loadTrace(captureOfOutline("boot 5").dump, map, { sources });
    Array.from(trace.events());
    trace.close();
    return sourceOf(trace, trace.names.indexOf("boot"));
  };
  const zipped = join(scratchFolder({ "a.gz": gzipSync(readFileSync(elf)) }), "a.gz");
  for (const map of [elf, readFileSync(elf), zipped]) {
    expect(await placeWith(map, true)).toMatchObject({ file: "a.c", line: 2 });
  }
  expect(await placeWith(elf, false)).toBeUndefined();
});
