import { join } from "node:path";
import { needs, projectRoot, runOk, scratchFolder } from "@ub/testing";
import { type BuildCompilerFlagsOptions, buildCompilerFlags } from "@ub/trace-recorder";
import { recorderPaths } from "@ub/trace-recorder/node";
import { describe, expect, test } from "vitest";
import { openTrace, outline, readCalls, withCaller } from "./calls";
import { compile, fixture } from "./compile";

const ARM_GCC = "arm-none-eabi-gcc";

function compileRecorder(compiler: string, flags: string, source = recorderPaths.source): string {
  const align = compiler === "clang" ? "-Wcast-align" : "-Wcast-align=strict";
  const strict = `-std=c99 -pedantic -Wconversion -Wshadow ${align} -Wmissing-prototypes`;
  const args = [...`${strict} ${flags} -c`.split(" "), source];
  return compile(join(scratchFolder(), "ub_trace.o"), args, compiler);
}

describe("the recorder's object file", () => {
  // Without -ffreestanding the compiler is keenest to call memcpy. A Cortex-M0 cannot divide,
  // and RISC-V without M cannot multiply.
  test.for([
    ["gcc", "-fno-stack-protector -fno-pie"],
    [ARM_GCC, "-mthumb -mcpu=cortex-m0"],
    [ARM_GCC, "-marm -mcpu=arm926ej-s -mbig-endian -ffreestanding"],
    ["clang", "-fno-stack-protector -fno-pie"],
    ["clang", "--target=riscv32 -march=rv32ic"],
    ["clang", "--target=riscv64 -march=rv64i"],
    ["clang", "--target=thumbv6m-none-eabi -ffreestanding"],
  ])("needs no symbol from outside with %s %s", ([compiler, flags], context) => {
    needs(context, compiler!, "nm");
    for (const level of ["-O0", "-Os", "-O2", "-O3"]) {
      const object = compileRecorder(compiler!, `${flags} ${level}`);
      expect(runOk("nm", ["-u", object]).stdout, level).toBe("");
    }
    for (const level of ["-O0", "-Os", "-O2"]) {
      const both = `${flags} ${level} -include ub_sample.c`;
      const object = compileRecorder(compiler!, both, recorderPaths.packedSource);
      expect(runOk("nm", ["-u", object]).stdout, `packed, with the sampler, ${level}`).toBe("");
    }
  });

  test.for(["cortex-m3", "cortex-a7"])("is within 2 KiB of Thumb-2 for %s", (cpu, context) => {
    needs(context, ARM_GCC, "size");
    const object = compileRecorder(ARM_GCC, `-Os -mthumb -mcpu=${cpu} -finstrument-functions`);
    const [text, data, bss] = runOk("size", [object]).stdout.match(/\d+/g)!.map(Number);
    expect(text).toBeLessThanOrEqual(2048);
    expect({ data, bss }).toEqual({ data: 4, bss: 0 });
  });

  test.for([
    ["packedSource", 4096],
    ["samplerSource", 1536],
  ] as const)("of %s is within %i bytes of Thumb-2", ([source, most], context) => {
    needs(context, ARM_GCC, "size");
    const object = compileRecorder(ARM_GCC, "-Os -mthumb -mcpu=cortex-m3", recorderPaths[source]);
    const [text, data, bss] = runOk("size", [object]).stdout.match(/\d+/g)!.map(Number);
    expect(text).toBeLessThanOrEqual(most);
    expect({ data, bss }).toEqual({ data: 4, bss: 0 });
  });

  test("of the SPL's port needs only printf and the image's ends", (context) => {
    needs(context, "clang", "nm");
    const port = join(projectRoot, "examples/sifive-spl/spl_trace.c");
    const object = compileRecorder(
      "clang",
      "--target=riscv64 -march=rv64imac -Os -finstrument-functions",
      port,
    );
    expect(runOk("nm", ["-uj", object]).stdout).toBe(
      "__image_copy_end\n__image_copy_start\nprintf\n",
    );
  });
});

test.for([
  "gcc -O0",
  "gcc -O2 -no-pie",
  "gcc -O3 -fPIE -pie",
  "gcc -Os -ffunction-sections -Wl,--gc-sections",
  "gcc -O2 -flto",
  "gcc -O2 -fsanitize=undefined -fno-sanitize-recover=all",
  "gcc -O2 -DUB_TRACE_MULTIPLIES=0",
  "clang -O0",
  "clang -O2",
])("the calls, times and callers are the source's with %s", (command, context) => {
  const [compiler, ...flags] = command.split(" ");
  needs(context, compiler!);
  const sources = [fixture("optimized.c"), recorderPaths.source];
  const args = [...flags, ...buildCompilerFlags(), ...sources];
  const program = compile(join(scratchFolder(), "program"), args, compiler);
  const calls = readCalls(openTrace(runOk(program, []).stdoutBytes, program));
  expect(outline(calls)).toBe(
    "work 0-336 { factorial 0-6 { factorial 3-6 { factorial 5-6 } } " +
      "attempt 6-336 { give_up 6-306 { panic 206-306 } container 306-336 { inlined 306-316 } } }",
  );
  expect(outline(calls[0]!.children[1]!.children, withCaller)).toBe(
    "give_up<attempt { panic<give_up } container<attempt { inlined<container }",
  );
});

test.for<[BuildCompilerFlagsOptions, string]>([
  [{}, "one two three"],
  [{ excludeFunctions: ["one", "thr"] }, "two"],
  [{ excludeFiles: ["a,b/"] }, "one two"],
  [{ excludeFunctions: ["two"], excludeFiles: ["absent", "inline.h"] }, "one"],
  [{ excludeFunctions: [""], excludeFiles: [] }, "one two three"],
])("the flags for %j instrument %s", ([options, instrumented], context) => {
  needs(context, "gcc");
  const cwd = scratchFolder({
    "main.c": 'void one(void) {}\nvoid two(void) {}\n#include "a,b/inline.h"\n',
    "a,b/inline.h": "void three(void) {}\n",
  });
  const args = [...buildCompilerFlags(options), "-S", "-o", "-", "main.c"];
  const bodies = runOk("gcc", args, { cwd }).stdout.split(/^(?=\w+:)/m);
  const hooked = bodies.filter((body) => body.includes("__cyg_profile_func_enter"));
  expect(hooked.map((body) => body.split(":")[0]).join(" ")).toBe(instrumented);
});

test("a name alone is a list of one, and anything else is refused by name", () => {
  expect(buildCompilerFlags({ excludeFiles: "lib/" as never })).toEqual(
    buildCompilerFlags({ excludeFiles: ["lib/"] }),
  );
  expect(() => buildCompilerFlags({ excludeFunctions: [1 as never] })).toThrow(
    "options.excludeFunctions[0] must be a string",
  );
  expect(() => buildCompilerFlags(["lib/"] as never)).toThrow("options must be an object");
});
