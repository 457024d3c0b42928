#!/usr/bin/env node
import { pickFlags, runProgram } from "@ub/cli";
import { description, version } from "../package.json";
import { check } from "./check";
import { explain } from "./explain";
import { buildFlags } from "./flags";
import { size } from "./size";

void runProgram({
  name: "ubphase",
  version,
  summary: description,
  commands: [check, explain, size],
  groups: {
    "In place of what the build folder has": pickFlags(
      buildFlags,
      "srctree",
      "config",
      "dtb-file",
      "include",
    ),
    "Scanning the source": pickFlags(buildFlags, "no-cache"),
  },
});
