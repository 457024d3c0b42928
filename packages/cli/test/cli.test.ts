import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { needs, run, scratchFolder } from "@ub/testing";
import { buildSync } from "esbuild";
import { afterAll, describe, expect, test, vi } from "vitest";
import { defineCodes } from "../../../scripts/bundling/diagnostic-codes";

const home = fs.mkdtempSync(join(tmpdir(), "ub-cli-"));
const program = join(home, "sample.cjs");
const entryPoints = [fileURLToPath(new URL("sample-program.ts", import.meta.url))];
const tsconfig = fileURLToPath(new URL("../tsconfig.json", import.meta.url));
const define = defineCodes(["odd", "bad", "x", "unknown-code"]);
buildSync({ entryPoints, tsconfig, define, bundle: true, platform: "node", outfile: program });
fs.chmodSync(home, 0o755);
afterAll(() => fs.rmSync(home, { recursive: true }));

const sample = (line, options) =>
  run(process.execPath, [program, ...line.split(" ").filter(Boolean)], options);
const shell = (script, cwd) =>
  run("bash", ["-c", `sample() { "${process.execPath}" "${program}" "$@"; }; ${script}`], { cwd });
const read = (folder, name) => fs.readFileSync(join(folder, name), "utf8");

describe("the command line", () => {
  test.each(["echo -qf b --tag x --tag=y w", "--tag x -q -fb echo w --tag y"])("%s", (line) => {
    expect(JSON.parse(sample(line).stdout)).toMatchObject({
      name: "echo",
      format: "b",
      tag: ["x", "y"],
      quick: true,
      operands: ["w"],
    });
  });

  test("commands join with commas, and flags have defaults", () => {
    const parsed = JSON.parse(sample("echo,say").stdout);
    expect(parsed).toMatchObject({ name: "echo,say", format: "a", tag: [], quick: false });
  });

  test.each([
    ["", "give a command: echo, say, copy, stream"],
    ["ehco", "unknown command 'ehco' (did you mean echo?)"],
    ["echo,copy", "'copy' cannot be joined"],
    ["--quik echo", "sample has no flag --quik (did you mean --quick?)"],
    ["echo --constructor", "has no flag --constructor"],
    ["echo --warn", "echo has no flag --warn"],
    ["echo -f c", "-f is one of a, b, not 'c'"],
    ["echo --tag", "--tag needs a value"],
    ["echo --tag --quick", "--tag needs a value"],
    ["echo --quick=1", "--quick takes no value"],
    ["copy a --output=", "--output needs a path"],
    ["echo a b", "unexpected argument 'b'"],
    ["copy -o x", "copy needs IN"],
    ["stream", "stream needs --end never|late|refusal|bug"],
  ])("refuses '%s' with exit 2", (line, message) => {
    const { status, stdout, stderr } = sample(line);
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
    expect(stderr).toContain(message);
    expect(stderr.trimEnd()).not.toContain("\n");
  });

  test("--help and --version go to stdout", () => {
    expect(sample("--version").stdout).toBe("sample 1.2.3\n");
    expect(sample("-h").stdout).toMatch(/copy +Copy a file.*Examples:\n {2}sample echo -q/s);
    expect(sample("echo --help").stdout).toMatch(/-f, --format a\|b +A choice \(default: a\)/);
  });
});

describe("diagnostics", () => {
  const copy = (flags) => sample(`copy - -o - --warn ${flags}`, { input: "text" });

  test("a warning goes to stderr and the work goes on", () => {
    const stderr = "<stdin>: warning: odd [odd]\n";
    expect(copy("")).toMatchObject({ status: 0, stdout: "text", stderr });
  });

  test("--werror stops before any result", () => {
    const stderr = "<stdin>: error: odd [odd]\n";
    expect(copy("--werror")).toMatchObject({ status: 1, stdout: "", stderr });
  });

  test("--silence hides a warning, even from --werror, but never an error", () => {
    expect(copy("--werror --silence x,odd")).toMatchObject({ status: 0, stderr: "" });
    expect(sample("stream --end refusal --silence bad").stderr).toContain("it is bad");
  });

  test("--silence warns of a word that is no code", () => {
    expect(copy("--silence odd,,ood")).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^sample: warning: .*'ood'.*mean odd\? \[unknown-code\]\n$/),
    });
    expect(copy("--werror --silence odd,ood")).toMatchObject({ status: 1, stdout: "" });
    expect(copy("--silence odd,ood,unknown-code").stderr).toBe("");
  });

  test.each(["text", "json"])("direction marks do not reach stderr as %s", (form) => {
    const { stderr } = sample(`copy a\u202eb\u2066 -o - --diagnostics ${form}`);
    expect(stderr).toContain("a\\u202eb\\u2066");
  });

  test("--diagnostics json is one document", () => {
    expect(JSON.parse(copy("--diagnostics json").stderr)).toEqual({
      version: 1,
      diagnostics: [
        { code: "odd", severity: "warning", place: { file: "<stdin>" }, message: "odd" },
      ],
    });
  });

  test("a fault of the program shows no stack unless asked", () => {
    expect(sample("stream --end bug").stderr).toMatch(/^[^\n]*oops[^\n]*\[internal-error\]\n$/);
    expect(sample("stream --end bug", { env: { UB_DEBUG: "1" } }).stderr).toMatch(/\n +at /);
  });
});

describe("a terminal", () => {
  const onTerminal = (line, env) => {
    const command = `"${process.execPath}" "${program}" ${line}`;
    const options = { env: { TERM: "xterm", NO_COLOR: undefined, ...env } };
    return run("script", ["-qc", command, "/dev/null"], options).stdout;
  };

  test("gets colour, unless NO_COLOR is set", (context) => {
    needs(context, "script");
    expect(onTerminal("copy missing -o x")).toContain("\x1b[1;31merror");
    expect(onTerminal("copy missing -o x", { NO_COLOR: "1" })).toContain("missing: error:");
  });

  test("gets no direction mark in a result, as a pipe does", (context) => {
    needs(context, "script");
    expect(onTerminal("echo a\u202eb")).toContain("a\\u202eb");
    expect(sample("echo a\u202eb").stdout).toContain("a\u202eb");
  });

  test("gets a progress line from long work", (context) => {
    needs(context, "script");
    expect(onTerminal("stream --end late -o /dev/null")).toContain("sample: writing 50%");
  });
});

describe("input", () => {
  test.each([0, 4095, 4096, 4097, 1 << 20])("of %d bytes is whole, from a file or pipe", (size) => {
    const cwd = scratchFolder({ in: Uint8Array.from({ length: size }, (_, i) => i % 251) });
    const script = "sample copy in -o a && cat in | sample copy - -o b && cmp in a && cmp in b";
    expect(shell(script, cwd).status).toBe(0);
  });

  test.each([
    ["missing", "missing: error: cannot read: no such file or folder"],
    [".", ".: error: cannot read: it is a folder"],
    ["/dev/zero", "larger than the limit of 1 MiB"],
  ])("refuses %s", (path, message) => {
    const { status, stderr } = sample(`copy ${path} -o -`, { cwd: scratchFolder() });
    expect(status).toBe(1);
    expect(stderr).toContain(message);
  });
});

describe("an input is never overwritten", () => {
  test.each([
    "sample copy in -o ./in",
    "sample copy - -o in < in",
    "sample copy /dev/stdin -o in < in",
    "sample copy /dev/fd/3 -o in 3< in",
    "sample copy in -o /dev/fd/3 3>> in",
    "sample copy in -o - >> in",
    "sample copy - -o /dev/stdout < in >> in",
    "ln in hard; sample copy in -o hard",
    "ln -s in soft; sample copy soft -o in",
    "ln -s in soft; sample copy in -o other -o soft",
    "sample say --unread in --to in",
    "sample say --unread - --to in < in",
    "cp in default; sample say --to default",
  ])("%s", (script) => {
    const cwd = scratchFolder({ in: "mine" });
    const { status, stderr } = shell(script, cwd);
    expect([status, stderr]).toEqual([2, expect.stringContaining("would overwrite")]);
    expect(read(cwd, "in")).toBe("mine");
  });

  test.each([
    "sample copy in -o a -o ./a",
    "ln -s a b; sample copy in -o a -o b",
    "ln -s . here; sample copy in -o a -o here/a",
    "sample copy in -o a -o - > a",
    "sample copy in -o - -o /dev/stdout",
  ])("nor is another output: %s", (script) => {
    const { status, stderr } = shell(script, scratchFolder({ in: "mine" }));
    expect([status, stderr]).toEqual([2, expect.stringContaining("two outputs")]);
  });

  test.each([
    "sample copy in -o out < out",
    "sample copy in -o - > out",
    "sample copy in -o /dev/null -o /dev/null -o out",
  ])("but this is no clash: %s", (script) => {
    const cwd = scratchFolder({ in: "new", out: "old" });
    expect([shell(script, cwd).stderr, read(cwd, "out")]).toEqual(["", "new"]);
  });
});

describe("output", () => {
  const expectUntouched = (cwd) => {
    expect(read(cwd, "out")).toBe("old");
    expect(fs.readdirSync(cwd).filter((name) => name !== "in")).toEqual(["out"]);
  };

  test("a failure part-way leaves the old file", () => {
    const cwd = scratchFolder({ out: "old" });
    expect(sample("stream --end refusal -o out", { cwd }).status).toBe(1);
    expectUntouched(cwd);
  });

  test.each(["sample stream --end refusal", "ulimit -f 8; sample stream --end never"])(
    "writing in the background leaves the old file after: %s",
    (script) => {
      const cwd = scratchFolder({ out: "old" });
      const { status, stderr } = shell(`${script} --overlap -o out`, cwd);
      expect([status, stderr]).toEqual([
        1,
        expect.stringMatching(/it is bad|out: error: cannot write/),
      ]);
      expectUntouched(cwd);
    },
  );

  test("if one of several files cannot be written, none is", () => {
    const cwd = scratchFolder({ in: "new", out: "old" });
    expect(sample("copy in -o out -o no/out", { cwd }).stderr).toMatch(/^no\/out: .*cannot write/);
    expectUntouched(cwd);
  });

  test.for(["SIGINT", "SIGTERM", "SIGHUP"])("%s leaves the old file", async (signal) => {
    const cwd = scratchFolder({ out: "old" });
    const child = spawn(process.execPath, [program, "stream", "--end", "never", "-o", "out"], {
      cwd,
    });
    await vi.waitUntil(() => fs.readdirSync(cwd).length > 1, { timeout: 60_000, interval: 1 });
    child.kill(signal);
    expect(await once(child, "exit")).toEqual([null, signal]);
    expectUntouched(cwd);
  });

  test("running out of room leaves the old file", () => {
    const cwd = scratchFolder({ in: "x".repeat(100_000), out: "old" });
    const { status, stderr } = shell("ulimit -f 8; sample copy in -o out", cwd);
    expect(status).toBe(1);
    expect(stderr).toContain("out: error: cannot write");
    expectUntouched(cwd);
  });

  test("a full disk is named", (context) => {
    needs(context, "/dev/full");
    expect(sample("copy - -o /dev/full", { input: "x" }).stderr).toContain("the disk is full");
  });

  test("a read-only folder is named", async () => {
    const cwd = scratchFolder({ in: "new", out: "old" });
    fs.chmodSync(cwd, 0o555);
    // Permissions do not bind root, so under root the program runs as nobody, from a copy of Node.
    const root = process.getuid() === 0;
    const node = root ? join(home, "node") : process.execPath;
    if (root) fs.copyFileSync(process.execPath, node);
    const user = root ? { uid: 65534, gid: 65534 } : {};
    const { status, stderr } = run(node, [program, "copy", "in", "-o", "new"], { cwd, ...user });
    fs.chmodSync(cwd, 0o755);
    expect(status).toBe(1);
    expect(stderr).toContain("new: error: cannot write: permission denied");
    expectUntouched(cwd);
  });

  test("a closed pipe ends the run quietly", () => {
    const result = shell("set -o pipefail; sample stream --end never | head -1");
    expect(result).toMatchObject({ status: 0, stdout: "line\n", stderr: "" });
  });

  test("a closed pipe costs no other output", () => {
    const cwd = scratchFolder({ in: "line\n".repeat(100_000) });
    const result = shell("set -o pipefail; sample copy in -o a -o - -o b | head -1", cwd);
    expect(result).toMatchObject({ status: 0, stdout: "line\n", stderr: "" });
    expect(["a", "b"].map((name) => read(cwd, name).length)).toEqual([500_000, 500_000]);
  });

  test("the next run removes what a killed run left, but not what a live one writes", async () => {
    const cwd = scratchFolder({ in: "old", out: "old" });
    const child = spawn(process.execPath, [program, "stream", "--end", "never", "-o", "out"], {
      cwd,
    });
    try {
      await vi.waitUntil(() => fs.readdirSync(cwd).length > 2, { timeout: 60_000, interval: 1 });
      sample("copy in -o out", { cwd });
      expect(fs.readdirSync(cwd)).toHaveLength(3);
    } finally {
      child.kill("SIGKILL");
    }
    await once(child, "exit");
    sample("copy in -o out", { cwd });
    expectUntouched(cwd);
  });

  test("links and pipes are written through", () => {
    const cwd = scratchFolder({ in: "new", "far/old": "old" });
    const script = `ln -s far/old a; ln -s far/absent b; mkfifo c
      cat c > piped & sample copy in -o a -o b -o c; wait; test -L a -a -L b -a -p c`;
    expect(shell(script, cwd).status).toBe(0);
    expect(["far/old", "far/absent", "piped"].map((name) => read(cwd, name))).toEqual(
      Array(3).fill("new"),
    );
  });

  test("an unchanged file keeps its timestamp, and a replaced one its mode", () => {
    const cwd = scratchFolder({ in: "new", same: "new", other: "old" });
    fs.utimesSync(join(cwd, "same"), 1000, 1000);
    fs.chmodSync(join(cwd, "other"), 0o600);
    sample("copy in -o same -o other", { cwd });
    expect(fs.statSync(join(cwd, "same")).mtimeMs).toBe(1_000_000);
    expect(fs.statSync(join(cwd, "other")).mode & 0o777).toBe(0o600);
    expect(read(cwd, "other")).toBe("new");
  });
});
