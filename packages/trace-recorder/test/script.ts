import { runOk } from "@ub/testing";
import type { Trace } from "@ub/trace-format";
import { buildCompilerFlags } from "@ub/trace-recorder";
import { recorderPaths } from "@ub/trace-recorder/node";
import { openTrace } from "./calls";
import { fixture, SANITIZED, SANITIZER_ENV, sharedProgram } from "./compile";

export interface Played {
  readonly dump: Uint8Array;
  readonly trace: () => Trace;
  /** What each `stats` printed. */
  readonly stats: Record<string, number>[];
  /** The requests that failed, such as `limit=99: INVALID`. */
  readonly failures: string[];
}

/** Returns a function that plays a script: see programs/scripted.c. */
export function scriptPlayer(packs = false): (script: string) => Played {
  const recorder = packs ? ["-DPACKS", recorderPaths.packedSource] : [recorderPaths.source];
  const sources = [fixture("scripted.c"), ...recorder];
  const flags = [...SANITIZED, "-no-pie", "-fno-toplevel-reorder", ...buildCompilerFlags()];
  const program = sharedProgram([...flags, ...sources]);
  return (script) => {
    const words = script.trim().split(/\s+/);
    const { stdoutBytes: dump, stderr } = runOk(program, words, { env: SANITIZER_ENV });
    const lines = stderr.split("\n").filter((line) => line !== "");
    return {
      dump,
      trace: () => openTrace(dump, program),
      stats: lines.filter((line) => line.startsWith("{")).map((line) => JSON.parse(line)),
      failures: lines.filter((line) => !line.startsWith("{")),
    };
  };
}
