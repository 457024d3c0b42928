#!/usr/bin/env node
import { runProgram } from "@ub/cli";
import { description, version } from "../package.json";
import { apply } from "./apply";
import { compile } from "./compile";
import { decompile } from "./decompile";
import { diff } from "./diff";
import { filter } from "./filter";
import { get } from "./get";
import { inputFlags } from "./input";
import { paddingFlags } from "./padding";
import { set } from "./set";

void runProgram({
  name: "ubfdt",
  version,
  summary: description,
  commands: [compile, decompile, get, set, apply, diff, filter],
  groups: { "Free space": paddingFlags, "Reading source": inputFlags },
});
