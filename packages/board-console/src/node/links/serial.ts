import { spawnSync } from "node:child_process";
import { closeSync, constants, fstatSync, openSync } from "node:fs";
import { resolve } from "node:path";
import { isatty, ReadStream } from "node:tty";
import { findHolder } from "./holders";
import { type Link, refuseBusy, refuseLink } from "./link";

/** 8N1 with no flow control. Without `-hupcl`, closing would drop DTR, which resets some boards. */
const SETTINGS = "raw -echo -iexten cs8 -parenb -cstopb -crtscts clocal cread -hupcl".split(" ");

const CAUSES: Readonly<Record<string, readonly [cause: string, fix: string]>> = {
  ENOENT: ["there is no such device", "check the cable, and look in /dev/serial/by-id"],
  EACCES: ["permission denied", "join the group that owns the device, often dialout or uucp"],
};

/** Node cannot set a baud rate, so the system's `stty` does. */
export function openSerial(path: string, baud: number): Link {
  const holder = findHolder(path);
  if (holder) refuseBusy(path, `${holder} has it open`);
  const fd = openDevice(path);
  const device = fstatSync(fd).rdev;
  try {
    if (!isatty(fd))
      refuseLink(path, "it is not a serial device", "name one, such as /dev/ttyUSB0");
    configure(path, baud);
  } catch (error) {
    closeSync(fd);
    throw error;
  }
  const stream = new ReadStream(fd);
  const closed = new Promise((done) => stream.on("error", () => {}).on("close", done));
  return {
    name: path,
    input: stream,
    write: (bytes) => stream.write(bytes),
    async close() {
      stream.destroy();
      await closed;
      closeIfStillOpen(fd, device);
    },
    advice: {
      silent: "check that the board is on, the port and its wiring, and the baud rate",
      noisy: `give the board's baud rate with --baud, in place of ${baud}`,
    },
  };
}

function openDevice(path: string): number {
  try {
    return openSync(path, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);
  } catch (error) {
    const { code = "" } = error as NodeJS.ErrnoException;
    if (code === "EBUSY") refuseBusy(path, "another program has it for itself");
    const [cause, fix] = CAUSES[code] ?? [`it cannot be opened (${code})`, "check the device"];
    return refuseLink(path, cause, fix);
  }
}

function configure(path: string, baud: number): void {
  const flag = process.platform === "linux" ? "-F" : "-f";
  const args = [flag, resolve(path), String(baud), ...SETTINGS];
  const { error, status, stderr } = spawnSync("stty", args, { encoding: "utf8", timeout: 10_000 });
  if (status === 0) return;
  const cause = error ? `stty did not run (${error.message})` : stderr.split("\n", 1)[0];
  const fix = "check the baud rate, or reach the port through a command such as socat";
  refuseLink(path, `the port cannot be set to ${baud} baud: ${cause}`, fix);
}

/** libuv opens a terminal a second time where it can, and then closes only that descriptor. */
function closeIfStillOpen(fd: number, device: number): void {
  try {
    if (fstatSync(fd).rdev === device) closeSync(fd);
  } catch {
    // It was the stream's own.
  }
}
