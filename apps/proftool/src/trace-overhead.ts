import { existsSync } from "node:fs";
import { inputName, UsageError } from "@ub/cli";
import { calibrateOverhead, parseDuration, removeOverhead, type Trace } from "@ub/trace-format";
import { loadBootstage } from "./stage-input";

/** Takes the cost that `--overhead` names out of a trace's times. */
export async function lessOverhead(trace: Trace, text: string | undefined): Promise<Trace> {
  if (text === undefined) return trace;
  const recordUs = text === "auto" ? text : parseDuration(text);
  if (recordUs !== undefined) return removeOverhead(trace, recordUs);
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
