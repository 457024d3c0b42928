import { spawn } from "node:child_process";
import { setTimeout } from "node:timers/promises";
import { type Link, REMOTE_ADVICE } from "./link";
import { allProcesses, attempt, lineageOf } from "./processes";

const KEPT_ERROR_LENGTH = 1000;
const EXIT_MS = 1000;

/** The stdin and stdout of a shell command, such as ssh or a lab's client. */
export function openProgram(command: string): Link {
  const child = spawn(command, { shell: true });
  let said = "";
  child.stderr.on("data", (chunk) => {
    said = `${said}${chunk}`.slice(-KEPT_ERROR_LENGTH);
  });
  child.stdin.on("error", () => {});
  const ended = new Promise<string>((done) => {
    child.on("error", ({ message }) => done(`the command did not start (${message})`));
    child.on("close", (status, signal) =>
      done(`the command ended with ${signal ?? `status ${status}`}`),
    );
  });
  const endsSoon = () => Promise.race([ended, setTimeout(EXIT_MS, undefined, { ref: false })]);
  return {
    name: command.trim().split(/\s/, 1)[0]!,
    input: child.stdout,
    write: (bytes) => child.stdin.write(bytes),
    async close() {
      // A shell passes no signal on. In a group of its own, ssh could not ask for a password.
      const isRunning = child.exitCode === null && child.signalCode === null;
      const family = isRunning
        ? allProcesses().filter((pid) => lineageOf(pid).includes(child.pid!))
        : [];
      const end = (signal: NodeJS.Signals) => {
        child.kill(signal);
        for (const pid of family) attempt(() => process.kill(pid, signal));
      };
      child.stdin.end();
      end("SIGTERM");
      if ((await endsSoon()) === undefined) end("SIGKILL");
      for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
    },
    advice: {
      ...REMOTE_ADVICE,
      silent:
        "check that the board is on, and that the command passes each key on at once, as 'ssh -tt' does",
    },
    async explainEnd() {
      const end = (await endsSoon()) ?? "the command closed its output";
      const last = said.trim().split("\n").at(-1);
      return last ? `${end}: ${last}` : end;
    },
  };
}
