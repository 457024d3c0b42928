// Prints how many more calls the packed form holds, for each plain little-endian dump that is named.
// It plays the dump through the real recorder in both forms, and checks that the records are the same.
// Needs gcc, and `pnpm build`.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { readDump } from "@ub/trace-format";

const SMALL_BUFFER = 8192;
const SMALL_DEPTH = 32;

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "ub-ratio-"));
const program = join(folder, "replay");

function replay(input, ...args) {
  const { stdout, stderr } = spawnSync(program, args.map(String), { input, maxBuffer: Infinity });
  return { dump: stdout, calls: JSON.parse(stderr).recorded };
}

function unpacked(dump) {
  const { source } = readDump(dump);
  const records = Buffer.alloc(source.size);
  source.read(records, 0);
  return records;
}

try {
  const sources = [here("../test/programs/replay.c"), here("../c/ub_trace_packed.c")];
  execFileSync("gcc", ["-O2", `-I${here("../c")}`, ...sources, "-o", program]);
  console.log("| Trace | Calls | Bytes a call | Times as many | Calls in 8 KiB | Times as many |");
  console.log("| --- | --- | --- | --- | --- | --- |");
  for (const path of process.argv.slice(2)) {
    const input = readFileSync(path);
    const both = (...args) => ["plain", "first"].map((form) => replay(input, form, ...args));
    const [plain, packed] = both(2 * input.length + 65536, 1024);
    if (!unpacked(packed.dump).equals(plain.dump.subarray(32))) throw new Error(`${path} differs`);
    const [fewer, more] = both(SMALL_BUFFER, SMALL_DEPTH);
    const cells = [
      basename(path),
      packed.calls,
      (packed.dump.length / packed.calls).toFixed(2),
      (plain.dump.length / packed.dump.length).toFixed(1),
      `${more.calls}, not ${fewer.calls}`,
      (more.calls / fewer.calls).toFixed(1),
    ];
    console.log(`| ${cells.join(" | ")} |`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
