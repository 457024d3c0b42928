import { type Command, defineCommand } from "@ub/cli";
import { captureFlags } from "../capture-flags";

export const capture: Command = defineCommand({
  name: "capture",
  summary: "Get the trace off a live board, through its console",
  details: [
    "It stops autoboot, pauses the trace and fetches it, and saves the console as OUTPUT.log.",
    "Start it and then reset the board, or give --runs 1. After an interruption, run it again.",
  ].join("\n"),
  flags: captureFlags,
  examples: [
    "proftool capture --serial /dev/ttyUSB0 -o boot.trace",
    "proftool capture --tcp localhost:4000 --runs 5 -o boot.trace",
    "proftool capture --exec 'ssh -tt lab picocom -qb 115200 /dev/ttyUSB0' -o boot.trace",
    "proftool capture --serial /dev/ttyUSB0 --tftp-dir /srv/tftp -o boot.trace",
    "proftool capture --serial /dev/ttyUSB0 --address 84000000 --size 20000 -o spl.trace",
  ],
  async run({ flags, reporter }) {
    const { runCapture } = await import("../run-capture");
    await runCapture(flags, reporter);
  },
});
