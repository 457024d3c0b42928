import { lstatSync, readdirSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";

const DAY_MS = 24 * 60 * 60 * 1000;

/** A new name beside a file, to write it under. It holds the number of this process. */
export function temporaryPath(target: string): string {
  const unique = `${process.pid}-${Math.random().toString(36).slice(2, 8)}`;
  return join(dirname(target), `${prefixOf(target)}${unique}.tmp`);
}

/** Removes what runs that were killed while they wrote this file have left. Throws as `fs` does. */
export function removeLeftovers(target: string): void {
  const prefix = prefixOf(target);
  for (const name of readdirSync(dirname(target))) {
    const pid = name.startsWith(prefix) && /^(\d+)-\w{1,6}\.tmp$/.exec(name.slice(prefix.length));
    if (!pid) continue;
    const path = join(dirname(target), name);
    // Numbers come round again: in a container, every run may have the same one.
    if (!isAnotherProcess(Number(pid[1])) || Date.now() - lstatSync(path).mtimeMs > DAY_MS) {
      rmSync(path, { force: true });
    }
  }
}

function prefixOf(target: string): string {
  return `.${basename(target).slice(0, 50)}.`;
}

function isAnotherProcess(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}
