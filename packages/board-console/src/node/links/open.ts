import { numberOption, refuseArgument, stringArgument } from "@ub/text";
import { isStream, pathArgument, streamArgument } from "@ub/text/node";
import { type Link, REMOTE_ADVICE } from "./link";
import { openProgram } from "./program";
import { openSerial } from "./serial";
import { openTcp } from "./tcp";

/**
 * The way to a board's console: a serial device, at 115200 baud by default; a raw or telnet TCP
 * port; the stdin and stdout of a shell command; or a connection that the caller has and closes.
 */
export type BoardConsole =
  | { readonly serial: string | URL; readonly baud?: number | undefined }
  | { readonly host: string; readonly port: number }
  | { readonly command: string }
  | { readonly input: AsyncIterable<Uint8Array | string>; write(bytes: Uint8Array): void };

const USUAL_BAUD = 115200;

/** Checks a {@link BoardConsole}, and gives what opens it. */
export function boardArgument(name: string, value: unknown): (timeoutMs: number) => Promise<Link> {
  const given: Record<string, unknown> = Object(value);
  const filled = (key: string) =>
    stringArgument(`${name}.${key}`, given[key]).trim() ||
    refuseArgument(`${name}.${key}`, "filled in", given[key]);
  if ("serial" in given) {
    const path = pathArgument(`${name}.serial`, given.serial);
    const baud = numberOption(`${name}.baud`, given.baud, { least: 1, most: 1e9, whole: true });
    return async () => openSerial(path, baud ?? USUAL_BAUD);
  }
  if ("host" in given || "port" in given) {
    const host = filled("host");
    const port =
      numberOption(`${name}.port`, given.port, { least: 1, most: 65535, whole: true }) ??
      refuseArgument(`${name}.port`, "a number", given.port);
    return (timeoutMs) => openTcp(host, port, timeoutMs);
  }
  if ("command" in given) {
    const command = filled("command");
    return async () => openProgram(command);
  }
  const { input, write } = given;
  if (isStream(input) && typeof write === "function") {
    return async () => ({
      name: "console",
      input: streamArgument(`${name}.input`, input),
      write: (bytes) => write.call(value, bytes),
      close: async () => {},
      advice: REMOTE_ADVICE,
    });
  }
  return refuseArgument(name, "{ serial }, { host, port }, { command } or { input, write }", value);
}
