import { spawn } from "node:child_process";
import { createReadStream, readdirSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { needs, refusal, runOk, scratchFolder } from "@ub/testing";
import { loadTrace } from "@ub/trace-format/node";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { codesOf, dumpOf, MAP, manyCalls, scriptOf } from "./fixture";

const SCRIPT = manyCalls(20_000);
const DUMP = dumpOf(SCRIPT);

async function load(dump: Uint8Array, map: Uint8Array | string = MAP) {
  const folder = scratchFolder({ dump, map });
  const trace = await loadTrace(join(folder, "dump"), join(folder, "map"));
  onTestFinished(trace.close);
  return trace;
}

const codesFrom = (loading: Promise<unknown>) =>
  loading.catch((error) => codesOf(error.diagnostics));

afterEach(() => vi.unstubAllEnvs());

test.each([
  ["plain files", DUMP, MAP],
  ["gzip files", gzipSync(DUMP), gzipSync(MAP)],
  [
    "gzip in two members",
    Buffer.concat([DUMP.subarray(0, 99), DUMP.subarray(99)].map((p) => gzipSync(p))),
    MAP,
  ],
  ["gzip with padding after it", Buffer.concat([gzipSync(DUMP), Buffer.alloc(999)]), MAP],
  [
    "gzip with stale memory after it",
    Buffer.concat([gzipSync(DUMP), Buffer.alloc(200_000, "stale")]),
    MAP,
  ],
])("%s can be read twice", async (_, dump, map) => {
  const trace = await load(dump, map);
  expect([scriptOf(trace) === SCRIPT, scriptOf(trace) === SCRIPT]).toEqual([true, true]);
});

test("gzip data from a pipe leaves no temporary file", async (context) => {
  needs(context, "mkfifo", "sh");
  const cwd = scratchFolder({ dump: gzipSync(DUMP), map: MAP });
  const spool = scratchFolder();
  vi.stubEnv("TMPDIR", spool);
  runOk("mkfifo", ["pipe"], { cwd });
  spawn("sh", ["-c", "cat dump >pipe"], { cwd });
  const trace = await loadTrace(join(cwd, "pipe"), join(cwd, "map"));
  expect(readdirSync(spool)).toEqual([]);
  expect(scriptOf(trace) === SCRIPT).toBe(true);
  trace.close();
  expect(() => scriptOf(trace)).toThrow("after it was closed");
});

test("gzip data that is cut short converts as far as it goes", async () => {
  const packed = gzipSync(DUMP);
  const trace = await load(packed.subarray(0, packed.length >> 1));
  expect(codesOf(trace.diagnostics)).toEqual(["trace-cut-short"]);
  expect(trace.diagnostics[0]!.message).toMatch(/^the gzip data is cut short, .* of its 40,000/);
  expect(scriptOf(trace).slice(0, 10_000)).toBe(SCRIPT.slice(0, 10_000));
});

test("gzip data that is cut anywhere else is blamed too", async () => {
  const trace = await load(gzipSync(DUMP).subarray(0, -4));
  expect(trace.diagnostics[0]!.message).toContain("gzip data is cut short");
  await expect(load(gzipSync(DUMP).subarray(0, 12))).rejects.toThrow("gzip data is cut short");
  await expect(load(DUMP, gzipSync(MAP).subarray(0, -20))).rejects.toThrow(
    "gzip data is cut short",
  );
});

test.each<[string, (path: string, bytes: Buffer) => unknown]>([
  ["a URL", (path) => pathToFileURL(path)],
  ["bytes", (_, bytes) => bytes],
  ["gzip data in an ArrayBuffer", (_, bytes) => Uint8Array.from(gzipSync(bytes)).buffer],
  ["a Node stream", (path) => createReadStream(path)],
  ["a web stream", (_, bytes) => Readable.toWeb(Readable.from([gzipSync(bytes)]))],
])("each file may be %s", async (_, give) => {
  const files = { dump: dumpOf("+a@1 -a@2"), map: Buffer.from(MAP) };
  const folder = scratchFolder(files);
  const [dump, map] = Object.entries(files).map(([name, bytes]) => give(join(folder, name), bytes));
  const trace = await loadTrace(dump as never, map as never);
  onTestFinished(trace.close);
  expect(scriptOf(trace)).toBe("+a@1 -a@2");
});

test("the map may be its text, and a stream that fails before its turn only rejects", async () => {
  expect((await loadTrace(DUMP, MAP)).symbols.names).toContain("main");
  const missing = createReadStream(join(scratchFolder(), "none"));
  await expect(loadTrace(gzipSync(DUMP), missing)).rejects.toMatchObject({ code: "ENOENT" });
});

test.each([
  ["but a map of symbols; if the trace and the map are swapped", MAP],
  ["but an ELF file; if the trace and the map are swapped", "\x7fELF"],
  ["but zstd data; unpack it with 'zstd -dc'", "\x28\xb5\x2f\xfd"],
  ["but a console log", "=> md.l 40000000\n"],
  ["but the start of one", DUMP.toString("latin1", 0, 8).padEnd(99, "\xff")],
])("a file that is not a dump %s", async (wanted, content) => {
  const { diagnostics } = await load(Buffer.from(content, "latin1"), DUMP).catch((error) => error);
  expect(`${diagnostics[0].message}; ${diagnostics[0].fix}`).toContain(wanted);
});

test("a long copy reports its progress", async () => {
  const padded = Buffer.concat([DUMP, Buffer.alloc(40e6)]);
  const folder = scratchFolder({ dump: gzipSync(padded, { level: 1 }), map: MAP });
  const megabytes: number[] = [];
  const onCopy = (bytes: number) => megabytes.push(bytes >> 20);
  (await loadTrace(join(folder, "dump"), join(folder, "map"), { onCopy })).close();
  expect(megabytes).toEqual([16, 32]);
});

test("damaged gzip data is refused", async () => {
  const packed = gzipSync(DUMP);
  packed[packed.length - 6]! ^= 1;
  expect(await codesFrom(load(packed))).toEqual(["gzip-damaged"]);
});

test("an endless device is refused before it fills the disk", async (context) => {
  needs(context, "/dev/zero");
  const folder = scratchFolder({ dump: DUMP });
  expect(await codesFrom(loadTrace("/dev/zero", "unused"))).toEqual(["not-a-trace"]);
  expect(await codesFrom(loadTrace(join(folder, "dump"), "/dev/zero"))).toEqual(["map-too-large"]);
});

test("gzip data that unpacks to no dump is given up early", async () => {
  const endless = Buffer.concat(Array(64).fill(gzipSync(Buffer.alloc(1 << 24))));
  expect(await codesFrom(load(endless))).toEqual(["not-a-trace"]);
});

test("a temporary folder that cannot be written is named", async () => {
  const folder = scratchFolder({ dump: gzipSync(DUMP) });
  vi.stubEnv("TMPDIR", join(folder, "missing"));
  expect(await codesFrom(loadTrace(join(folder, "dump"), "unused"))).toEqual(["cannot-spool"]);
});

test("Node's errors have the path", async () => {
  const folder = scratchFolder({ dump: DUMP });
  const path = join(folder, "none");
  await expect(loadTrace(join(folder, "dump"), path)).rejects.toMatchObject({
    code: "ENOENT",
    path,
  });
  await expect(loadTrace(folder, path)).rejects.toMatchObject({ code: "EISDIR", path: folder });
});

test("a file that shrinks during the work is refused", async () => {
  const trace = await load(DUMP);
  truncateSync(trace.dump.file, 100);
  expect(codesOf(refusal(() => scriptOf(trace)))).toEqual(["input-changed"]);
});
