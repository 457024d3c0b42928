import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { join } from "node:path";
import { type BoardConsole, captureTrace } from "@ub/board-console/node";
import { needs, runOk, scratchFolder } from "@ub/testing";
import { expect, onTestFinished, test, vi } from "vitest";
import { SimulatedBoard } from "./simulated-board";

const host = "127.0.0.1";
const output = () => join(scratchFolder(), "boot.trace");

async function serve(onClient: (socket: Socket) => void) {
  const server = createServer({ noDelay: true }, (socket) =>
    onClient(socket.on("error", () => {})),
  );
  await once(server.listen(0, host), "listening");
  onTestFinished(() => void server.close());
  return { server, port: (server.address() as AddressInfo).port };
}

async function serveBoard() {
  const board = new SimulatedBoard();
  const { port } = await serve((socket) =>
    board.input.pipe(socket).on("data", (bytes) => board.write(bytes)),
  );
  return { board, port };
}

/** A pseudo-terminal whose far end is a loopback port. */
async function openPty(port: number): Promise<string> {
  const path = join(scratchFolder(), "tty");
  const socat = spawn("socat", [`pty,link=${path}`, `tcp:${host}:${port},nodelay`]);
  onTestFinished(() => void socat.kill());
  await vi.waitUntil(() => existsSync(path), 60_000);
  return path;
}

const problem = (board: BoardConsole) =>
  captureTrace(board, output()).then(
    () => expect.fail("the capture succeeded"),
    ({ diagnostics: [{ code, message }] }) => `${code}: ${message}`,
  );

test("a serial device is set to its baud rate", async (context) => {
  needs(context, "socat", "stty");
  const { board, port } = await serveBoard();
  const [serial, file] = [await openPty(port), output()];
  await captureTrace({ serial, baud: 921600 }, file);
  expect(readFileSync(file)).toEqual(board.dump);
  expect(runOk("stty", ["-F", serial, "speed"]).stdout).toBe("921600\n");
  expect(await problem({ serial, baud: 12 })).toContain("cannot be set to 12 baud");
});

test("a serial device that another program reads is busy", async (context) => {
  needs(context, "socat", "/proc/self");
  const { board, port } = await serveBoard();
  const serial = await openPty(port);
  const reader = spawn("sh", ["-c", 'exec 3<"$0"; echo open; exec cat <&3', serial]);
  onTestFinished(() => void reader.kill());
  await once(reader.stdout, "data");
  expect(await problem({ serial })).toMatch(new RegExp(`^port-busy: .*process ${reader.pid}`));
  expect(board.commands).toEqual([]);
});

test("a telnet server gets its answers, and its commands stay out of the text", async () => {
  const board = new SimulatedBoard();
  const answers: number[] = [];
  const { port } = await serve((socket) => {
    socket.write(Uint8Array.of(255, 251, 1, 255, 253, 31, 255, 250, 44, 1, 255, 240, 255));
    socket.once("data", () => socket.write(Uint8Array.of(241)));
    board.input.on("data", (bytes) =>
      socket.write(Buffer.concat([bytes, Uint8Array.of(255, 241)])),
    );
    socket.on("data", (bytes) => {
      const keys = bytes.toString("latin1").replace(/\xff../gs, (answer) => {
        answers.push(...Buffer.from(answer, "latin1"));
        return "";
      });
      board.write(Buffer.from(keys));
    });
  });
  const file = output();
  await captureTrace({ host, port }, file);
  expect([readFileSync(file), answers]).toEqual([board.dump, [255, 253, 1, 255, 252, 31]]);
});

test("a command's stdin and stdout are a console", async (context) => {
  needs(context, "socat");
  const { board, port } = await serveBoard();
  const file = output();
  await captureTrace({ command: `socat - tcp:${host}:${port},nodelay` }, file);
  expect(readFileSync(file)).toEqual(board.dump);
});

test("a command is ended with all that it started", async (context) => {
  needs(context, "socat", "/proc/self");
  const { port } = await serveBoard();
  const [file, pidFile] = [output(), output()];
  const command = `sleep 600 & echo $! >'${pidFile}'; socat - tcp:${host}:${port},nodelay; wait`;
  await captureTrace({ command }, file);
  const folder = `/proc/${Number(readFileSync(pidFile, "utf8"))}`;
  // A process that has ended has no working folder, even if nothing has waited for it.
  await expect.poll(() => existsSync(`${folder}/cwd`), { timeout: 60_000 }).toBe(false);
});

test("a link that cannot be had says why", async () => {
  const busy = await serve((socket) => socket.end("Port already in use\r\n"));
  const closed = await serve(() => {});
  await once(closed.server.close(), "close");
  const folder = scratchFolder({ plain: "" });
  expect(await problem({ host, port: busy.port })).toBe(
    "port-busy: the port is busy: Port already in use",
  );
  expect(await problem({ host, port: closed.port })).toBe(
    "cannot-connect: cannot connect: nothing listens there",
  );
  expect(await problem({ serial: join(folder, "none") })).toContain("there is no such device");
  expect(await problem({ serial: join(folder, "plain") })).toContain("it is not a serial device");
  expect(await problem({ command: "echo no such board >&2; exit 3" })).toMatch(
    /^board-disconnected: .*status 3: no such board$/,
  );
});

test.each([
  ["board.host", { port: 4000 }],
  ["board.port", { host }],
  ["board.command", { command: " " }],
  ["board", "/dev/ttyUSB0"],
])("a wrong %s is refused, and none has a default", async (name, board) => {
  await expect(captureTrace(board as BoardConsole, output())).rejects.toThrow(`${name} must be`);
});
