#!/usr/bin/env node
import { runProgram } from "@ub/cli";
import { description, version } from "../package.json";
import { check } from "./check";
import { explain } from "./explain";
import { size } from "./size";

void runProgram({
  name: "ubphase",
  version,
  summary: description,
  commands: [check, explain, size],
});
