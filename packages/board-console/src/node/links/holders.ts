// Opening a serial port succeeds however many programs read it already, so they are looked for.
import { readFileSync, realpathSync } from "node:fs";
import { basename } from "node:path";
import { allProcesses, attempt, filesOpenIn, lineageOf, nameOf } from "./processes";

/** Names a process that has a device open. One above ours may hold it on our behalf. */
export function findHolder(path: string): string | undefined {
  const device = attempt(() => realpathSync(path));
  if (device === undefined || !/^\/dev\/(tty.|pts\/)/.test(device)) return undefined;
  const [ours, owner] = [lineageOf(process.pid), lockOwner(device)];
  const pid = allProcesses().find(
    (one) => !ours.includes(one) && (one === owner || reads(one, device)),
  );
  return pid === undefined ? undefined : `${nameOf(pid) ?? "a program"} (process ${pid})`;
}

/** The lock of minicom, cu and ser2net shows even if they are another user's. */
function lockOwner(device: string): number {
  const text = attempt(() => readFileSync(`/var/lock/LCK..${basename(device)}`, "latin1"));
  return Number.parseInt(text ?? "", 10);
}

function reads(pid: number, device: string): boolean {
  const files = filesOpenIn(pid);
  // Whatever made a pseudo-terminal, such as socat, holds both its ends.
  const isMaker = device.startsWith("/dev/pts/") && files.some((file) => file.endsWith("/ptmx"));
  return files.includes(device) && !isMaker;
}
