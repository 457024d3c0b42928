import { LINE_BYTES, type LineName, WORD_BYTES } from "../u-boot";
import { addressOf, type Message } from "./messages";
import type { Run } from "./scan";

/** The output of one `md` command. It may have holes. */
export interface Print {
  /** Where it was asked to begin, if the log has the command. */
  readonly address: bigint;
  end: bigint;
  /** Memory may have been written between prints of different epochs. */
  readonly epoch: number;
  readonly line: number;
  readonly runs: Run[];
}

/** A command's echo. */
interface Request {
  readonly address: bigint;
  readonly end: bigint | undefined;
  readonly line: number;
}

/** Lines that are further apart than this belong to different prints. */
const LONGEST_HOLE = BigInt(16 << 20);
/** The same, where the log does not have the size that was asked for. */
const LONGEST_UNTOLD_HOLE = BigInt(1 << 20);
const WRITERS: readonly LineName[] = ["banner", "earlyCopy", "dumped", "compressed"];

/** Groups sound runs by the command that printed them. */
export function findPrints(runs: readonly Run[], messages: readonly Message[]): Print[] {
  const prints: Print[] = [];
  const starts = new Set<bigint>();
  let epoch = 0;
  const nextEpoch = () => {
    epoch++;
    starts.clear();
  };
  for (const section of splitAtMessages(runs, messages)) {
    if (section.followsWrite) nextEpoch();
    let request = section.request;
    let print: Print | undefined;
    for (const run of withoutStrays(section.runs, request)) {
      if (!print || !carriesOn(print.end, run, request)) {
        if (print || (request && !carriesOn(request.address, run, request))) request = undefined;
        const { address, line } = request ?? run;
        // Printing the same place again is a repair, or else other content: the bytes will tell.
        if (starts.has(address)) nextEpoch();
        starts.add(address);
        print = { address, end: address, epoch, line, runs: [] };
        prints.push(print);
      }
      print.runs.push(run);
      print.end = endOf(run);
    }
  }
  return prints;
}

export function endOf({ address, size }: Run): bigint {
  return address + BigInt(size);
}

/** Whether memory may differ before and after this line. */
export function mayWrite({ name }: Message): boolean {
  return WRITERS.includes(name);
}

/** The runs between one command or write and the next. */
function* splitAtMessages(runs: readonly Run[], messages: readonly Message[]) {
  const marks = messages.filter((message) => message.name === "md" || mayWrite(message));
  let first = 0;
  for (const [i, mark] of [undefined, ...marks].entries()) {
    const limit = marks[i]?.index ?? Infinity;
    let end = first;
    while (end < runs.length && runs[end]!.textLines <= limit) end++;
    const request = mark?.name === "md" ? readRequest(mark) : undefined;
    yield { runs: runs.slice(first, end), request, followsWrite: mark && mark.name !== "md" };
    first = end;
  }
}

function readRequest({ parts: [letter = "l", start, count], line }: Message): Request | undefined {
  if (start === undefined) return undefined;
  const address = addressOf(start);
  const wordBytes = BigInt(WORD_BYTES[letter.toLowerCase() as keyof typeof WORD_BYTES]);
  const end = count === undefined ? undefined : address + addressOf(count) * wordBytes;
  return { address, end, line };
}

function carriesOn(from: bigint, run: Run, request: Request | undefined): boolean {
  const hole = run.address - from;
  const isAskedFor = request?.end !== undefined && run.address < request.end;
  if (hole < 0n) return false;
  if (isAskedFor) return hole <= LONGEST_HOLE;
  return hole % BigInt(LINE_BYTES) === 0n && hole <= LONGEST_UNTOLD_HOLE;
}

/**
 * Leaves out each line whose address was garbled, which would else overwrite a sound one. It stands
 * alone where its neighbours leave room for a line, and does not fit there.
 */
function withoutStrays(runs: readonly Run[], request: Request | undefined): Run[] {
  const kept: Run[] = [];
  for (const [i, run] of runs.entries()) {
    const before = kept.at(-1);
    const from = before ? endOf(before) : request?.address;
    if (run.size > LINE_BYTES || from === undefined) {
      kept.push(run);
      continue;
    }
    // The next line may be a stray as well.
    const ahead = [runs[i + 1]?.address, runs[i + 2]?.address, request?.end];
    const to = ahead.find((at) => at !== undefined && at > from && at - from <= LONGEST_HOLE);
    const hole = run.address - from;
    const fits = hole >= 0n && hole % BigInt(LINE_BYTES) === 0n && run.address < (to ?? 0n);
    if (to === undefined || fits) kept.push(run);
  }
  return kept;
}
