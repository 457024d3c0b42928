#!/usr/bin/env node
import { runProgram } from "@ub/cli";
import { description, version } from "../package.json";

void runProgram({ name: "ubphase", version, summary: description, commands: [] });
