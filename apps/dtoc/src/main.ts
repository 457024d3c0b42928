#!/usr/bin/env node
import { pickFlags, runProgram } from "@ub/cli";
import { description, version } from "../package.json";
import { check } from "./check";
import { explain } from "./explain";
import { modelFlags } from "./flags";
import { generateCommands } from "./generate";
import { model } from "./model";
import { scan } from "./scan";

void runProgram({
  name: "dtoc",
  version,
  summary: description,
  commands: [...generateCommands, check, explain, model, scan],
  groups: {
    "Trimming a whole tree": pickFlags(
      modelFlags,
      "filter",
      "tags",
      "remove-prop",
      "include-disabled",
    ),
    "Shaping the structs": pickFlags(
      modelFlags,
      "types",
      "bindings",
      "all-structs",
      "compat-defines",
    ),
    "Finding the drivers": pickFlags(modelFlags, "index", "no-cache"),
    "Reading devicetree source": pickFlags(modelFlags, "include", "define", "cpp"),
    "For U-Boot's scripts": pickFlags(modelFlags, "build-dir", "processes"),
  },
});
