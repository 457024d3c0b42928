import type { Diagnostic, Place } from "@ub/diagnostics";

/** `file:line:column: severity: message`, as GCC and Clang print it. */
const MESSAGE = /^(.+?):(\d+):(?:(\d+):)? (?:fatal )?(error|warning): (.*)$/gm;
const MAX_MESSAGES = 50;

/** Turns what the C preprocessor printed into diagnostics. A failure gives at least one error. */
export function parsePreprocessorMessages(
  stderr: string,
  status: number | null,
  file: string,
): Diagnostic[] {
  const found = Array.from(stderr.matchAll(MESSAGE), (match) => {
    const [, file, line, column, severity, message] = match;
    const place = { file: file!, line: Number(line), ...(column && { column: Number(column) }) };
    return severity === "error" ? explainError(message!, place) : warning(message!, place);
  }).slice(-MAX_MESSAGES);
  if (status === 0 || found.some(({ severity }) => severity === "error")) return found;
  const reason = stderr.trim().split("\n")[0] || "it gave no reason";
  return [...found, explainError(`the C preprocessor failed: ${reason}`, { file })];
}

function explainError(message: string, place: Place): Diagnostic {
  const missing = /^(.*): No such file or directory$|^'(.*)' file not found$/.exec(message);
  if (missing && place.line !== undefined) {
    return {
      code: "include-not-found",
      severity: "error",
      place,
      message: `cannot find the file '${missing[1] ?? missing[2]}'`,
      fix: "check the name, or add its folder with -I",
    };
  }
  if (message.startsWith("#include nested")) {
    const fix = "remove the include that leads back, or guard the file with #ifndef";
    return {
      code: "include-cycle",
      severity: "error",
      place,
      message: "a file includes itself",
      fix,
    };
  }
  const fix = "correct the source, or the flags for the preprocessor";
  return { code: "preprocessor-error", severity: "error", place, message, fix };
}

function warning(message: string, place: Place): Diagnostic {
  const fix = "check the directive or macro on this line";
  return { code: "preprocessor-warning", severity: "warning", place, message, fix };
}
