#!/usr/bin/env node
import { runProgram } from "@ub/cli";
import { description, version } from "../package.json";
import { check } from "./check";
import { explain } from "./explain";
import { generateCommands } from "./generate";
import { model } from "./model";
import { scan } from "./scan";

void runProgram({
  name: "dtoc",
  version,
  summary: description,
  commands: [...generateCommands, check, explain, model, scan],
});
