// What Linux's /proc tells of other processes. Elsewhere it tells nothing.
import { readdirSync, readFileSync, readlinkSync } from "node:fs";

export function allProcesses(): number[] {
  return (attempt(() => readdirSync("/proc")) ?? []).map(Number).filter((pid) => pid > 0);
}

/** A process and those above it. */
export function lineageOf(first: number): number[] {
  const pids: number[] = [];
  for (let pid = first; pid > 0 && !pids.includes(pid); ) {
    pids.push(pid);
    pid = Number(/^PPid:\s*(\d+)/m.exec(read(pid, "status") ?? "")?.[1]);
  }
  return pids;
}

export function nameOf(pid: number): string | undefined {
  return read(pid, "comm")?.trim();
}

export function filesOpenIn(pid: number): string[] {
  const folder = `/proc/${pid}/fd`;
  const descriptors = attempt(() => readdirSync(folder)) ?? [];
  return descriptors.flatMap((fd) => attempt(() => readlinkSync(`${folder}/${fd}`)) ?? []);
}

function read(pid: number, file: string): string | undefined {
  return attempt(() => readFileSync(`/proc/${pid}/${file}`, "utf8"));
}

export function attempt<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    // It has gone, is another user's, or is not on this system.
    return undefined;
  }
}
