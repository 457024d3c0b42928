import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { TestContext } from "vitest";

/** The top of the checkout. */
export const projectRoot: string = fileURLToPath(new URL("../../..", import.meta.url));

export interface RunOptions {
  readonly cwd?: string;
  readonly uid?: number;
  readonly gid?: number;
  readonly input?: Uint8Array | string;
  /** Added to this process's environment; `undefined` unsets a variable. */
  readonly env?: Readonly<Record<string, string | undefined>>;
}

export interface RunResult {
  readonly status: number | null;
  readonly stdout: string;
  readonly stdoutBytes: Buffer;
  readonly stderr: string;
}

/** Finds a program on `PATH`, or a file by its absolute path. */
export function findProgram(name: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return folders.map((folder) => resolve(folder, name)).find((path) => existsSync(path));
}

/** Skips a test, saying why, if an outside program is missing. With `UB_NO_SKIP` set it fails. */
export function needs(context: Pick<TestContext, "skip">, ...programs: string[]): void {
  const missing = programs.filter((name) => findProgram(name) === undefined);
  if (missing.length === 0) return;
  const reason = `needs ${missing.join(", ")}`;
  if (process.env.UB_NO_SKIP) throw new Error(`This test ${reason}, and UB_NO_SKIP is set`);
  context.skip(reason);
}

/** Runs a program to its end, whatever its exit code. */
export function run(program: string, args: readonly string[], options: RunOptions = {}): RunResult {
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, ...options.env };
  const done = spawnSync(program, args, { ...options, env, maxBuffer: 1 << 29, timeout: 600_000 });
  if (done.error && done.status === null) throw done.error;
  const { status, stdout, stderr } = done;
  return { status, stdout: stdout.toString(), stdoutBytes: stdout, stderr: stderr.toString() };
}

/** Runs a program that must succeed. */
export function runOk(program: string, args: readonly string[], options?: RunOptions): RunResult {
  const result = run(program, args, options);
  if (result.status === 0) return result;
  const output = `${result.stderr}${result.stdout.slice(-4000)}`;
  throw new Error(`${program} ${args.join(" ")} exited with ${result.status}:\n${output}`);
}

/** The path of one of this project's built commands. */
export function builtCommand(name: "dtoc" | "proftool" | "ubfdt" | "ubphase"): string {
  return join(projectRoot, "apps", name, "dist", `${name}.cjs`);
}
