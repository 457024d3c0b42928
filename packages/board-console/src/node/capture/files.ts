import * as fs from "node:fs";
import { type Diagnostic, fail } from "@ub/diagnostics";
import { cleanTerminalLine, countOf, escapeControls } from "@ub/text";

/** A board that chatters must not fill the disk, nor make a log that cannot be read. */
const MAX_LOGGED_BYTES = 8 << 20;

/**
 * The files of one capture. Until it is whole, its bytes go to `DUMP.part` and the console to
 * `DUMP.part.log` as they come, and an older dump stays as it is.
 */
export class CaptureFiles {
  readonly logFile: string;
  private readonly part: string;
  private readonly partLog: string;
  /** What this attempt has added to the log. */
  private readonly logged: string[] = [];
  private loggedBytes = 0;

  constructor(readonly file: string) {
    this.logFile = `${file}.log`;
    this.part = `${file}.part`;
    this.partLog = `${this.part}.log`;
  }

  /** Fails now if it would fail after the transfer. */
  check(): void {
    for (const path of [this.file, this.logFile, this.part, this.partLog]) {
      if (fs.statSync(path, { throwIfNoEntry: false })?.isFile() !== false) continue;
      const message = "cannot write: it is not a plain file";
      fail({ code: "cannot-write", place: { file: path }, message, fix: "name a file" });
    }
    writing(this.file, () => fs.appendFileSync(this.partLog, ""));
  }

  hasPart(): boolean {
    return sizeOf(this.part) > 0;
  }

  readPart(): Uint8Array {
    return this.hasPart() ? fs.readFileSync(this.part) : new Uint8Array();
  }

  /** Takes a line as the board sent it, with a character for each byte. */
  log(raw: string): void {
    const text = cleanTerminalLine(Buffer.from(raw, "latin1").toString()).trimEnd();
    const line = `${text.split("\t").map(escapeControls).join("\t")}\n`;
    if (text === "" || this.loggedBytes > MAX_LOGGED_BYTES) return;
    this.loggedBytes += line.length;
    this.logged.push(line);
    writing(this.partLog, () => fs.appendFileSync(this.partLog, line));
  }

  append(bytes: Uint8Array): void {
    writing(this.part, () => fs.appendFileSync(this.part, bytes));
  }

  /** Drops what earlier attempts left, which is of another boot. */
  startOver(): void {
    fs.rmSync(this.part, { force: true });
    writing(this.partLog, () => fs.writeFileSync(this.partLog, this.logged.join("")));
  }

  /** The dump goes last, so that a kill never leaves it with the log of an older one. */
  finish(bytes: Uint8Array): void {
    const log = fs.readFileSync(this.partLog);
    replace(this.logFile, log);
    replace(this.file, bytes);
    for (const path of [this.part, this.partLog]) fs.rmSync(path, { force: true });
  }

  /** After a failure: says what is there, and leaves no empty file. */
  describeKept(): Diagnostic[] {
    if (sizeOf(this.partLog) === 0) {
      fs.rmSync(this.partLog, { force: true });
      return [];
    }
    const size = sizeOf(this.part);
    const bytes = size > 0 ? `, and the first ${countOf(size, "byte")} in ${this.part}` : "";
    return [
      {
        code: "capture-kept",
        severity: "note",
        message: `what the board said is kept in ${this.partLog}${bytes}`,
        ...(size > 0 && { fix: "while the board stays on, the same command goes on from there" }),
      },
    ];
  }
}

function sizeOf(path: string): number {
  return fs.statSync(path, { throwIfNoEntry: false })?.size ?? 0;
}

/** Writes through a symbolic link, and leaves the old content if it fails. */
function replace(path: string, bytes: Uint8Array): void {
  writing(path, () => {
    const target = fs.existsSync(path) ? fs.realpathSync(path) : path;
    const temporary = `${target}.part.tmp`;
    try {
      fs.writeFileSync(temporary, bytes);
      fs.renameSync(temporary, target);
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  });
}

export function writing(file: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    const { message } = error as NodeJS.ErrnoException;
    const cause = /^\w+: ([^,]*)/.exec(message)?.[1] ?? message;
    const fix = "check the folder, its permissions and the room on its disk";
    fail({ code: "cannot-write", place: { file }, message: `cannot write: ${cause}`, fix });
  }
}
