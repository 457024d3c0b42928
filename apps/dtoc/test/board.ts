import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import {
  builtCommand,
  projectRoot,
  type RunOptions,
  run,
  scratchFolder,
  writeFiles,
} from "@ub/testing";

/** The flags that most runs share. */
export const SPL = ["--srctree", "u-boot", "-d", "board.dts", "-p", "spl"];

/** A copy of the example board, with the ways to run dtoc in it and to look at the result. */
export function copyBoard() {
  const folder = scratchFolder();
  cpSync(join(projectRoot, "examples/board"), folder, { recursive: true });
  const env = { XDG_CACHE_HOME: join(folder, "cache"), srctree: undefined };
  const path = (name: string) => join(folder, name);
  const read = (name: string) => readFileSync(path(name), "utf8");
  const write = (name: string, content: Uint8Array | string) =>
    writeFiles(folder, { [name]: content });
  return {
    path,
    read,
    write,
    run: (program: string, args: string[], options: RunOptions = {}) =>
      run(program, args, { cwd: folder, ...options, env: { ...env, ...options.env } }),
    dtoc: (...args: string[]) => run(builtCommand("dtoc"), args, { cwd: folder, env }),
    list: (name: string) => readdirSync(path(name)).sort(),
    edit(name: string, from: string | RegExp, to: string) {
      const edited = read(name).replace(from, to);
      if (edited === read(name)) throw new Error(`${name} has no ${from}`);
      write(name, edited);
    },
  };
}
