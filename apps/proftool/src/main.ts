#!/usr/bin/env node
import { runProgram } from "@ub/cli";
import { version } from "../package.json";
import { analysisCommands } from "./commands/analysis";
import { dumpFtrace } from "./commands/dump-ftrace";
import { stats } from "./commands/stats";

void runProgram({
  name: "proftool",
  version,
  summary: "Turn a U-Boot function trace into ftrace files, flame graphs and reports",
  commands: [dumpFtrace, ...analysisCommands, stats],
});
