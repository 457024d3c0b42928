import { type Diagnostic, DiagnosticError } from "@ub/diagnostics";
import { checkCodes } from "./codes";
import { type Program, UsageError } from "./command";
import { withCompletion } from "./completion/command";
import { explainFileError } from "./file-error";
import { commandHelp, programHelp } from "./help";
import { writeOutputs } from "./output";
import { guardCommandLine, refuseOverwrite } from "./overwrite";
import { parseCommandLine } from "./parse";
import { createReporter, type ProgramReporter, writeStderr } from "./reporter";

/** Runs a program on this process's arguments: exit 0, 1 for bad input, 2 for bad usage. */
export async function runProgram(given: Program): Promise<void> {
  const program = withCompletion(given);
  const plain = { diagnostics: "text", werror: false, silence: [] } as const;
  let reporter: ProgramReporter = createReporter(program.name, plain);
  let problems: readonly Diagnostic[] = [];
  let failureCode = 1;
  try {
    const request = parseCommandLine(program, process.argv.slice(2));
    if (request.kind === "run") {
      failureCode = request.command.failureCode ?? 1;
      reporter = createReporter(program.name, request.flags);
      reporter.report(checkCodes(request.flags.silence));
      guardCommandLine(request.paths);
      // Writing checks this too, but only after all the work.
      const output: unknown = request.flags.output;
      if (typeof output === "string") refuseOverwrite([output]);
      await request.command.run({ ...request, reporter });
    } else if (request.kind === "version") {
      await writeOutputs({ path: "-", content: `${program.name} ${program.version}\n` });
    } else {
      const { command } = request;
      const content = command ? commandHelp(program, command) : programHelp(program);
      await writeOutputs({ path: "-", content });
    }
  } catch (error) {
    problems = explain(program, error);
    process.exitCode = error instanceof UsageError ? 2 : failureCode;
  }
  reporter.close(problems);
  // All is written by now. Left to itself, Node would wait for V8's compilers and free the heap.
  process.exit();
}

function explain(program: Program, thrown: unknown): readonly Diagnostic[] {
  const { path, syscall, message, stack } = thrown as NodeJS.ErrnoException;
  if (thrown instanceof UsageError) {
    return [{ code: "usage", severity: "error", message, fix: `see '${program.name} --help'` }];
  }
  const error = explainFileError(thrown, syscall === "write" ? "write" : "read", path);
  if (error instanceof DiagnosticError) return error.diagnostics;
  if (process.env.UB_DEBUG) writeStderr(`${stack}\n`);
  const fix = `this is a fault in ${program.name}: report it with the input, and the output under UB_DEBUG=1`;
  return [{ code: "internal-error", severity: "error", message: String(thrown), fix }];
}
