import type { Diagnostic } from "@ub/diagnostics";
import { BoardMemory, type Region } from "../board/memory";
import type { Shell } from "../board/shell";
import { prepareMemory, prepareTrace } from "./dump";
import type { CaptureFiles } from "./files";
import type { Capture, Plan } from "./options";
import { upload } from "./tftp";
import { type TransferEvents, transfer } from "./transfer";
import { unzip, zip } from "./zip";

/** A capture for which the board has done its part. */
export interface ReadyCapture {
  /** Whether an earlier attempt left the start of these very bytes. */
  readonly resumes: boolean;
  fetch(progress: TransferEvents["progress"]): Promise<Capture>;
}

/** Gets what the plan asks for ready on a board that is at its prompt. */
export async function prepareCapture(
  shell: Shell,
  files: CaptureFiles,
  plan: Plan,
): Promise<ReadyCapture> {
  shell.settings.announce("reading the counters");
  const dump = await (plan.memory
    ? prepareMemory(shell, plan.memory, plan)
    : prepareTrace(shell, plan));
  const memory = await BoardMemory.open(shell, dump.address);
  const mayZip = plan.zip && !plan.tftp && dump.spare !== undefined;
  const zipped = mayZip ? await zip(shell, dump, dump.spare!) : undefined;
  const printed = zipped ?? dump;

  // The same recording gives the same bytes again, so the board itself tells whether a part is of it.
  const part = files.readPart();
  const mayResume = !plan.tftp && part.length > 0 && part.length <= printed.size;
  const resumes = mayResume && (await memory.has(printed.address, part));
  const known = resumes ? part : new Uint8Array();

  async function fetch(progress: TransferEvents["progress"]): Promise<Capture> {
    if (!resumes) files.startOver();
    const keep = (bytes: Uint8Array) => files.append(bytes);
    const bytes = plan.tftp
      ? await receive(shell, memory, dump, plan.tftp)
      : await transfer(memory, printed, known, { keep, progress });
    const whole = zipped ? unzip(bytes, dump.size) : bytes;
    if (!whole || !(await memory.has(dump.address, whole))) memory.refuseChanging(dump.address);
    files.finish(whole!);
    return {
      file: files.file,
      logFile: files.logFile,
      size: dump.size,
      method: plan.tftp ? "tftpput" : zipped ? "zip" : "md",
      resumedBytes: known.length,
      refetchedBytes: memory.refetched,
      diagnostics: [
        ...dump.diagnostics,
        ...(part.length > known.length ? [describeRestart(files)] : []),
      ],
    };
  }
  return { resumes, fetch };
}

async function receive(
  shell: Shell,
  memory: BoardMemory,
  dump: Region,
  tftp: NonNullable<Plan["tftp"]>,
) {
  const bytes = await upload(shell, dump, tftp);
  if (memory.hasChecksum) await memory.mend(dump.address, bytes);
  return bytes;
}

function describeRestart({ file }: CaptureFiles): Diagnostic {
  return {
    code: "capture-restarted",
    severity: "note",
    place: { file },
    message: "the part that an earlier capture left was not of these bytes, so this one began anew",
  };
}
