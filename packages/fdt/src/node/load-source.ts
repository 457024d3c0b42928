import { type Diagnostic, DiagnosticError, fail } from "@ub/diagnostics";
import { MAX_SOURCE_LENGTH, tooMuchSource } from "../limits";
import { originOf } from "../origin";
import { compileSource } from "../source/compile";
import { needsPreprocessor } from "../source/directives";
import { decodeSource } from "../source/text";
import type { LoadedTree, LoadTreeOptions } from "./options";
import { restoreLines } from "./original-lines";
import { readRegularFile } from "./read-file";

/** Text has none of these, and nearly every binary file has one near its start. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is being looked for
const CONTROL_CHARACTER = /[\x00-\x08\x0e-\x19]/;
/** A comment or a directive. Source may have a stray control character, which is reported at its line. */
const START_OF_SOURCE = /^\s*(?:\/[/*]|\/(?:dts-v1|include)\/|#[ \t]*\w+\s|$)/;
/** A file that is larger, and does not start as source does, is refused unread. */
const LARGE_FILE = 1 << 20;
const SNIFFED_BYTES = 512;

/** Compiles the bytes of a source file, with the preprocessor and the files that it needs. */
export async function loadSource(bytes: Uint8Array, options: LoadTreeOptions): Promise<LoadedTree> {
  const { file, includeDirs, symbols, defines = [] } = options;
  const original = decodeInput(bytes, file);
  const files = new Set<string>();
  const readFile = (path: string) => {
    const content = readRegularFile(path);
    if (content) files.add(path);
    return content;
  };

  const warnings: Diagnostic[] = [];
  const restore = (found: readonly Diagnostic[]) =>
    restoreLines([...warnings, ...found], { file, text: original });
  try {
    let text = original;
    if (defines.length > 0 || needsPreprocessor(original)) {
      const { preprocess } = await import("./preprocess");
      const output = preprocess(original, options);
      text = output.text;
      warnings.push(...output.diagnostics);
      for (const path of output.files) files.add(path);
    }
    const { tree, diagnostics } = compileSource(text, { file, includeDirs, readFile, symbols });
    return { tree, diagnostics: restore(diagnostics), files: [...files] };
  } catch (error) {
    throw error instanceof DiagnosticError
      ? new DiagnosticError(restore(error.diagnostics))
      : error;
  }
}

function decodeInput(bytes: Uint8Array, file: string | undefined): string {
  const place = originOf(file);
  const start = decodeSource(bytes.subarray(0, SNIFFED_BYTES));
  if (
    !START_OF_SOURCE.test(start) &&
    (CONTROL_CHARACTER.test(start) || bytes.length > LARGE_FILE)
  ) {
    fail({
      code: "not-a-devicetree",
      place,
      message: "this is not a devicetree blob, which starts with d0 0d fe ed, and is not source",
      fix: "give a .dtb or .dts file",
    });
  }
  if (bytes.length > MAX_SOURCE_LENGTH) tooMuchSource(place);
  return decodeSource(bytes);
}
