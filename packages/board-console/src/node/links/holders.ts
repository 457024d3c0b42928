// Opening a serial port succeeds however many programs read it already, so they are looked for.
import { readdirSync, readFileSync, readlinkSync, realpathSync } from "node:fs";
import { basename } from "node:path";

/** Names a process that has a device open, as far as its lock file or Linux's /proc tell. */
export function findHolder(path: string): string | undefined {
  const device = attempt(() => realpathSync(path));
  if (device === undefined || !/^\/dev\/(tty.|pts\/|cu\.)/.test(device)) return undefined;
  const ours = lineage();
  const pid = [lockOwner(device), ...openers(device)].find((one) => one && !ours.includes(one));
  if (pid === undefined) return undefined;
  const name = attempt(() => readFileSync(`/proc/${pid}/comm`, "utf8").trim());
  return name ? `${name} (process ${pid})` : `process ${pid}`;
}

/** The lock of minicom, cu and ser2net, which shows across users. */
function lockOwner(device: string): number | undefined {
  const text = attempt(() => readFileSync(`/var/lock/LCK..${basename(device)}`, "latin1"));
  const pid = Number.parseInt(text ?? "", 10);
  return pid > 0 && attempt(() => readdirSync(`/proc/${pid}`)) ? pid : undefined;
}

function openers(device: string): number[] {
  const pids = (attempt(() => readdirSync("/proc")) ?? []).map(Number).filter((pid) => pid > 0);
  return pids.filter((pid) => {
    const folder = `/proc/${pid}/fd`;
    const files = (attempt(() => readdirSync(folder)) ?? []).map((fd) =>
      attempt(() => readlinkSync(`${folder}/${fd}`)),
    );
    // Whatever made a pseudo-terminal, such as socat, holds both its ends.
    const isMaker = device.startsWith("/dev/pts/") && files.some((file) => file?.endsWith("/ptmx"));
    return files.includes(device) && !isMaker;
  });
}

/** This process and those above it, which may hold or lock the port on its behalf. */
function lineage(): number[] {
  const pids = [process.pid];
  for (let pid = process.ppid; pid > 0 && !pids.includes(pid); ) {
    pids.push(pid);
    const status = attempt(() => readFileSync(`/proc/${pid}/status`, "latin1")) ?? "";
    pid = Number(/^PPid:\s*(\d+)/m.exec(status)?.[1]);
  }
  return pids;
}

function attempt<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    // It has gone, is another user's, or is not on this system.
    return undefined;
  }
}
