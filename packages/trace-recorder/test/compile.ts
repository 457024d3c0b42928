import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { needs, runOk } from "@ub/testing";
import { recorderPaths } from "@ub/trace-recorder/node";
import { afterAll, beforeEach } from "vitest";

export const SANITIZED = ["-O1", "-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"];

/** LeakSanitizer needs ptrace, which many containers forbid, and the recorder allocates nothing. */
export const SANITIZER_ENV = { ASAN_OPTIONS: "detect_leaks=0" };

export function fixture(name: string): string {
  return fileURLToPath(new URL(`programs/${name}`, import.meta.url));
}

/** Builds `output`, and returns its path. Any warning fails the test. */
export function compile(output: string, args: readonly string[], compiler = "gcc"): string {
  const common = ["-Wall", "-Wextra", "-Werror", `-I${recorderPaths.includeDirectory}`];
  runOk(compiler, [...common, ...args, "-o", output]);
  return output;
}

/** The path of a program that is built for the first test of a file, and kept for the others. */
export function sharedProgram(args: readonly string[]): string {
  const folder = mkdtempSync(join(tmpdir(), "ub-test-"));
  const program = join(folder, "program");
  let built = false;
  beforeEach((context) => {
    needs(context, "gcc");
    if (!built) compile(program, args);
    built = true;
  });
  afterAll(() => rmSync(folder, { recursive: true }));
  return program;
}
