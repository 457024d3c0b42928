#!/usr/bin/env node
import { runProgram } from "@ub/cli";
import { description, version } from "../package.json";
import { capture } from "./commands/capture";
import { diff } from "./commands/diff";
import { dumpFlamegraph } from "./commands/dump-flamegraph";
import { dumpFtrace } from "./commands/dump-ftrace";
import { exportTrace } from "./commands/export";
import { flamegraph } from "./commands/flamegraph";
import { replay } from "./commands/replay";
import { report } from "./commands/report";
import { stages } from "./commands/stages";
import { stats } from "./commands/stats";
import { summary } from "./commands/summary";
import { view } from "./commands/view";

void runProgram({
  name: "proftool",
  version,
  summary: description,
  commands: [
    dumpFtrace,
    dumpFlamegraph,
    summary,
    report,
    flamegraph,
    view,
    replay,
    diff,
    exportTrace,
    stats,
    stages,
    capture,
  ],
});
