import type { Command } from "@ub/cli";
import { dumpFlamegraph } from "./dump-flamegraph";

export const analysisCommands: readonly Command[] = [dumpFlamegraph];
