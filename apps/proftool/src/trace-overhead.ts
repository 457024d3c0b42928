import { existsSync } from "node:fs";
import { inputName, UsageError } from "@ub/cli";
import {
  calibrateOverhead,
  type Overhead,
  parseDuration,
  removeOverhead,
  type Trace,
} from "@ub/trace-format";
import { loadBootstage } from "./stage-input";

/** Takes the cost that `--overhead` names out of a trace's times. A `known` one saves finding it. */
export async function lessOverhead(
  trace: Trace,
  text: string | undefined,
  known: Overhead | undefined,
): Promise<Trace> {
  if (text === undefined) return trace;
  const cost = parseDuration(text) ?? known ?? (text === "auto" ? text : undefined);
  if (cost !== undefined) return removeOverhead(trace, cost);
  if (text !== "-" && !existsSync(text)) {
    throw new UsageError(
      `--overhead takes auto, a time with a unit such as 0.4us, or a file with an untraced boot's bootstage data; '${text}' is none of them`,
    );
  }
  const untraced = await loadBootstage(text);
  const overhead = calibrateOverhead(trace, untraced, { file: inputName(text) });
  const diagnostics = [...trace.diagnostics, ...untraced.diagnostics];
  return removeOverhead({ ...trace, diagnostics }, overhead);
}
