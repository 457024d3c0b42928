import { spawn } from "node:child_process";
import { readdirSync, truncateSync } from "node:fs";
import { join } from "node:path";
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
  expect(scriptOf(trace).slice(0, 10_000)).toBe(SCRIPT.slice(0, 10_000));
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
