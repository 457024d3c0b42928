import { readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { builtCommand, needs, projectRoot, runOk, scratchFolder } from "@ub/testing";
import { recorderPaths } from "@ub/trace-recorder/node";
import { expect, test } from "vitest";
import { openTrace, outline, readCalls } from "./calls";
import { compile } from "./compile";

function codeBlocks(language: string, name = "recorder"): string {
  const page = readFileSync(join(projectRoot, `docs/${name}.md`), "utf8");
  const blocks = page.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs"));
  return Array.from(blocks, ([, code]) => code).join("\n");
}

test("the manual's commands trace a Linux program", (context) => {
  needs(context, "gcc", "sh");
  const cwd = scratchFolder({
    "program.c": `
      static int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }
      int main(void) { return fibonacci(10) != 55; }`,
  });
  const commands = scratchFolder();
  symlinkSync(builtCommand("proftool"), join(commands, "proftool"));
  const PATH = `${commands}${delimiter}${process.env.PATH}`;
  const env = { PATH, RECORDER: recorderPaths.includeDirectory };
  const { stdout, stderr } = runOk("sh", ["-ec", codeBlocks("sh")], { cwd, env });
  expect(stderr).toBe("");
  expect(stdout.split("\n").find((line) => line.includes("fibonacci"))).toMatch(/\b177\b/);
});

test("the manual's port records a trace", (context) => {
  needs(context, "gcc");
  const folder = scratchFolder({
    "port.c": `
      #include <stdio.h>
      #include "ub_trace.h"
      #define __text_start _init
      #define __text_end etext
      #define uart_write(data, size) fwrite(data, 1, size, stdout)
      static unsigned long ticks;
      static UB_NOTRACE unsigned long timer_get_us(void) { return ticks; }
      ${codeBlocks("c")}
      static void work(void) { ticks += 5; }
      int main(void) { start_tracing(); work(); send_trace(); return copy_trace(NULL, 0) != 112; }`,
  });
  const args = ["-finstrument-functions", join(folder, "port.c"), recorderPaths.packedSource];
  const program = compile(join(folder, "port"), args);
  const trace = openTrace(runOk(program, []).stdoutBytes, program);
  expect(outline(readCalls(trace))).toBe("work 0-5 send_trace 5-5");
});

test("the manual's sampler starts", (context) => {
  needs(context, "gcc");
  const folder = scratchFolder({
    "port.c": `
      #define __text_start _init
      #define __text_end etext
      ${codeBlocks("c", "sampling")}
      char __stack_start[64];
      __asm__(".global __stack_end; .set __stack_end, __stack_start + 64");
      int main(void) { return !start_sampling(); }`,
  });
  const sources = [join(folder, "port.c"), recorderPaths.samplerSource];
  expect(runOk(compile(join(folder, "port"), sources), []).status).toBe(0);
});
