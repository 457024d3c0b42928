import { execFile } from "node:child_process";
import * as fs from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { loadDriverIndex } from "@ub/driver-scan/node";
import { projectRoot, scratchFolder, writeFiles } from "@ub/testing";
import { build } from "tsup";
import { afterEach, beforeEach, expect, test, vi } from "vitest";

vi.mock("node:fs", { spy: true });
const realFs = await vi.importActual<typeof fs>("node:fs");

const driver = (name: string) => `U_BOOT_DRIVER(${name}) = { .priv_auto = sizeof(struct p) };\n`;
const PAST = new Date("2020-01-01");
let home: string;
let tree: string;

beforeEach(async () => {
  home = scratchFolder();
  vi.stubEnv("XDG_CACHE_HOME", home);
  tree = scratchFolder({
    "drivers/x/a.c": driver("a"),
    "drivers/y/a.c": driver("b"),
    "drivers/plain.c": "int a;\n",
    "include/p.h": "struct p {\n};\n",
  });
  fs.utimesSync(at("drivers/x/a.c"), PAST, PAST);
  // A minute on, the files are old enough to be cached; the real clock must tick before an edit.
  vi.setSystemTime(Date.now() + 60_000);
  await sleep(25);
});

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
  vi.resetAllMocks();
});

const at = (path: string) => join(tree, path);
const fresh = () => loadDriverIndex(tree, { cache: false });
const cacheFiles = (top = home) =>
  fs.readdirSync(join(top, "ub-driver-scan")).map((name) => join(top, "ub-driver-scan", name));

/** Scans with the cache, checks the result against a scan without, and gives the sources it opened. */
function scanOpens(): string[] {
  const want = fresh();
  vi.mocked(fs.openSync).mockClear();
  expect(loadDriverIndex(tree)).toEqual(want);
  return vi
    .mocked(fs.openSync)
    .mock.calls.map(([path]) => basename(String(path)))
    .filter((name) => /\.[ch]$/.test(name))
    .sort();
}

test("a second scan opens nothing and writes nothing; after an edit it opens that file", () => {
  expect(scanOpens()).toHaveLength(4);
  vi.mocked(fs.writeFileSync).mockClear();
  expect(scanOpens()).toEqual([]);
  expect(fs.writeFileSync).not.toHaveBeenCalled();
  writeFiles(tree, { "drivers/plain.c": driver("c") });
  expect(scanOpens()).toEqual(["plain.c"]);
  expect(scanOpens()).toEqual([]);
});

test.each<[string, () => void]>([
  ["an added driver", () => writeFiles(tree, { "drivers/x/new.c": driver("c") })],
  ["an added folder", () => writeFiles(tree, { "board/acme/new.c": driver("c") })],
  ["a removed driver", () => fs.rmSync(at("drivers/x/a.c"))],
  ["a renamed driver", () => fs.renameSync(at("drivers/x/a.c"), at("drivers/x/b.c"))],
  ["an edited header", () => writeFiles(tree, { "include/p.h": "struct q {\n};\n" })],
  [
    "an edit that keeps the size and restores the time",
    () => {
      writeFiles(tree, { "drivers/x/a.c": driver("z") });
      fs.utimesSync(at("drivers/x/a.c"), PAST, PAST);
    },
  ],
  [
    "two folders that swap names",
    () => {
      for (const [from, to] of ["xt", "yx", "ty"])
        fs.renameSync(at(`drivers/${from}`), at(`drivers/${to}`));
    },
  ],
])("the cache sees %s", (_, change) => {
  const before = loadDriverIndex(tree);
  change();
  expect(fresh()).not.toEqual(before);
  expect(loadDriverIndex(tree)).toEqual(fresh());
});

test("the cache sees a link's target appear and change", async () => {
  const outside = scratchFolder();
  fs.symlinkSync(join(outside, "l.c"), at("l.c"));
  for (const name of ["one", "two"]) {
    await sleep(25);
    loadDriverIndex(tree);
    writeFiles(outside, { "l.c": driver(name) });
    expect(loadDriverIndex(tree).index.drivers.at(-1)?.name).toBe(name);
  }
});

test("an edit within the same second is seen where file times have no fractions", () => {
  const second = Math.floor(Date.now() / 1000) * 1000;
  vi.mocked(fs.statSync).mockImplementation((path) =>
    Object.assign(realFs.statSync(path), { mtimeMs: second, ctimeMs: second }),
  );
  loadDriverIndex(tree);
  writeFiles(tree, { "drivers/x/a.c": driver("z"), "drivers/x/new.c": driver("n") });
  expect(loadDriverIndex(tree).index.drivers.map(({ name }) => name)).toEqual([..."znb"]);
});

test("a scan without structs does not answer for one with them", () => {
  loadDriverIndex(tree, { structs: false });
  expect(loadDriverIndex(tree).index.structs).toHaveLength(1);
});

test.each<[string, (text: string) => string]>([
  ["emptied", () => ""],
  ["cut short", (text) => text.slice(0, -9)],
  ["changed in one letter", (text) => text.replace('"name":"a"', '"name":"q"')],
  ["replaced", () => "[1, 2]"],
])("a cache that was %s is made again", (_, damage) => {
  loadDriverIndex(tree);
  const [file] = cacheFiles();
  fs.writeFileSync(file!, damage(fs.readFileSync(file!, "utf8")));
  expect(scanOpens()).toHaveLength(4);
  expect(scanOpens()).toEqual([]);
});

test("a home that cannot be written to costs only time", () => {
  vi.stubEnv("XDG_CACHE_HOME", at("drivers/plain.c"));
  expect([scanOpens().length, scanOpens().length]).toEqual([4, 4]);
});

test("a full disk leaves no half-written cache", () => {
  vi.mocked(fs.writeFileSync).mockImplementation((path) => {
    realFs.writeFileSync(path, "{");
    throw new Error("ENOSPC");
  });
  expect(scanOpens()).toHaveLength(4);
  expect(cacheFiles()).toEqual([]);
});

test("the cache is under ~/.cache when XDG_CACHE_HOME is not an absolute path, and off on request", () => {
  vi.stubEnv("XDG_CACHE_HOME", "relative");
  vi.stubEnv("HOME", home);
  fresh();
  expect(fs.readdirSync(home)).toEqual([]);
  loadDriverIndex(tree);
  expect(cacheFiles(join(home, ".cache"))).toHaveLength(1);
});

test("the cache keeps at most 16 scans and 32 MiB, dropping the least used", () => {
  writeFiles(home, { "ub-driver-scan/scan-killed.json.1": new Uint8Array(33 << 20) });
  fs.utimesSync(cacheFiles()[0]!, PAST, PAST);
  loadDriverIndex(tree);
  expect(cacheFiles()).toHaveLength(1);
  for (let i = 0; i < 20; i++) {
    loadDriverIndex(scratchFolder({ "a.c": driver("a") }));
    expect(scanOpens()).toEqual([]);
  }
  expect(cacheFiles()).toHaveLength(16);
});

test("parallel builds agree, and a rebuilt scanner does not use the old cache", async () => {
  const folder = scratchFolder({
    "scan.ts": `import { loadDriverIndex } from "${projectRoot}/packages/driver-scan/src/node";
      Date.now = () => ${Date.now()};
      console.log(JSON.stringify(loadDriverIndex(process.argv[2])));`,
  });
  const entry = [join(folder, "scan.ts")];
  await build({
    entry,
    outDir: folder,
    format: "cjs",
    noExternal: [/^@ub\/|^zod/],
    silent: true,
    config: false,
    outExtension: () => ({ js: ".cjs" }),
  });
  const program = join(folder, "scan.cjs");
  const scan = async () =>
    JSON.parse((await promisify(execFile)(process.execPath, [program, tree])).stdout);
  expect(await Promise.all(Array.from({ length: 6 }, scan))).toEqual(Array(6).fill(fresh()));
  expect(cacheFiles()).toHaveLength(1);

  fs.writeFileSync(
    program,
    fs.readFileSync(program, "utf8").replace('"U_BOOT_DRIVER" ?', '"NONE" ?'),
  );
  expect((await scan()).index.drivers).toEqual([]);
});
