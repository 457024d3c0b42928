#!/usr/bin/env node
import { pickFlags, runProgram } from "@ub/cli";
import { description, version } from "../package.json";
import { captureFlags } from "./capture-flags";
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
import { guardFlags } from "./guard-flags";
import { filterFlags, readingFlags } from "./trace-flags";

void runProgram({
  name: "proftool",
  version,
  summary: description,
  commands: [
    capture,
    summary,
    report,
    flamegraph,
    view,
    diff,
    stages,
    replay,
    stats,
    exportTrace,
    dumpFtrace,
    dumpFlamegraph,
  ],
  groups: {
    "What to fetch, and how": pickFlags(
      captureFlags,
      "address",
      "size",
      "ram",
      "no-zip",
      "tftp-dir",
      "tftp-server",
    ),
    "Failing a build": guardFlags,
    "Choosing calls": filterFlags,
    "Stages and overhead": pickFlags(readingFlags, "stages", "log", "overhead"),
    "Reading the trace": readingFlags,
  },
});
