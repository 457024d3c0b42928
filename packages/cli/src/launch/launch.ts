import { Script } from "node:vm";
import { loadEntry, saveEntry } from "./cache-folder";

/** What the build knows of a command: see scripts/bundling/cached-start.ts. */
export interface Bundle {
  readonly name: string;
  /** A hash of the code. */
  readonly id: string;
  /** A function expression that takes `require` and `__filename`. */
  readonly code: string;
}

/** An entry is written at most this many times, however a command is used. */
const MAX_TRAITS = 48;

/**
 * Runs a command's code with V8's bytecode from earlier runs, which saves parsing and compiling it.
 * V8 compiles a function when it is first called, so the bytecode is saved when the run ends, and
 * again after a run of a new kind.
 */
export function launch({ name, id, code }: Bundle): void {
  const args = process.argv.slice(2);
  const key = [name, subcommandOf(args), id, process.version, process.arch].join("-");
  const isOn = !process.env.UB_NO_CODE_CACHE;
  const entry = isOn ? loadEntry(key) : undefined;
  const script = new Script(code, { filename: __filename, cachedData: entry?.bytecode });
  // The flag promises that nothing is kept.
  if (isOn && !args.includes("--no-cache")) {
    process.on("exit", (status) => {
      const known = entry && !script.cachedDataRejected ? entry.traits : [];
      const traits = [...new Set([...known, `exit ${status}`, ...args.map(traitOf)])];
      if (traits.length === known.length || known.length >= MAX_TRAITS) return;
      saveEntry(key, traits, () => script.createCachedData());
    });
  }
  script.runInThisContext()(require, __filename);
}

/** Each subcommand has an entry, as a small one loads sooner. A wrong guess only shares one. */
function subcommandOf(args: readonly string[]): string {
  const isBare = (word: string, i: number) =>
    /^[a-z][a-z,-]{0,30}$/.test(word) && !args[i - 1]?.startsWith("-");
  return args.find(isBare) ?? "";
}

/** The part of a word that may choose the code that runs: a flag, a file's ending or a choice. */
function traitOf(word: string): string {
  return /^--[a-z-]{1,30}|^-\w|\.[a-z]{1,8}$|^[a-z]{1,12}$/.exec(word)?.[0] ?? "";
}
