import { gzipSync } from "node:zlib";
import { builtCommand, captureOfOutline, run, scratchFolder } from "@ub/testing";
import { buildTrace, readDump, readSymbols } from "@ub/trace-format";
import { describe, expect, test } from "vitest";

const boot = (pollUs = 3000, loadUs = 500) =>
  captureOfOutline(`
start 1000
initr_bootstage 0
  bootstage_mark_name 0
poll ${pollUs}
main_loop 0
  bootstage_mark_name 0
load ${loadUs}
`);
const { dump, map } = boot();
const { startUs } = buildTrace(readDump(dump), readSymbols(map));
const log = (pollUs: number) => `Mark Elapsed Stage
0 0 reset
${startUs + 1000} ${startUs + 1000} board_init_r
${startUs + 1000 + pollUs} ${pollUs} main_loop
Accumulated time:
`;
const mdLines = Array.from({ length: Math.ceil(dump.length / 16) }, (_, i) => {
  const hex = Buffer.from(dump.subarray(16 * i, 16 * i + 16)).toString("hex");
  const text = hex.replace(/../g, (byte) =>
    byte >= "20" && byte < "7f" ? Buffer.from(byte, "hex").toString() : ".",
  );
  return `${(0x48000000 + 16 * i).toString(16)}:${hex.replace(/../g, " $&").padEnd(48)}  ${text}\n`;
});
const FILES = {
  console: `${log(3000)}=> md.b 48000000 ${dump.length.toString(16)}\n${mdLines.join("")}=> `,
  trace: dump,
  "System.map": map,
  log: log(3000),
  "slow.gz": gzipSync(log(3300)),
  short: log(3000).replace(/.*main_loop\n/, ""),
  ...Object.fromEntries([3000, 9000, 5000].map((us, i) => [`a${i}`, boot(us).dump])),
  ...Object.fromEntries([8000, 2000, 6000].map((us, i) => [`b${i}`, boot(us, 900).dump])),
};

function workspace() {
  const cwd = scratchFolder(FILES);
  return (line: string) => run(builtCommand("proftool"), line.split(" "), { cwd });
}

describe("stages", () => {
  test.each([
    ["stages log -f svg", 0, "board_init_r → main_loop"],
    ["stages log slow.gz --from board_init_r --fail-above 10%", 0, "+300 us, +10.0%"],
    ["stages log slow.gz --from board_init_r --fail-above 9%", 1, "time-grew"],
    ["stages log short --fail-above 5%", 1, "growth-unknown"],
    ["stages log short --fail-above 5% --to board_init_r", 0, "no change"],
    ["stages log --to main_lop", 1, "use one of: main_loop"],
    ["stages log --to main_loop#2", 1, "stage-not-found"],
    ["stages trace", 1, "a trace dump"],
    ["stages log --fail-above 5%", 2, "two files"],
    ["report -t trace --from main_loop", 2, "--stages"],
    ["report -t trace --stages log --from main_loop --to board_init_r", 2, "later than --from"],
    ["export -t console -f chrome", 0, '"blink.user_timing","name":"main_loop"'],
    ["report -t console --from main_loop -f json", 0, '"totalUs": 500'],
    ["report -t trace --stages slow.gz", 0, "stage-clock"],
    ["replay -t trace --stages log", 0, "4.000               /* stage: main_loop */"],
  ])("%s exits with %i", (line, status, words) => {
    const done = workspace()(line);
    expect(done.stdout + done.stderr).toContain(words);
    expect(done.status).toBe(status);
  });

  test("writes the form that the file's name asks for, and reads its own JSON", () => {
    const proftool = workspace();
    proftool("stages log -o kept.json");
    expect(proftool("stages kept.json").stdout).toBe(proftool("stages log").stdout);
  });

  test("name the ends of a window", () => {
    const line = "report -t trace --stages log --from board_init_r --to main_loop -f json";
    expect(JSON.parse(workspace()(line).stdout).totalUs).toBe(3000);
  });
});

describe("diff of several runs", () => {
  const AFTER = "--after b0 --after b1 --after b2";

  test("takes traces and stored reports, and guards what is clear", () => {
    const proftool = workspace();
    proftool("report -t a0 -f json -o a0.json");
    const done = proftool(
      `diff --before a0.json --before a1 --before a2 ${AFTER} --fail-above 300us`,
    );
    expect(done.stdout).toMatch(/\+400 +load\n$/);
    expect([done.status, done.stderr]).toEqual([1, expect.stringContaining("400 us clear of")]);
    expect(proftool("diff a0.json b0").stdout).toBe(proftool("diff --before a0 --after b0").stdout);
    expect(proftool("diff a0.json b0 --focus load").stderr).toContain("report-not-filtered");
    proftool("report -t a0 -f json --top 1 -o cut.json");
    expect(proftool("diff cut.json b0").stderr).toContain("without --top");
  });

  test.each([
    [`diff --before a0 ${AFTER}`, 0, "too-few-runs"],
    [`diff --before a0 --before a1 --before ./a0 ${AFTER}`, 0, "run-repeated"],
    [`diff --before a0 a1 ${AFTER}`, 2, "'a1' is on neither side"],
    [`diff ${AFTER}`, 2, "needs --before"],
    [`diff --before a0 ${AFTER} --flamegraph x.svg`, 2, "one trace against one"],
  ])("%s exits with %i", (line, status, words) => {
    expect(workspace()(line)).toMatchObject({ status, stderr: expect.stringContaining(words) });
  });
});
