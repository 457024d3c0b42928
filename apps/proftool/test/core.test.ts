import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { builtCommand, needs, run, runOk, scratchFolder } from "@ub/testing";
import { parseTraceStats } from "@ub/trace-format";
import { describe, expect, test } from "vitest";
import { dumpOf, MAP, manyCalls } from "../../../packages/trace-format/test/fixture";

const BOOT = "+main@0 +a@1000 +memcpy@1100 -memcpy@1200 -a@4000 +b@5000 -b@6000 -main@9000";
const ROUGH = "+main@1 +a@2 -main@3";

function proftool(
  line: string,
  files: Record<string, Uint8Array | string> = {},
  input?: Uint8Array,
) {
  const cwd = scratchFolder({ trace: dumpOf(BOOT), "System.map": MAP, ...files });
  const result = run(builtCommand("proftool"), line.split(" "), { cwd, ...(input && { input }) });
  return { ...result, cwd };
}

const statsOf = (flags: string, files?: Record<string, Uint8Array | string>) =>
  parseTraceStats(proftool(`stats -f json -t trace ${flags}`.trim(), files).stdout);

describe("dump-ftrace", () => {
  test.for([
    ["-m System.map -t trace -o out.dat dump-ftrace", /function: +memcpy/, 8],
    ["dump-ftrace --entries-only -ttrace -o out.dat", /function: +memcpy/, 4],
    ["-f funcgraph dump-ftrace -t trace -o out.dat --hide ^mem", /3000\.000 us \| +a\(\);/, 4],
  ] as const)("%s", ([line, wanted, count], context) => {
    needs(context, "trace-cmd");
    const { status, stderr, cwd } = proftool(line);
    expect([status, stderr]).toEqual([0, ""]);
    const report = runOk("trace-cmd", ["report", "out.dat"], { cwd }).stdout;
    expect(report).toMatch(wanted);
    expect(report.match(/u-boot-1/g)).toHaveLength(count);
  });

  test("gzip on stdin to stdout gives the bytes that files give", () => {
    const trace = dumpOf(manyCalls(100_000));
    const { cwd } = proftool("dump-ftrace -f funcgraph -t trace -o out", { trace });
    const piped = proftool("dump-ftrace -f funcgraph -t - -o -", {}, gzipSync(trace));
    expect(piped.stdoutBytes.equals(readFileSync(join(cwd, "out")))).toBe(true);
  });
});

describe("the shared flags", () => {
  test.each([
    ["", 4],
    ["--focus a", 2],
    ["--focus a --focus b", 3],
    ["--hide ^a$", 3],
    ["--drop ^a$", 2],
    ["--max-depth 1", 1],
    ["--min-time 1ms", 3],
    ["--from 4.5ms", 2],
    ["--to 1050us", 2],
    ["-c rules", 3],
  ])("'%s' leaves %i calls", (flags, calls) => {
    expect(statsOf(flags, { rules: "exclude-func ^mem\n" }).calls).toBe(calls);
  });

  test("the format, the text base and the depth limit can be given", () => {
    const files = {
      trace: dumpOf(ROUGH, { layout: "old32", byteOrder: "big" }),
      "System.map": `10 T stub\n${MAP}`,
    };
    expect(statsOf("--layout old32 --byte-order big --text-base 8000", files)).toMatchObject({
      format: { layout: "old32", byteOrder: "big" },
      textBase: "0x8000",
      depthLimit: 1,
    });
    expect(statsOf("--text-base 0x8000 --depth-limit none", files).depthLimit).toBeNull();
  });

  test("--merge-clones", () => {
    const files = { "System.map": MAP.replace(" b\n", " a.isra.0\n") };
    expect([statsOf("", files).functions, statsOf("--merge-clones", files).functions]).toEqual([
      4, 3,
    ]);
  });

  test.each([
    ["-v0", []],
    ["-v 2", ["trace-repaired"]],
    ["-v3", ["trace-info", "trace-info", "trace-repaired"]],
    ["-v4", ["trace-info", "trace-info", "trace-info", "trace-repaired"]],
  ])("%s prints %j, once for two passes", (flag, codes) => {
    const { stderr } = proftool(`dump-ftrace -t trace -o out ${flag}`, { trace: dumpOf(ROUGH) });
    expect(stderr.match(/(?<=\[)[\w-]+(?=\]$)/gm) ?? []).toEqual(codes);
  });
});

describe("a failure is one line, and leaves the old output", () => {
  const files = {
    out: "old",
    empty: "",
    rough: dumpOf(ROUGH),
    other: "0 T one\n50 T two\n",
    "folder/file": "",
  };
  test.each([
    ["-t missing", 1, /^missing: error: cannot read: no such file/],
    ["-t folder", 1, /^folder: error: cannot read: it is a folder/],
    ["-t empty", 1, /^empty: error: the file is empty/],
    ["-t -", 1, /^<stdin>: error: the file is empty/],
    ["-t System.map", 1, /not a U-Boot trace dump/],
    ["-t trace -m missing", 1, /^missing: error: cannot read/],
    ["-t trace -m trace", 1, /not a System.map/],
    ["-t trace -m other", 1, /^other: error: the map does not match the build/],
    ["-t trace -c missing", 1, /^missing: error: cannot read/],
    ["-t trace -c rough", 1, /^rough: error: this is not a config file/],
    ["-t trace --focus memcopy", 1, /did you mean memcpy\?/],
    ["-t trace --hide (", 1, /cannot use the pattern '\('/],
    ["-t trace --from 1s", 1, /no calls: the trace lasts 9.00 ms/],
    ["-t rough --werror -v0", 1, /error: repaired the trace/],
    ["-t trace --min-time 5", 2, /--min-time takes a time with a unit/],
    ["-t trace --from 2ms --to 1ms", 2, /--to must be later than --from/],
    ["-t trace --max-depth 0", 2, /whole number above 0/],
    ["-t trace --text-base xyz", 2, /hexadecimal/],
    ["-t trace -v loud", 2, /-v takes a number/],
    ["-t out", 2, /would overwrite the input/],
    ["-t - -m -", 2, /only one input/],
    ["-t trace -f funcgraph --entries-only", 2, /needs -f function/],
  ])("%s", (flags, code, message) => {
    const { status, stderr, cwd } = proftool(`dump-ftrace -o out ${flags}`, files);
    expect(stderr).toMatch(message);
    expect([status, stderr.split("\n").length]).toEqual([code, 2]);
    expect(readFileSync(join(cwd, "out"), "utf8")).toBe("old");
    expect(readdirSync(cwd).filter((name) => name.startsWith("."))).toEqual([]);
  });
});
