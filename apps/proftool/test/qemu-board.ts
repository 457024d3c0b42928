import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { join } from "node:path";
import { needs, noisyLine } from "@ub/testing";
import { onTestFinished, type TestContext, vi } from "vitest";

const U_BOOT = "/usr/lib/u-boot/qemu_arm64/u-boot.bin";
const HOST = "127.0.0.1";

/** Debian's U-Boot on QEMU's arm64 board, behind a relay. It is switched on by its first client. */
export interface QemuBoard {
  /** The relay's loopback port, for `--tcp`. */
  readonly tcp: string;
  /** All that the board has said, before any damage. */
  said(): string;
  /** Makes a pseudo-terminal in the folder that leads to the relay, for `--serial`. */
  openPty(): Promise<string>;
  /** Presses the reset button. */
  reset(): void;
}

export interface QemuBoardOptions {
  /** A file in the folder, and the address in RAM where it is loaded. */
  readonly load?: readonly [file: string, address: string];
  /** The relay drops or damages about one in so many bytes from the board, and more to it. */
  readonly damageEvery?: number;
  readonly onOutput?: (board: QemuBoard) => void;
}

export async function startBoard(
  context: Pick<TestContext, "skip">,
  cwd: string,
  { load, damageEvery, onOutput }: QemuBoardOptions = {},
): Promise<QemuBoard> {
  needs(context, "qemu-system-aarch64", U_BOOT, "socat");
  const machine = `-M virt -cpu cortex-a57 -m 256 -nodefaults -nic none -display none -S -bios ${U_BOOT}`;
  const loader = load ? ["-device", `loader,file=${load[0]},addr=0x${load[1]},force-raw=on`] : [];
  const channels = "-serial stdio -chardev socket,id=monitor,fd=3 -mon monitor";
  const qemu = spawn("qemu-system-aarch64", [...`${machine} ${channels}`.split(" "), ...loader], {
    cwd,
    stdio: ["pipe", "pipe", "ignore", "pipe"],
  });
  const monitor = (qemu.stdio[3] as Socket).on("error", () => {}).resume();
  qemu.stdin!.on("error", () => {});
  onTestFinished(() => void qemu.kill("SIGKILL"));

  const line = (seed: number, every: number) => noisyLine(seed, every * (damageEvery ?? Infinity));
  const [toBoard, fromBoard] = [line(1, 1 / 10), line(2, 1)];
  let client: Socket | undefined;
  let said = "";
  let isOn = false;
  const server = createServer({ noDelay: true }, (socket) => {
    client = socket.on("error", () => {});
    socket.on("data", (keys) => {
      if (!isOn) monitor.write("cont\n");
      isOn = true;
      qemu.stdin!.write(toBoard(keys));
    });
  });
  await once(server.listen(0, HOST), "listening");
  onTestFinished(() => void server.close());

  const tcp = `${HOST}:${(server.address() as AddressInfo).port}`;
  const board: QemuBoard = {
    tcp,
    said: () => said,
    reset: () => monitor.write("system_reset\n"),
    async openPty() {
      const path = join(cwd, "tty");
      const socat = spawn("socat", [`pty,raw,echo=0,link=${path}`, `tcp:${tcp},nodelay`]);
      onTestFinished(() => void socat.kill());
      await vi.waitUntil(() => existsSync(path), 60_000);
      return path;
    },
  };
  qemu.stdout!.on("data", (bytes: Buffer) => {
    said += bytes.toString("latin1");
    client?.write(fromBoard(bytes));
    onOutput?.(board);
  });
  return board;
}
