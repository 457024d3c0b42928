import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { parseDiff, parseReport } from "@ub/call-tree";
import {
  builtCommand,
  captureOfOutline,
  needs,
  projectRoot,
  run,
  scratchFolder,
  withSources,
} from "@ub/testing";
import { describe, expect, test } from "vitest";

const before = captureOfOutline(`
boot 100
  scan 400
    bind 500
  load 200
    wait 800
`);
// Its functions are at other addresses.
const after = captureOfOutline(`
boot 100
  load 200
    wait 1000
  scan 400
    bind 500
`);

function workspace() {
  const cwd = scratchFolder({
    trace: before.dump,
    "System.map": before.map,
    "new.trace": after.dump,
    "new.map": after.map,
    "lined.map": withSources(before, [
      "boot.c:1",
      "dm/scan.c:2",
      "dm/bind.c:3",
      "fs/load.c:4",
      "fs/wait.c:5",
    ]).map,
  });
  return {
    proftool: (line: string, input = "") =>
      run(builtCommand("proftool"), line.split(" "), { cwd, input }),
    shell: (line: string) =>
      run("bash", ["-c", line], { cwd, env: { PROFTOOL: builtCommand("proftool") } }),
    read: (name: string) => readFileSync(join(cwd, name), "utf8"),
    exists: (name: string) => existsSync(join(cwd, name)),
  };
}

const DIFF = "diff trace new.trace --after-map new.map";
const EVERY_OUTPUT = [
  "dump-flamegraph -t trace",
  "flamegraph -t trace",
  "view -t trace",
  "report -t trace",
  "replay -t trace",
  "export -t trace -f chrome",
  "export -t trace -f speedscope",
  "export -t trace -f pprof",
  `${DIFF} -f csv`,
];

describe.for(EVERY_OUTPUT)("%s", (command) => {
  test("applies the filters", () => {
    const { status, stdoutBytes, stderr } = workspace().proftool(`${command} --drop ^load$`);
    expect([status, stderr]).toEqual([0, ""]);
    const stdout = String(command.endsWith("pprof") ? gunzipSync(stdoutBytes) : stdoutBytes);
    // The page's viewer has many words of its own.
    const result = /id="data">(.*)/.exec(stdout)?.[1] ?? stdout;
    expect(result).toContain("bind");
    expect(result).not.toContain("wait");
  });

  test("applies a filter by path", () => {
    const line = `${command.replace(DIFF, "diff trace trace")} -m lined.map --hide-path fs`;
    const { stdoutBytes, stderr } = workspace().proftool(line);
    const stdout = String(command.endsWith("pprof") ? gunzipSync(stdoutBytes) : stdoutBytes);
    const result = /id="data">(.*)/.exec(stdout)?.[1] ?? stdout;
    expect([stderr, result.includes("bind"), result.includes("wait")]).toEqual(["", true, false]);
  });

  test("does not write over its input", () => {
    const { proftool, read } = workspace();
    expect(proftool(`${command} -o System.map`).status).toBe(2);
    expect(read("System.map")).toBe(before.map);
  });

  test("gives a message, and no file, for an empty selection", () => {
    const { proftool, exists } = workspace();
    const { status, stderr } = proftool(`${command} --min-time 1s -o out`);
    expect([status, exists("out")]).toEqual([1, false]);
    expect(stderr).toMatch(/^trace: error: the filters leave no calls.*\n$/);
  });
});

test("dump-flamegraph counts calls unless it is asked for timing", () => {
  const { proftool } = workspace();
  expect(proftool("-t trace dump-flamegraph --focus load").stdout).toBe("load 1\nload;wait 1\n");
  const timing = proftool("-t trace -f timing dump-flamegraph --focus load");
  expect(timing.stdout).toBe("load 200\nload;wait 800\n");
});

describe("flamegraph", () => {
  test("draws time unless it is asked for calls", () => {
    const { proftool } = workspace();
    expect(proftool("flamegraph -t trace").stdout).toMatch(/trace by time<.*2.00 ms in all/s);
    expect(proftool("flamegraph -t trace -f calls --inverted --width 800").stdout).toMatch(
      /width="800".*trace by calls, turned over<.*5 calls in all. Below/s,
    );
  });

  test("draws anyone's folded stacks, with no map", () => {
    const line = "flamegraph --folded - --unit bytes --title Heap -m missing";
    const { stdout } = workspace().proftool(line, "main;alloc 4096\n");
    expect(stdout).toMatch(/>Heap<.*4,096 bytes in all.*>alloc</s);
  });
});

test("view says when it merges calls", () => {
  const { proftool, read } = workspace();
  const { status, stderr } = proftool("view -t trace --max-calls 2 -o page.html");
  expect(status).toBe(0);
  expect(stderr).toContain("merges 3 of 5 calls, those under 1.00 ms");
  expect(read("page.html")).toContain("merges 3 of 5 calls");
});

test("report sorts, cuts and writes JSON that reads back", () => {
  const { stdoutBytes } = workspace().proftool("report -t trace -f json --sort total --top 2");
  expect(parseReport(stdoutBytes).functions).toMatchObject([
    { name: "boot", calls: 1, selfUs: 100, totalUs: 2000 },
    { name: "load", calls: 1, selfUs: 200, totalUs: 1000 },
  ]);
});

test("report cuts only a table short by default", () => {
  const { dump, map } = captureOfOutline(
    Array.from({ length: 50 }, (_, i) => `f${i} 1`).join("\n"),
  );
  const cwd = scratchFolder({ trace: dump, "System.map": map });
  const rows = (...flags: string[]) =>
    run(builtCommand("proftool"), ["report", "-t", "trace", ...flags], { cwd }).stdout.match(
      /f\d+/g,
    )!.length;
  expect([rows(), rows("--tree"), rows("--top", "all"), rows("-f", "csv")]).toEqual([
    20, 40, 50, 50,
  ]);
});

describe("diff", () => {
  test("matches functions by name, and draws them", () => {
    const { proftool, read } = workspace();
    const { stdoutBytes } = proftool(`${DIFF} -f json --top 5 --flamegraph diff.svg`);
    expect(parseDiff(stdoutBytes).functions).toMatchObject([
      { name: "wait", selfUs: { delta: 200 } },
    ]);
    expect(read("diff.svg")).toContain("wait\n800 us → 1.00 ms (+200 us, +25.0%)");
  });

  test.for([
    ["200us", 0],
    ["0.199ms", 1],
    ["10%", 0],
    ["9.9%", 1],
    ["10% --focus load", 1],
    ["0 --focus scan", 0],
  ] as const)("--fail-above %s exits with %d, after the table", ([limit, expected]) => {
    const { status, stdout, stderr } = workspace().proftool(`${DIFF} --fail-above ${limit}`);
    expect(status).toBe(expected);
    expect(stdout).toMatch(/^Time: /);
    expect(stderr).toMatch(expected ? /^proftool: error: the time grew by 200 us, .*\n$/ : /^$/);
  });

  test("--fail-above still fails when the reader has gone", (context) => {
    needs(context, "bash");
    const line = `exec 3> >(:); wait $!; "$PROFTOOL" ${DIFF} --fail-above 1% >&3`;
    expect(workspace().shell(line).status).toBe(1);
  });

  test("--fail-above does not take a trace that is cut short for a saving", (context) => {
    needs(context, "bash");
    const { shell } = workspace();
    const line = `head -c -48 trace | "$PROFTOOL" diff trace -`;
    expect(shell(line).status).toBe(0);
    const { status, stderr } = shell(`${line} --fail-above 1%`);
    expect([status, stderr]).toEqual([1, expect.stringContaining("[growth-unknown]")]);
  });

  test("one pipe cannot be the map of both traces", (context) => {
    needs(context, "bash");
    const { status, stderr } = workspace().shell(
      `"$PROFTOOL" diff trace trace -m <(cat System.map)`,
    );
    expect([status, stderr]).toEqual([2, expect.stringContaining("from the pipe")]);
  });

  test("a warning about a pattern says which build it is about", () => {
    const { stderr } = workspace().proftool(`${DIFF} --hide absent`);
    expect(stderr.match(/(?<=no function in )[\w.]+/g)).toEqual(["System.map", "new.map"]);
  });

  test("a config that is a pipe applies to both traces", (context) => {
    needs(context, "bash");
    const { stdout } = workspace().shell(`"$PROFTOOL" ${DIFF} -c <(echo exclude-func wait)`);
    expect(stdout).toContain("Calls: 4 -> 4 (no change)");
  });
});

test.for([
  ["flamegraph", /needs -t FILE or --folded FILE/],
  ["flamegraph --folded x --focus boot", /--focus is for a trace/],
  ["flamegraph -t trace --unit us", /--unit is for --folded/],
  ["report -t trace --top 0", /--top takes/],
  ["report -t trace --tree --sort calls", /--tree/],
  ["export -t trace", /needs -f chrome\|speedscope\|pprof/],
  ["flamegraph --folded new.map -o new.map", /overwrite/],
  [`${DIFF} --flamegraph new.trace`, /overwrite/],
  ["diff trace", /needs AFTER/],
  ["diff - -", /stdin/],
  [`${DIFF} --fail-above 5`, /2ms or 5%/],
  [`${DIFF} --flamegraph -`, /file of its own/],
  [`${DIFF} --flamegraph ./x -o x`, /file of its own/],
] as const)("%s is bad usage", ([line, message]) => {
  const { status, stdout, stderr } = workspace().proftool(line);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(message);
});

test("a picture is not written to a terminal", (context) => {
  needs(context, "script", "bash");
  const { status, stdout } = workspace().shell(`script -qec '"$PROFTOOL" view -t trace' /dev/null`);
  expect(status).toBe(2);
  expect(stdout).toContain("add -o trace.html");
});

test("docs/boot-time.md shows what its commands print and draw", (context) => {
  needs(context, "bash");
  const cwd = scratchFolder();
  cpSync(join(projectRoot, "examples/trace"), cwd, { recursive: true });
  const page = readFileSync(join(projectRoot, "docs/boot-time.md"), "utf8");
  const steps = [...page.matchAll(/^\$ proftool (.*)\n((?:(?!\$ |```).*\n)*)/gm)];
  expect(steps.length).toBeGreaterThan(5);
  for (const [, line, shown] of steps) {
    const { stdout, stderr } = run("bash", ["-c", `"$0" ${line}`, builtCommand("proftool")], {
      cwd,
    });
    expect(stdout + stderr, line).toBe(shown);
  }
  const images = join(projectRoot, "docs/images");
  for (const name of readdirSync(images).filter((file) => file.endsWith(".svg"))) {
    expect(readFileSync(join(cwd, name), "utf8"), name).toBe(
      readFileSync(join(images, name), "utf8"),
    );
  }
});
