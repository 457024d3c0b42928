import { execFile } from "node:child_process";
import { resolve } from "node:path";
import { fail } from "@ub/diagnostics";
import { booleanOption, checkOptions, refuseArgument } from "@ub/text";
import { pathArgument } from "@ub/text/node";
import type { SourceFrame } from "../sources";

/** Options of {@link loadSourceLines}. */
export interface LoadSourceLinesOptions {
  /**
   * The program to run. By default the first that reads the file of `${CROSS_COMPILE}addr2line`,
   * `addr2line` and `llvm-addr2line`.
   */
  readonly addr2line?: string | URL | undefined;
  /** For inlined code, also give each place that it was inlined into. */
  readonly inlines?: boolean | undefined;
}

const MAX_OUTPUT_BYTES = 400 << 20;

/**
 * Asks the toolchain's `addr2line` where each address of an ELF file comes from. An address gets
 * its frames, the innermost first, or none if the file does not say. The result is `undefined` if
 * no `addr2line` was named and none that reads the file is installed.
 */
export async function loadSourceLines(
  elf: string | URL,
  addresses: Iterable<bigint | number>,
  options: LoadSourceLinesOptions = {},
): Promise<SourceFrame[][] | undefined> {
  const file = pathArgument("elf", elf);
  const input = addressesArgument(addresses);
  checkOptions(options);
  const inlines = booleanOption("inlines", options.inlines);
  const named = options.addr2line ? pathArgument("addr2line", options.addr2line) : undefined;
  const flags = ["-a", ...(inlines ? ["-i"] : []), "-e", resolve(file)];
  const usual = [`${process.env.CROSS_COMPILE ?? ""}addr2line`, "addr2line", "llvm-addr2line"];

  for (const program of named ? [named] : new Set(usual)) {
    const { output, problem } = await run(program, flags, input.join(""));
    const frames = parseOutput(output);
    if (problem === undefined && frames.length === input.length) return frames;
    if (!named) continue;
    fail({
      code: "addr2line-failed",
      place: { file },
      message: `${program} gave no source lines: ${problem ?? "its output is not addr2line's"}`,
      fix: "name the addr2line of the toolchain that built this file",
    });
  }
  return undefined;
}

function addressesArgument(addresses: Iterable<bigint | number>): string[] {
  if (typeof addresses !== "object" || addresses === null || !(Symbol.iterator in addresses)) {
    refuseArgument("addresses", "a list of addresses", addresses);
  }
  return Array.from(addresses, (address, i) => {
    const isWhole = typeof address === "bigint" || Number.isSafeInteger(address);
    if (!isWhole || address < 0) refuseArgument(`addresses[${i}]`, "an address", address);
    return `0x${address.toString(16)}\n`;
  });
}

function run(program: string, flags: readonly string[], input: string) {
  return new Promise<{ output: string; problem?: string }>((done) => {
    const options = { maxBuffer: MAX_OUTPUT_BYTES, env: { ...process.env, LC_ALL: "C" } };
    const child = execFile(program, flags, options, (error, output, errors) => {
      if (!error) return done({ output });
      const said = error.code === "ENOENT" ? "no such program" : errors.trim().split("\n")[0];
      done({ output, problem: said || `it failed with ${error.code ?? error.signal}` });
    });
    // A program that gives up closes its input early, and is reported above.
    child.stdin?.on("error", () => {}).end(input);
  });
}

/** Each address is echoed on a line, and followed by one `file:line` for each frame. */
function parseOutput(output: string): SourceFrame[][] {
  const frames: SourceFrame[][] = [];
  for (const text of output.split(/\r?\n/)) {
    if (/^0x[\da-f]+$/.test(text)) {
      frames.push([]);
      continue;
    }
    const [, file, line] = /^(.+):(\d+|\?)(?: \(discriminator \d+\))?$/.exec(text) ?? [];
    // With no debugging information there is at most the bare name from the symbol table.
    if (!file || file === "??" || (!Number(line) && !/[/\\]/.test(file))) continue;
    frames.at(-1)?.push({ file, line: Number(line) || 0 });
  }
  return frames;
}
