import { mkdirSync, readFileSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { escapeDirections } from "@ub/text";
import { isTerminal, STDOUT, startWrite, writeFully } from "./descriptor";
import { type Destination, openDestination, tidyDestination } from "./destination";
import { onFile } from "./file-error";
import { refuseOverwrite } from "./overwrite";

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
  /** The user asked for an input to be edited, so this output may replace it. */
  readonly inPlace?: boolean;
  /** Create the folders on the way to the file. */
  readonly makeFolders?: boolean;
}

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const SIGNAL_POLL_SECONDS = 0.05;

/**
 * Writes all the outputs, or, after an error or a signal, leaves every file as it was. An output
 * that is an input is refused. One whose reader has gone ends there, and the others go on.
 */
export async function writeOutputs(...outputs: readonly Output[]): Promise<void> {
  refuseOverwrite(outputs.filter(({ inPlace }) => !inPlace).map(({ path }) => path));
  for (const { path } of outputs) tidyDestination(path);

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
      await write({ name, fd: destination.fd }, first, chunks).catch(ignoreClosedPipe);
      onFile("write", name, destination.close);
    }
    for (const { name, destination } of opened) onFile("write", name, destination.commit);
  } finally {
    cleanUp();
  }
}

/** A reader such as `head` has all that it wants. */
function ignoreClosedPipe(error: unknown): void {
  if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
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
  const shown = fd === STDOUT && isTerminal(fd);
  let polled = process.uptime();
  for (let next = first; !next.done; next = rest.next()) {
    const { value } = next;
    const chunk = shown && typeof value === "string" ? escapeDirections(value) : value;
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
