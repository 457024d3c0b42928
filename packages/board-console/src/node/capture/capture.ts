import { existsSync } from "node:fs";
import { extname } from "node:path";
import { DiagnosticError } from "@ub/diagnostics";
import { pathArgument } from "@ub/text/node";
import { Shell } from "../board/shell";
import { Terminal } from "../board/terminal";
import type { Link } from "../links/link";
import { type BoardConsole, boardArgument } from "../links/open";
import { prepareCapture, type ReadyCapture } from "./capture-one";
import { CaptureFiles } from "./files";
import { type Capture, type CaptureTraceOptions, type Plan, planOf } from "./options";
import { checkFolder } from "./tftp";

/** Of a reply that was cut off, so many last lines go to the log. */
const LAST_LINES = 100;

/**
 * Brings a board to U-Boot's prompt and saves its trace as `output`, with its console as
 * `output.log`. A failure throws a `DiagnosticError` and keeps what has come in `output.part`, from
 * where the same call goes on.
 */
export async function captureTrace(
  board: BoardConsole,
  output: string | URL,
  options: CaptureTraceOptions = {},
): Promise<Capture[]> {
  const open = boardArgument("board", board);
  const path = pathArgument("output", output);
  const plan = planOf(options);
  if (plan.tftp) checkFolder(plan.tftp);
  const session = new Session(plan, numbered(path, plan.runs ?? 1));
  session.files.check();
  let link: Link | undefined;
  try {
    link = await open(plan.timeoutMs);
    return await session.run(link);
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    throw new DiagnosticError([...error.diagnostics, ...session.keepRest()]);
  } finally {
    await link?.close();
  }
}

function numbered(path: string, runs: number): string[] {
  const stem = path.slice(0, path.length - extname(path).length);
  const name = (_: unknown, i: number) => `${stem}-${i + 1}${extname(path)}`;
  return runs === 1 ? [path] : Array.from({ length: runs }, name);
}

/** The captures of one call. */
class Session {
  files: CaptureFiles;
  private index: number;
  private terminal: Terminal | undefined;
  private readonly captures: Capture[] = [];

  constructor(
    private readonly plan: Plan,
    private readonly paths: readonly string[],
  ) {
    const isInterrupted = (path: string, i: number) =>
      new CaptureFiles(path).hasPart() && paths.slice(0, i).every((done) => existsSync(done));
    this.index = Math.max(0, paths.findIndex(isInterrupted));
    this.files = new CaptureFiles(paths[this.index]!);
  }

  async run(link: Link): Promise<Capture[]> {
    const { plan, paths } = this;
    this.terminal = new Terminal(link, plan.signal);
    const shell = await Shell.open(this.terminal, {
      timeoutMs: plan.timeoutMs,
      stopKeys: plan.stopKeys,
      log: (line) => this.files.log(line),
      announce: (activity) => plan.onProgress?.({ activity, run: this.index + 1 }),
    });
    // The setup may wipe the trace, so an interrupted boot is looked for without it. Only that boot
    // shows that the runs before it are of this series.
    const earlier = this.files.hasPart()
      ? await prepareCapture(shell, this.files, plan)
      : undefined;
    let next = earlier?.resumes ? await this.fetch(earlier) : 0;
    while (next < paths.length) {
      if (plan.runs !== undefined) {
        this.index = next;
        this.files = new CaptureFiles(paths[next]!);
        this.files.check();
        await shell.reset();
      }
      for (const command of plan.setup) {
        shell.log(command, await shell.run(command, { slow: true, fragile: true }));
      }
      next = await this.fetch(await prepareCapture(shell, this.files, plan));
    }
    return this.captures;
  }

  /** Logs what came last, and says where all is. */
  keepRest(): DiagnosticError["diagnostics"] {
    try {
      for (const line of this.terminal?.raw.slice(-LAST_LINES) ?? []) this.files.log(line);
    } catch {
      // The disk is full, which is then the error that is being reported.
    }
    return this.files.describeKept();
  }

  /** Gives the index of the next run. */
  private async fetch(ready: ReadyCapture): Promise<number> {
    const { plan, index } = this;
    const capture = await ready.fetch((fraction, leftUs) =>
      plan.onProgress?.({ activity: "fetching", run: index + 1, fraction, leftUs }),
    );
    this.captures.push(capture);
    this.terminal?.clear();
    plan.onCapture?.(capture);
    return index + 1;
  }
}
