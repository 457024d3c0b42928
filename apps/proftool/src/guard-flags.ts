import type { GrowthLimit } from "@ub/call-tree";
import { type FlagValues, UsageError } from "@ub/cli";
import { parseDuration } from "@ub/trace-format";

/** The flags that make a comparison fail. */
export const guardFlags = {
  "fail-above": { value: "TIME|N%", help: "Exit with 1 if the time grew by more than this" },
  "allow-incomplete": { help: "Let --fail-above judge a run that seems incomplete" },
} as const;

export function growthLimit(flags: FlagValues<typeof guardFlags>): GrowthLimit | undefined {
  const text = flags["fail-above"];
  if (text === undefined) {
    if (flags["allow-incomplete"]) throw new UsageError("--allow-incomplete needs --fail-above");
    return undefined;
  }
  if (/^(\d+\.?\d*|\.\d+) ?%$/.test(text)) return { percent: Number.parseFloat(text) };
  const us = parseDuration(text);
  if (us !== undefined) return { us };
  throw new UsageError(
    `--fail-above takes a time or a percentage, such as 2ms or 5%, not '${text}'`,
  );
}
