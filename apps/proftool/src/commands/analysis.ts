import type { Command } from "@ub/cli";

export const analysisCommands: readonly Command[] = [];
