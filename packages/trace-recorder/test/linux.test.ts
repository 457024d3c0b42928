import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildCallTree, buildReport } from "@ub/call-tree";
import { needs, run, runOk, scratchFolder } from "@ub/testing";
import { buildTraceStats } from "@ub/trace-format";
import { buildCompilerFlags } from "@ub/trace-recorder";
import { recorderPaths } from "@ub/trace-recorder/node";
import { expect, test } from "vitest";
import { callCounts, everyCall, nameOnly, openTrace, outline, readCalls } from "./calls";
import { compile, fixture, SANITIZED, SANITIZER_ENV, sharedProgram } from "./compile";

const sources = (name: string) => ["-pthread", fixture(name), recorderPaths.hostSource];
const program = sharedProgram([...SANITIZED, ...buildCompilerFlags(), ...sources("linux.c")]);
const PLAIN = "before main { leaf leaf } after";

function trace(how: string, settings: Record<string, string> = {}, executable = program) {
  const cwd = scratchFolder({ "elsewhere/.keep": "" });
  const result = run(executable, [how], { cwd, env: { ...SANITIZER_ENV, ...settings } });
  const open = (file = "ub.trace") => openTrace(readFileSync(join(cwd, file)), executable);
  return {
    ...result,
    cwd,
    open,
    names: (file?: string) => outline(readCalls(open(file)), nameOnly),
  };
}

test.for([
  ["constructors and destructors are traced", "", PLAIN],
  ["other threads are ignored", "thread", "before main { leaf in_thread leaf } after"],
  ["another thread's exit() writes the dump", "thread-exit", "before main { leaf in_thread }"],
  ["a child does not replace the dump", "fork", "before main { leaf in_child leaf } after"],
  ["the dump goes where the program started", "chdir", PLAIN],
])("%s", ([, how, names]) => {
  const traced = trace(how!);
  expect(traced).toMatchObject({ status: 0, stderr: "" });
  expect(traced.names()).toBe(names);
});

test("exit() keeps its status and writes the dump", () => {
  const traced = trace("exit");
  expect(traced.status).toBe(3);
  expect(traced.names()).toBe("before main { leaf leave { after } }");
});

test("the clock is in microseconds", () => {
  const started = performance.now();
  const calls = everyCall(readCalls(trace("nap").open()));
  const wholeRunUs = (performance.now() - started) * 1000;
  const { startUs, endUs } = calls.find(({ name }) => name === "nap")!;
  expect(endUs - startUs).toBeGreaterThanOrEqual(20_000);
  expect(endUs).toBeLessThan(wholeRunUs);
});

test("deep recursion is recorded whole", () => {
  const { functions } = buildReport(buildCallTree(trace("deep").open()));
  expect(functions.find(({ name }) => name === "descend")).toMatchObject({ calls: 1001 });
});

test.for(["-no-pie", "-static", "-Wl,-z,noseparate-code", "-flto", "-std=c99"])(
  "a program built with %s is traced",
  (flag) => {
    const args = [flag, "-O2", "-D_DEFAULT_SOURCE", ...buildCompilerFlags(), ...sources("linux.c")];
    const traced = trace("", {}, compile(join(scratchFolder(), "program"), args));
    const opened = traced.open();
    expect(traced.names()).toBe(PLAIN);
    expect(opened.textBase).toBe(opened.symbols.addresses[0]);
  },
);

test.for(["g++ -O2", "g++ -O2 -static", "clang++ -O0", "clang++ -O2"])(
  "a C++ exception ends the calls that it leaves, with %s",
  (command, context) => {
    const [compiler, ...flags] = command.split(" ");
    needs(context, compiler!);
    const files = ["-pthread", fixture("exceptions.cc"), "-x", "c", recorderPaths.hostSource];
    const args = [...flags, ...buildCompilerFlags(), ...files];
    const traced = trace("", {}, compile(join(scratchFolder(), "program"), args, compiler));
    expect(traced.names()).toBe(
      "main { middle { thrower } recover again { middle { thrower } leaf } " +
        "nested { nested { nested { thrower } } recover } leaf }",
    );
  },
);

test("a program with no _init, whose code segment starts at 0, is traced", () => {
  const flags = ["-D_init=no_such_symbol", "-pie", "-Wl,-z,noseparate-code"];
  const args = [...flags, ...buildCompilerFlags(), ...sources("linux.c")];
  expect(trace("", {}, compile(join(scratchFolder(), "program"), args)).names()).toBe(PLAIN);
});

test("the environment sets the file, the depth limit and the counts", () => {
  const settings = { UB_TRACE_FILE: "my run", UB_TRACE_DEPTH: "1", UB_TRACE_COUNTS: "1" };
  const traced = trace("", settings);
  expect(traced.names("my run")).toBe("before main after");
  expect(callCounts(traced.open("my run"))).toEqual({ before: 1, main: 1, leaf: 2, after: 1 });
});

test("UB_TRACE_PACKED packs the same calls, with the counts", () => {
  const traced = trace("", { UB_TRACE_PACKED: "1", UB_TRACE_COUNTS: "1" });
  expect(traced.open().dump.packed).toMatchObject({ content: "calls", ring: false });
  expect(traced.names()).toBe(PLAIN);
  expect(callCounts(traced.open())).toEqual({ before: 1, main: 1, leaf: 2, after: 1 });
});

test("a ring is written when a program that hangs is killed, and shows where it was", () => {
  const cwd = scratchFolder({
    "hang.c": `
      #include <signal.h>
      static int polls;
      static void give_up(void) { raise(SIGTERM); }
      static int is_ready(void) { if (++polls == 50000) give_up(); return 0; }
      static void wait_ready(void) { while (!is_ready()); }
      int main(void) { wait_ready(); }`,
  });
  const args = [...buildCompilerFlags(), join(cwd, "hang.c"), recorderPaths.hostSource];
  const hang = compile(join(cwd, "hang"), args);
  const env = { UB_TRACE_RING: "1", UB_TRACE_CALLS: "200" };
  expect(run("sh", ["-c", `${hang}; echo $?`], { cwd, env }).stdout).toBe("143\n");
  const { stats } = buildTraceStats(openTrace(readFileSync(join(cwd, "ub.trace")), hang));
  expect(stats.coverage).toMatchObject({
    endsIn: ["give_up", "is_ready", "wait_ready", "main"],
    packed: { blocks: 4, lacksStart: true },
  });
});

test("the three files of the plain recorder work without the others", () => {
  const files = ["ub_trace.h", "ub_trace.c", "ub_trace_host.c"];
  const read = (name: string) => readFileSync(join(recorderPaths.includeDirectory, name));
  const cwd = scratchFolder(Object.fromEntries(files.map((name) => [name, read(name)])));
  const flags = ["-Wall", "-Wextra", "-Werror", "-I.", "-pthread", ...buildCompilerFlags()];
  runOk("gcc", [...flags, fixture("linux.c"), "ub_trace_host.c"], { cwd });
  expect(trace("", {}, join(cwd, "a.out")).names()).toBe(PLAIN);
  for (const name of ["UB_TRACE_PACKED", "UB_TRACE_SAMPLE_HZ"]) {
    const { status, stderr } = trace("", { [name]: "1" }, join(cwd, "a.out"));
    expect([status, stderr]).toEqual([1, expect.stringContaining("all the recorder's files")]);
  }
});

test("sampling says when it saw nothing", () => {
  const { status, stderr } = trace("nap", { UB_TRACE_SAMPLE_HZ: "1" });
  expect([status, stderr]).toEqual([0, expect.stringContaining("no sample was taken")]);
});

test("a full buffer gives a warning with the size that is enough", () => {
  const short = trace("", { UB_TRACE_CALLS: "3" });
  expect(short.names()).toBe("before main { leaf }");
  expect(short.stderr).toMatch(/warning: .* last 2 calls are missing; set UB_TRACE_CALLS=5 /);
  expect(trace("", { UB_TRACE_CALLS: "5" }).stderr).toBe("");
});

test.for([
  ["UB_TRACE_CALLS", "10M"],
  ["UB_TRACE_CALLS", "-1"],
  ["UB_TRACE_CALLS", "99999999999999999999999"],
  ["UB_TRACE_DEPTH", "65537"],
  ["UB_TRACE_COUNTS", "yes"],
  ["UB_TRACE_PACKED", "2"],
  ["UB_TRACE_RING", "on"],
  ["UB_TRACE_SAMPLE_HZ", "1k"],
])("%s=%s is refused before the program runs", ([name, value]) => {
  const { status, stderr, cwd } = trace("exit", { [name!]: value! });
  expect(status).toBe(2);
  expect(stderr).toContain(`error: ${name} is "${value}"; give a whole number from 0 to`);
  expect(existsSync(join(cwd, "ub.trace"))).toBe(false);
});

test.for([
  ["missing/ub.trace", "No such file or directory"],
  ["/dev/full", "No space left on device"],
])("a dump that cannot go to %s is reported", ([file, cause]) => {
  const { status, stderr, cwd } = trace("", { UB_TRACE_FILE: file! });
  expect(stderr).toContain(`${file}: ${cause}; set UB_TRACE_FILE`);
  expect(status).toBe(0);
  expect(readdirSync(cwd)).toEqual(["elsewhere"]);
});

test("a program that was not instrumented is told so", () => {
  const plain = compile(join(scratchFolder(), "program"), sources("linux.c"));
  expect(trace("", {}, plain).stderr).toContain("build with -finstrument-functions");
});

test("signals that land anywhere leave the trace balanced, and each is accounted for", () => {
  const cwd = scratchFolder();
  const args = ["-O2", ...buildCompilerFlags(), ...sources("interrupted.c")];
  const interrupted = compile(join(cwd, "program"), args);
  const { loops, ticks, reentered } = JSON.parse(runOk(interrupted, [], { cwd }).stdout);
  const opened = openTrace(readFileSync(join(cwd, "ub.trace")), interrupted);
  const counted = { main: 0, branch: 0, leaf: 0, tick: 0 } as Record<string, number>;
  for (const { name } of everyCall(readCalls(opened))) counted[name]!++;
  expect(reentered).toBeGreaterThan(0);
  expect(counted).toEqual({ main: 1, branch: loops, leaf: loops, tick: ticks - reentered });
});
