import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fail } from "@ub/diagnostics";
import { cleanTerminalLine } from "@ub/text";
import { hex } from "../../u-boot";
import type { Region } from "../board/memory";
import type { Shell } from "../board/shell";
import { SIDE_EFFECTS, SIGNS } from "../board/u-boot";
import { keepingVariables } from "../board/variables";
import type { Plan } from "./options";

type Server = NonNullable<Plan["tftp"]>;

/** A server may still be writing when the board is done. */
const STORING_MS = 2000;

export function checkFolder({ folder }: Server): void {
  if (fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return;
  const fix = "name the folder in which your TFTP server stores what it is sent";
  fail({ code: "tftp-failed", place: { file: folder }, message: "there is no such folder", fix });
}

/** Has the board send some memory to the user's server, and takes it from that server's folder. */
export async function upload(shell: Shell, region: Region, tftp: Server): Promise<Uint8Array> {
  shell.settings.announce("sending with tftpput");
  const name = `proftool-${randomBytes(4).toString("hex")}`;
  const path = join(tftp.folder, name);
  const target = tftp.server === undefined ? name : `${tftp.server}:${name}`;
  const command = `tftpput ${hex(region.address)} ${hex(region.size)} ${target}`;
  // Many servers only write to a file that is there, and that anyone may write to.
  tolerate(() => {
    fs.writeFileSync(path, "", { flag: "wx" });
    fs.chmodSync(path, 0o666);
  });
  try {
    const reply = await keepingVariables(shell, SIDE_EFFECTS.tftpput, async () =>
      shell.log(command, await shell.run(command, { slow: true, fragile: true })),
    );
    const isThere = () => fs.statSync(path, { throwIfNoEntry: false })?.size === region.size;
    const deadline = performance.now() + (SIGNS.uploaded.test(reply) ? STORING_MS : 0);
    while (!isThere() && performance.now() < deadline) await setTimeout(20);
    return isThere() ? fs.readFileSync(path) : refuse(shell, reply, tftp);
  } finally {
    tolerate(() => fs.rmSync(path));
  }
}

function refuse(shell: Shell, reply: string, { folder }: Server): never {
  const said = reply.split("\n").map(cleanTerminalLine).slice(-2).join(" ").trim().slice(-120);
  const [message, fix] = SIGNS.unknownCommand.test(reply)
    ? ["this U-Boot has no 'tftpput'", "build it with CONFIG_CMD_TFTPPUT, or leave out --tftp-dir"]
    : SIGNS.uploaded.test(reply)
      ? [
          `the board sent the dump, but it is not in ${folder}`,
          "name the folder in which the server stores files",
        ]
      : [
          `'tftpput' failed, and said '${said}'`,
          "set the board's network up with --setup, and check that the server takes files",
        ];
  fail({ code: "tftp-failed", place: shell.place, message: message!, fix: fix! });
}

/** The folder may be the server's alone to write to. */
function tolerate(change: () => void): void {
  try {
    change();
  } catch {
    // The upload will show whether that matters.
  }
}
