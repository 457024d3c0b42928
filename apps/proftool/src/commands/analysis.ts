import type { Command } from "@ub/cli";
import { diff } from "./diff";
import { dumpFlamegraph } from "./dump-flamegraph";
import { exportTrace } from "./export";
import { flamegraph } from "./flamegraph";
import { replay } from "./replay";
import { report } from "./report";
import { view } from "./view";

export const analysisCommands: readonly Command[] = [
  dumpFlamegraph,
  report,
  flamegraph,
  view,
  replay,
  diff,
  exportTrace,
];
