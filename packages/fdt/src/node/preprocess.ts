import { type SpawnSyncReturns, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { type Diagnostic, DiagnosticError, fail, type Place } from "@ub/diagnostics";
import { MAX_SOURCE_LENGTH, tooMuchSource } from "../limits";
import { decodeSource, encodeSource, isWideText, unescapeName } from "../source/text";
import type { LoadTreeOptions } from "./load";
import { parsePreprocessorMessages } from "./preprocessor-messages";
import { readRegularFile } from "./read-file";

export interface Preprocessed {
  readonly text: string;
  readonly diagnostics: readonly Diagnostic[];
  readonly files: readonly string[];
}

const USUAL_COMMANDS = ["cpp", "gcc", "clang", "cc"];
/** As Linux and U-Boot run it. In assembler mode, `#address-cells` is not taken for a directive. */
const FLAGS = ["-E", "-nostdinc", "-undef", "-D__DTS__", "-x", "assembler-with-cpp"];
/** Without this, a file that includes itself twice would be expanded 2^200 times. */
const STOP_AT_FIRST_ERROR = "-Wfatal-errors";
const TIME_LIMIT_SECONDS = 60;
/** The flag 1 of a line marker means that a file is entered. */
const FILE_ENTERED = /^# \d+ "([^<].*)" 1\b/gm;
const COPY_DEPTH = 16;
const UNNAMED = "<source>";

/** Runs the C preprocessor on the text of a source file. */
export function preprocess(source: string, options: LoadTreeOptions): Preprocessed {
  const { file = UNNAMED, includeDirs = [], defines = [] } = options;
  const result = withCopy(source, file, (copy) =>
    runFirstFound(options.cpp || process.env.CPP, { file }, [
      ...FLAGS,
      STOP_AT_FIRST_ERROR,
      ...[dirname(file), ...includeDirs].flatMap((folder) => ["-I", folder]),
      ...["__ASSEMBLY__", ...defines].flatMap((macro) => ["-D", macro]),
      copy,
    ]),
  );
  if (result.error) explainAbort(result.error, { file });

  const text = decodeSource(result.stdout);
  const entered = Array.from(text.matchAll(FILE_ENTERED), (match) => unescapeName(match[1]!));
  const files = [...new Set(entered)];
  const diagnostics = parsePreprocessorMessages(result.stderr.toString(), result.status, file);
  if (diagnostics.length > 0) files.forEach(refuseWideText);
  if (result.status !== 0) throw new DiagnosticError(diagnostics);
  return { text, diagnostics, files };
}

/**
 * The source may have come from a pipe or from UTF-16, so the preprocessor reads a copy. That lies
 * deep in empty folders, so that no stray file can answer an `#include "../soc.dtsi"`.
 */
function withCopy<T>(source: string, file: string, use: (copy: string) => T): T {
  const name = file.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n");
  const folder = inTemporaryFolder(() => mkdtempSync(join(tmpdir(), "ub-fdt-")));
  try {
    const copy = join(folder, "_/".repeat(COPY_DEPTH), "preprocessor-input");
    inTemporaryFolder(() => {
      mkdirSync(dirname(copy), { recursive: true });
      writeFileSync(copy, encodeSource(`#line 1 "${name}"\n${source}\n`));
    });
    return use(copy);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function inTemporaryFolder<T>(write: () => T): T {
  try {
    return write();
  } catch (error) {
    fail({
      code: "cannot-write",
      place: { file: tmpdir() },
      message: `cannot write the preprocessor's input: ${(error as Error).message}`,
      fix: "set TMPDIR to a folder that can be written to",
    });
  }
}

function runFirstFound(
  chosen: string | undefined,
  place: Place,
  args: readonly string[],
): SpawnSyncReturns<Buffer> {
  const commands = chosen?.trim() ? [chosen] : USUAL_COMMANDS;
  for (const command of commands) {
    const [program, ...words] = existsSync(command) ? [command] : command.trim().split(/\s+/);
    const result = spawnSync(program!, [...words, ...args], {
      env: { ...process.env, LC_ALL: "C" },
      stdio: ["ignore", "pipe", "pipe"],
      maxBuffer: MAX_SOURCE_LENGTH,
      timeout: 1000 * TIME_LIMIT_SECONDS,
    });
    if ((result.error as NodeJS.ErrnoException | undefined)?.code !== "ENOENT") return result;
  }
  return fail({
    code: "needs-preprocessor",
    place,
    message: `this source needs a C preprocessor, and none was found (tried ${commands.join(", ")})`,
    fix: "install gcc or clang, or name one with --cpp",
  });
}

function explainAbort({ code, message }: NodeJS.ErrnoException, place: Place): never {
  if (code === "ENOBUFS") tooMuchSource(place);
  const cause = code === "ETIMEDOUT" ? `it ran for more than ${TIME_LIMIT_SECONDS} s` : message;
  fail({
    code: "preprocessor-error",
    place,
    message: `the C preprocessor did not finish: ${cause}`,
    fix: "check the command, and look for macros that grow without bound",
  });
}

/** The preprocessor reads included files itself, and only complains of their NUL bytes. */
function refuseWideText(file: string): void {
  if (!isWideText(readRegularFile(file) ?? new Uint8Array())) return;
  fail({
    code: "preprocessor-error",
    place: { file },
    message: "the C preprocessor cannot #include a file in UTF-16 or UTF-32",
    fix: "save it as UTF-8",
  });
}
