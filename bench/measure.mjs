import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";

const GNU_TIME = "/usr/bin/time";

/** Runs commands in turn. Gives each one's median seconds, and its peak megabytes if known. */
export function measure(commands, { runs, cwd, env }) {
  const peaks = commands.map((command) => warmUp(command, { cwd, env }));
  const times = commands.map(() => []);
  const starts = [];
  for (let round = 0; round < runs; round++) {
    for (const [i, command] of commands.entries()) times[i].push(timed(command, { cwd, env }));
    starts.push(timed(["true"], { cwd, env }));
  }
  // Node takes milliseconds to start any program, which would flatter the slower of two.
  const seconds = (i) => median(times[i]) - median(starts);
  return commands.map((_, i) => ({ seconds: seconds(i), megabytes: peaks[i] }));
}

/** The untimed first run is also the one that is watched for memory. */
function warmUp(command, options) {
  if (process.platform !== "linux" || !existsSync(GNU_TIME)) {
    timed(command, options);
    return undefined;
  }
  const log = join(options.cwd, "peak-memory.txt");
  timed([GNU_TIME, "-f", "%M", "-o", log, ...command], options);
  return (Number(readFileSync(log, "utf8")) * 1024) / 1e6;
}

function timed([program, ...args], options) {
  // Every run writes its result afresh, and none pays for deleting that of another.
  rmSync(join(options.cwd, "out"), { recursive: true, force: true });
  const start = performance.now();
  const stdio = ["ignore", "ignore", "pipe"];
  const done = spawnSync(program, args, { ...options, stdio, maxBuffer: 1 << 28 });
  const seconds = (performance.now() - start) / 1000;
  if (done.status === 0) return seconds;
  throw new Error(`${program} ${args.join(" ")} failed: ${done.error?.message ?? done.stderr}`);
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
