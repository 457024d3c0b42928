import { type SpawnSyncReturns, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { type Diagnostic, fail, failOnErrors, type Place } from "@ub/diagnostics";
import { MAX_EXPANDED_LENGTH, tooMuchExpansion } from "../limits";
import { decodeSource, encodeSource, isWideText, unescapeName } from "../source/text";
import { type Copy, copyIncludes } from "./include-copies";
import type { LoadTreeOptions } from "./options";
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
  const { file = UNNAMED, includeDirs = [] } = options;
  const folders = [dirname(file), ...includeDirs];
  const input = { name: "preprocessor-input", path: file, text: source };
  let output = runOn([input], folders, options);
  // A file in a wide encoding never passes without a complaint, so a clean run costs no search.
  const copies = output.diagnostics.length > 0 && copyIncludes(input, folders);
  if (copies) output = runOn(copies, folders, options);
  if (output.diagnostics.length > 0) output.opened.forEach(refuseWideText);
  failOnErrors(output.diagnostics);
  return output;
}

/** Preprocesses the first copy. `opened` is those of its files that were not read from a copy. */
function runOn(
  copies: readonly Copy[],
  folders: readonly string[],
  { file = UNNAMED, defines = [], cpp }: LoadTreeOptions,
): Preprocessed & { readonly opened: readonly string[] } {
  const result = withCopies(copies, (first) =>
    runFirstFound(cpp || process.env.CPP, { file }, [
      ...FLAGS,
      STOP_AT_FIRST_ERROR,
      ...folders.flatMap((folder) => ["-I", folder]),
      ...["__ASSEMBLY__", ...defines].flatMap((macro) => ["-D", macro]),
      first,
    ]),
  );
  if (result.error) explainAbort(result.error, { file });

  const text = decodeSource(result.stdout);
  const markers = Array.from(text.matchAll(FILE_ENTERED), (match) => unescapeName(match[1]!));
  const entered = [...new Set(markers)];
  const originals = new Map(copies.map(({ name, path }) => [name, path]));
  return {
    text,
    diagnostics: parsePreprocessorMessages(result.stderr.toString(), result.status, file),
    files: entered.map((path) => originals.get(basename(path)) ?? path),
    opened: entered.filter((path) => !originals.has(basename(path))),
  };
}

/**
 * The source may have come from a pipe or from UTF-16, so the preprocessor reads a copy. That lies
 * deep in empty folders, so that no stray file can answer an `#include "../soc.dtsi"`.
 */
function withCopies<T>(copies: readonly Copy[], use: (first: string) => T): T {
  const top = inTemporaryFolder(() => mkdtempSync(join(tmpdir(), "ub-fdt-")));
  try {
    const folder = join(top, "_/".repeat(COPY_DEPTH));
    inTemporaryFolder(() => {
      mkdirSync(folder, { recursive: true });
      for (const { name, path, text } of copies) {
        const quoted = path.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n");
        writeFileSync(join(folder, name), encodeSource(`#line 1 "${quoted}"\n${text}\n`));
      }
    });
    return use(join(folder, copies[0]!.name));
  } finally {
    rmSync(top, { recursive: true, force: true });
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
      maxBuffer: MAX_EXPANDED_LENGTH,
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
  if (code === "ENOBUFS") tooMuchExpansion(place);
  const cause = code === "ETIMEDOUT" ? `it ran for more than ${TIME_LIMIT_SECONDS} s` : message;
  fail({
    code: "preprocessor-error",
    place,
    message: `the C preprocessor did not finish: ${cause}`,
    fix: "check the command, and look for macros that grow without bound",
  });
}

/** A file that a macro names has no copy, and the preprocessor only complains of its NUL bytes. */
function refuseWideText(file: string): void {
  if (!isWideText(readRegularFile(file) ?? new Uint8Array())) return;
  fail({
    code: "preprocessor-error",
    place: { file },
    message: "a file in UTF-16 or UTF-32 cannot be included through a macro",
    fix: "save it as UTF-8, or write its name in the #include",
  });
}
