import { once } from "node:events";
import { connect } from "node:net";
import { type Link, REMOTE_ADVICE, refuseLink } from "./link";
import { withoutTelnet } from "./telnet";

const CAUSES: Readonly<Record<string, string>> = {
  ECONNREFUSED: "nothing listens there",
  ENOTFOUND: "the host is not known",
  EAI_AGAIN: "the host is not known",
  ABORT_ERR: "the host does not answer",
};

/** A raw or a telnet port, as of ser2net, QEMU or a terminal server. */
export async function openTcp(host: string, port: number, timeoutMs: number): Promise<Link> {
  const name = `${host.includes(":") ? `[${host}]` : host}:${port}`;
  const socket = connect({ host, port, noDelay: true }).on("error", () => {});
  try {
    await once(socket, "connect", { signal: AbortSignal.timeout(timeoutMs) });
  } catch (error) {
    socket.destroy();
    const { code = "" } = error as NodeJS.ErrnoException;
    refuseLink(name, CAUSES[code] ?? code, "check the host and the port, and that the server runs");
  }
  const write = (bytes: Uint8Array) => void socket.write(bytes);
  return {
    name,
    input: withoutTelnet(socket, write),
    write,
    close: async () => void socket.destroy(),
    advice: REMOTE_ADVICE,
  };
}
