#!/usr/bin/env node
import { runProgram } from "@ub/cli";
import { description, version } from "../package.json";
import { compile } from "./compile";
import { decompile } from "./decompile";
import { filter } from "./filter";

void runProgram({
  name: "ubfdt",
  version,
  summary: description,
  commands: [compile, decompile, filter],
});
