import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  builtCommand,
  captureOfSteps,
  liveBufferOf,
  printWithCommand,
  run,
  scratchFolder,
} from "@ub/testing";
import { expect, test } from "vitest";

const { dump, map } = captureOfSteps([
  ["enter", "main", 0],
  ["enter", "probe", 10],
  ["exit", "probe", 30],
  ["enter", "wait_for_link", 1000],
  ["enter", "udelay", 2000],
  ["exit", "udelay", 3000],
]);
const overflow = `U-Boot 2024.04 (Apr 02 2024 - 10:00:00 +0000)
=> trace stats
              6 traced function calls (900 dropped due to overflow)
             12 calls not traced due to depth
`;

function desk() {
  const md = printWithCommand(0x48000000n, dump).join("\r\n");
  const files = { dump, md, overflow, full: dump, "full.log": overflow, live: liveBufferOf(dump) };
  const cwd = scratchFolder({ ...files, "System.map": map });
  return {
    cwd,
    proftool: (line: string) => run(builtCommand("proftool"), line.split(" "), { cwd }),
  };
}

test.each(["report", "dump-flamegraph", "replay"])(
  "%s reads a log and a live buffer as it does their dump",
  (command) => {
    const { proftool } = desk();
    const [wanted, ...others] = ["dump", "md", "live"].map(
      (file) => proftool(`${command} -t ${file}`).stdout,
    );
    expect([wanted, others]).toEqual([expect.stringContaining("wait_for_link"), [wanted, wanted]]);
  },
);

test("stats says where a board hung", () => {
  expect(desk().proftool("stats -t live").stdout).toMatch(
    /innermost first.*\n +2.00 ms +wait_for_link\n +3.00 ms +main\n/,
  );
});

test.each(["dump dump --after-log overflow", "dump dump --log overflow", "dump full"])(
  "--fail-above knows of an overflow: diff %s",
  (files) => {
    const { proftool } = desk();
    expect(proftool("diff dump dump --fail-above 5%").status).toBe(0);
    const { status, stderr } = proftool(`diff ${files} --fail-above 5%`);
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/900 more records.*\[growth-unknown\]/),
    ]);
  },
);

test.each(["-t full -o full.log", "-t dump --log full.log -o full.log"])(
  "a log is not written over: %s",
  (flags) => {
    const { cwd, proftool } = desk();
    expect(proftool(`report ${flags}`).status).toBe(2);
    expect(readFileSync(join(cwd, "full.log"), "utf8")).toBe(overflow);
  },
);
