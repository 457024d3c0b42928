import { type Diagnostic, failOnErrors, formatDiagnostic } from "@ub/diagnostics";
import { escapeControls, escapeDirections } from "@ub/text";
import { splitCodes } from "./codes";
import { isTerminal, STDERR, writeFully } from "./descriptor";

/** A command's only way to stderr. */
export interface Reporter {
  /** Prints warnings and notes. Throws if one is an error, so call it before writing results. */
  report(diagnostics: readonly Diagnostic[]): void;
  /** Shows a progress line on a terminal, once the command has run for a second. */
  progress(activity: string, fraction?: number): void;
}

export interface ProgramReporter extends Reporter {
  /** Prints the problems that ended the run, if any, and all that was held back. */
  close(diagnostics: readonly Diagnostic[]): void;
}

interface ReportingFlags {
  readonly diagnostics: "text" | "json";
  readonly werror: boolean;
  readonly silence: readonly string[];
}

const PROGRESS_DELAY_SECONDS = 1;
const PROGRESS_INTERVAL_SECONDS = 0.1;
const CLEAR_LINE = "\r\x1b[K";

export function createReporter(program: string, flags: ReportingFlags): ProgramReporter {
  const json = flags.diagnostics === "json";
  const silenced = splitCodes(flags.silence);
  const held: Diagnostic[] = [];
  let nextProgress = PROGRESS_DELAY_SECONDS;
  let progressShown = false;

  const select = (diagnostics: readonly Diagnostic[]) =>
    diagnostics
      .filter(({ code, severity }) => severity === "error" || !silenced.has(code))
      .map(
        (d): Diagnostic =>
          flags.werror && d.severity === "warning" ? { ...d, severity: "error" } : d,
      );

  function print(diagnostics: readonly Diagnostic[]): void {
    if (progressShown) writeStderr(CLEAR_LINE);
    progressShown = false;
    for (const diagnostic of diagnostics) {
      if (json) {
        held.push(diagnostic);
      } else {
        const color = !process.env.NO_COLOR && onTerminal();
        const prefix = diagnostic.place?.file === undefined ? `${program}: ` : "";
        writeStderr(`${prefix}${formatDiagnostic(diagnostic, { color })}\n`);
      }
    }
  }

  return {
    report(diagnostics) {
      const selected = select(diagnostics);
      failOnErrors(selected);
      print(selected);
    },
    progress(activity, fraction) {
      if (process.uptime() < nextProgress) return;
      nextProgress = process.uptime() + PROGRESS_INTERVAL_SECONDS;
      if (json || !onTerminal()) return;
      const share = fraction === undefined ? "" : ` ${Math.floor(fraction * 100)}%`;
      // The cursor goes back to the start, so that results on the same terminal overwrite the line.
      writeStderr(`${CLEAR_LINE}${program}: ${escapeControls(activity)}${share}\r`);
      progressShown = true;
    },
    close(diagnostics) {
      print(select(diagnostics));
      if (json) writeStderr(`${JSON.stringify({ version: 1, diagnostics: held }, null, 2)}\n`);
    },
  };
}

export function writeStderr(text: string): void {
  try {
    writeFully(STDERR, escapeDirections(text));
  } catch {
    // With stderr closed or full there is nowhere left to complain; the exit code still tells.
  }
}

function onTerminal(): boolean {
  return process.env.TERM !== "dumb" && isTerminal(STDERR);
}
