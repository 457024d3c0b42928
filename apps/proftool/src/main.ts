#!/usr/bin/env node
import { runProgram } from "@ub/cli";
import { version } from "../package.json";
import { analysisCommands } from "./commands/analysis";

void runProgram({
  name: "proftool",
  version,
  summary: "Turn a U-Boot function trace into ftrace files, flame graphs and reports",
  commands: [...analysisCommands],
});
