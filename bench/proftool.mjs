import { closeSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";

export const paths = {
  "peer-proftool": "U-Boot's proftool, to compare with",
  "peer-flamegraph": "flamegraph.pl, which draws that proftool's folded stacks",
  "peer-trace-cmd": "trace-cmd, which makes a profile of that proftool's trace.dat",
  trace: "A dump of a whole boot, plain or gzip; the long traces repeat a part of it",
  map: "The System.map of that dump, plain or gzip",
};

const ENTRY = 1;
const SITE_BYTES = 16;

export async function* cases({ given, scratch, commands }) {
  if ((given.trace === undefined) !== (given.map === undefined)) {
    throw new Error("--trace and --map go together");
  }
  const library = await import("../packages/trace-format/dist/index.js");
  const boot = given.trace ? readBoot(given) : generateBoot(library);
  writeFileSync(join(scratch, "boot.trace"), boot.dump);
  writeFileSync(join(scratch, "System.map"), boot.map);

  const peer = given["peer-proftool"];
  const conversions = (label, file, [graphGoal, foldedGoal], common) => {
    const one = (words, goal) => {
      const args = ["-m", "System.map", "-t", file, "-o", "out", ...words.split(" ")];
      const name = `proftool ${words}, ${label}`;
      const compared = peer && goal !== undefined && { peer: [peer, ...args], goal };
      return { name, ours: [commands.proftool, ...args], ...compared, ...common };
    };
    return [one("dump-ftrace -f funcgraph", graphGoal), one("dump-flamegraph", foldedGoal)];
  };
  const long = (millions, goals, runs) => {
    let written = false;
    const prepare = () => {
      if (!written) writeLong(library, boot.dump, millions * 1e6, join(scratch, "long.trace"));
      written = true;
    };
    return conversions(`${millions} million records`, "long.trace", goals, { prepare, runs });
  };

  const label = given.trace ? "a boot" : "a generated boot";
  yield* answers(label, given, commands);
  yield* conversions(label, "boot.trace", [1.3, 0.5]);
  yield fromLog(boot.dump, scratch, commands);
  yield* manyStacks(library, scratch, commands);
  yield* long(16, [4, 3], 5);
  // This one is here for its peak memory. It needs 13 GB of disk, and the peer would hold it all.
  yield* long(160, [], 1);
}

/** What takes one command of ours takes the peers two: a conversion, and a reader of its result. */
function answers(label, given, commands) {
  const files = "-m System.map -t boot.trace -o out";
  const ours = (command) => [commands.proftool, ...files.split(" "), command];
  const peers = (conversion, reader, readerArgs) => {
    const programs = [given["peer-proftool"], given[reader]];
    const script = `"$1" ${files} ${conversion} && exec "$2" ${readerArgs}`;
    return programs.every(Boolean) && ["sh", "-c", script, "sh", ...programs];
  };
  return [
    {
      name: `proftool flamegraph, ${label}`,
      ours: ours("flamegraph"),
      peer: peers("dump-flamegraph -f timing", "peer-flamegraph", "out"),
      goal: 1.3,
    },
    {
      name: `proftool report, ${label}`,
      ours: ours("report"),
      peer: peers("dump-ftrace -f funcgraph", "peer-trace-cmd", "report --profile -i out"),
      goal: 2.5,
    },
    {
      name: `proftool summary, ${label}, against our report`,
      ours: ours("summary"),
      peer: ours("report"),
      goal: 0.67,
    },
  ];
}

/** A console log of 25 MB is to be read in 1 s and 150 MB. */
function fromLog(dump, scratch, commands) {
  const ADDRESS = 0x48000000;
  const print = (_, line) => {
    const row = dump.subarray(16 * line, 16 * line + 16);
    const words = Buffer.from(row).swap32().toString("hex").replace(/.{8}/g, "$& ");
    const characters = row.toString("latin1").replace(/[^ -~]/g, ".");
    return `${(ADDRESS + 16 * line).toString(16)}: ${words.padEnd(37)}${characters}\r\n`;
  };
  const lines = Math.ceil(dump.length / 16);
  return {
    name: `proftool stats, a boot as ${Math.round((lines * print(0, 0).length) / 1e6)} MB of md.l in a log`,
    ours: [commands.proftool, ..."-m System.map -t md.log -o out stats".split(" ")],
    prepare: () =>
      writeFileSync(join(scratch, "md.log"), Array.from({ length: lines }, print).join("")),
  };
}

/** A picture may take twice the time and memory of folding, which stands as its peer. */
function manyStacks(library, scratch, commands) {
  let written = false;
  const prepare = () => {
    if (written) return;
    const { dump, map } = generateStacks(library, 900_000);
    writeFileSync(join(scratch, "stacks.trace"), dump);
    writeFileSync(join(scratch, "stacks.map"), map);
    written = true;
  };
  const line = (words) => {
    return [commands.proftool, ...`-m stacks.map -t stacks.trace -o out ${words}`.split(" ")];
  };
  return ["flamegraph", "flamegraph --inverted"].map((words) => ({
    name: `proftool ${words}, 900,000 stacks, against our dump-flamegraph`,
    ours: line(words),
    peer: line("dump-flamegraph -f timing"),
    goal: 0.5,
    runs: 5,
    prepare,
  }));
}

function readBoot({ trace, map }) {
  const read = (path) => {
    const bytes = readFileSync(path);
    return bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes) : bytes;
  };
  return { dump: read(trace), map: read(map) };
}

/** A boot of about the size of sandbox's: 11,000 functions and half a million records. */
function generateBoot(library) {
  const FUNCTIONS = 11_000;
  const { random, record, count, finish } = startRecording(library, FUNCTIONS);
  const callees = Array.from({ length: FUNCTIONS }, () =>
    Array.from({ length: random(3) }, () => 1 + random(900)),
  );
  const note = (kind, func, caller) => record(kind, func, caller, random(5) === 0 ? 1 : 0);
  const call = (func, caller, depth) => {
    note(ENTRY, func, caller);
    if (depth < 15) for (const callee of callees[func]) call(callee, func, depth + 1);
    note(0, func, caller);
  };
  while (count() < 530_000) call(1 + random(400), 0, 1);
  return finish();
}

/** Calls up to 8 deep that each make a new stack, so that turned over they share next to nothing. */
function generateStacks(library, stacks) {
  const FUNCTIONS = 2000;
  const { random, record, count, finish } = startRecording(library, FUNCTIONS + 2);
  const callSome = (caller, depth) => {
    const first = random(FUNCTIONS);
    for (let i = 0; i < 6 && depth < 8 && count() < 2 * stacks; i++) {
      const func = 1 + ((first + i) % FUNCTIONS);
      record(ENTRY, func, caller, random(4));
      callSome(func, depth + 1);
      record(0, func, caller, 1 + random(20));
    }
  };
  callSome(0, 0);
  return finish();
}

function startRecording({ writeDump }, functions) {
  const offsetOf = (func) => 10 * SITE_BYTES * func;
  const line = (_, func) =>
    `${(0x10000 + offsetOf(func)).toString(16).padStart(16, "0")} T generated_function_${func}\n`;
  const records = { kinds: [], functionOffsets: [], callerOffsets: [], timesUs: [] };
  let nowUs = 1_000_000;
  let seed = 1;
  return {
    random(below) {
      seed = (seed * 48271) % 0x7fffffff;
      return seed % below;
    },
    record(kind, func, caller, afterUs) {
      nowUs += afterUs;
      records.kinds.push(kind);
      records.functionOffsets.push(offsetOf(func));
      records.callerOffsets.push(offsetOf(caller) + SITE_BYTES);
      records.timesUs.push(nowUs);
    },
    count: () => records.kinds.length,
    finish: () => ({
      dump: Buffer.concat([...writeDump([[records]])]),
      map: Array.from({ length: functions }, line).join(""),
    }),
  };
}

/** Repeats the longest balanced part of a dump with the clock moved on, up to `count` records. */
function writeLong({ readDump, readRecords, writeDump }, bytes, count, path) {
  const dump = readDump(bytes);
  const batches = [...readRecords(dump)];
  const whole = (key) => Uint32Array.from(batches.flatMap((batch) => Array.from(batch[key])));
  const [start, end] = longestBalancedPart(whole("kinds"), whole("functionOffsets"));
  const [kinds, functionOffsets, callerOffsets, timesUs] = [
    "kinds",
    "functionOffsets",
    "callerOffsets",
    "timesUs",
  ].map((key) => whole(key).subarray(start, end));

  const periodUs = timesUs.at(-1) - timesUs[0] + 1;
  const repeats = Array.from({ length: Math.ceil(count / kinds.length) }, (_, round) => ({
    kinds,
    functionOffsets,
    callerOffsets,
    // Made as it is written, so that only one round's times are in memory.
    get timesUs() {
      return timesUs.map((timeUs) => timeUs + round * periodUs);
    },
  }));
  const fd = openSync(path, "w");
  const textBase = dump.lists.at(-1).textBase;
  for (const chunk of writeDump([repeats], { ...dump.format, textBase })) writeFileSync(fd, chunk);
  closeSync(fd);
}

function longestBalancedPart(kinds, functions) {
  let longest = [0, 0];
  // Where each open call began, above the last record that fitted no call.
  let open = [-1];
  for (const [i, kind] of kinds.entries()) {
    if (kind === ENTRY) {
      open.push(i);
    } else if (open.length > 1 && functions[open.at(-1)] === functions[i]) {
      open.pop();
      if (i - open.at(-1) > longest[1] - longest[0]) longest = [open.at(-1) + 1, i + 1];
    } else {
      open = [i];
    }
  }
  if (longest[1] === 0) throw new Error("the trace has no whole call to repeat");
  return longest;
}
