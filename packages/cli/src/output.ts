import { mkdirSync, readFileSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { startWrite, writeFully } from "./descriptor";
import { type Destination, openDestination } from "./destination";
import { onFile } from "./file-error";

type Chunk = Uint8Array | string;

export interface Output {
  /** `-` is stdout. */
  readonly path: string;
  /** The whole content, or its pieces in order. A piece is written before the next is asked for. */
  readonly content: Chunk | Iterable<Chunk>;
  /** Instead, ask for the next piece while this one is being written, if the output is a file. */
  readonly inBackground?: boolean;
  /** Leave the file and its timestamp alone if it already has this whole content. */
  readonly keepUnchanged?: boolean;
  /** Create the folders on the way to the file. */
  readonly makeFolders?: boolean;
}

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const SIGNAL_POLL_SECONDS = 0.05;

/** Writes all the outputs, or, after an error or a signal, leaves every file as it was. */
export async function writeOutputs(...outputs: readonly Output[]): Promise<void> {
  const opened: { name: string; destination: Destination }[] = [];
  const cleanUp = () => {
    for (const signal of SIGNALS) process.off(signal, onSignal);
    for (const { destination } of opened) destination.discard();
  };
  const onSignal = (signal: NodeJS.Signals) => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  const catchSignals = () => {
    for (const signal of SIGNALS) {
      if (!process.listeners(signal).includes(onSignal)) process.on(signal, onSignal);
    }
  };

  try {
    for (const output of outputs.filter((one) => !isUnchanged(one))) {
      const { path, content } = output;
      const name = path === "-" ? "<stdout>" : path;
      const chunks = (isWhole(content) ? [content] : content)[Symbol.iterator]();
      // The first piece may take a whole pass over the input. Until it comes there is nothing to
      // clean up, and with no handler in the way a signal stops the work at once.
      const first = chunks.next();
      const destination = onFile("write", name, () => {
        if (output.makeFolders) mkdirSync(dirname(path), { recursive: true });
        return openDestination(path, catchSignals);
      });
      opened.push({ name, destination });
      const write = output.inBackground && destination.temporary ? writeOverlapped : writeInTurn;
      await write({ name, fd: destination.fd }, first, chunks);
      onFile("write", name, destination.close);
    }
    for (const { name, destination } of opened) onFile("write", name, destination.commit);
  } finally {
    cleanUp();
  }
}

interface Target {
  readonly name: string;
  readonly fd: number;
}

/** Writes each piece before asking for the next, and now and then lets a signal's handler run. */
async function writeInTurn(
  { name, fd }: Target,
  first: IteratorResult<Chunk>,
  rest: Iterator<Chunk>,
): Promise<void> {
  let polled = process.uptime();
  for (let next = first; !next.done; next = rest.next()) {
    const chunk = next.value;
    onFile("write", name, () => writeFully(fd, chunk));
    if (process.uptime() - polled > SIGNAL_POLL_SECONDS) {
      await new Promise(setImmediate);
      polled = process.uptime();
    }
  }
}

/** Makes each piece while the one before it is being written. */
async function writeOverlapped(
  { name, fd }: Target,
  first: IteratorResult<Chunk>,
  rest: Iterator<Chunk>,
): Promise<void> {
  for (let next = first; !next.done; ) {
    const writing = startWrite(fd, next.value);
    try {
      next = rest.next();
    } finally {
      onFile("write", name, await writing);
    }
  }
}

function isWhole(content: Output["content"]): content is Chunk {
  return typeof content === "string" || content instanceof Uint8Array;
}

function isUnchanged({ path, content, keepUnchanged }: Output): boolean {
  if (!keepUnchanged || path === "-" || !isWhole(content)) return false;
  try {
    return statSync(path).isFile() && readFileSync(path).equals(Buffer.from(content));
  } catch {
    return false;
  }
}
