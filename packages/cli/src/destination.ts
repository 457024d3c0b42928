import {
  accessSync,
  closeSync,
  constants,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { STDOUT } from "./descriptor";
import { removeLeftovers, temporaryPath } from "./temporary";

/** An output that is open for writing. */
export interface Destination {
  readonly fd: number;
  /** Whether it is a file of our own, which never refuses a write for the time being. */
  readonly temporary?: true;
  /** Ends the writing. A full disk may show only here. */
  close(): void;
  /** Puts a closed file in its place. */
  commit(): void;
  /** Removes whatever was not committed. */
  discard(): void;
}

/**
 * Opens an output. A file is written under a temporary name beside it, so the old one stays whole
 * until `commit`. Devices, pipes and symbolic links are written through.
 */
export function openDestination(path: string, beforeTemporaryFile: () => void): Destination {
  if (isStdout(path)) {
    return { fd: STDOUT, close() {}, commit() {}, discard() {} };
  }
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing && (!existing.isFile() || /^\/(dev\/(fd\/|stderr$)|proc\/)/.test(path))) {
    const fd = openSync(path, "a");
    const close = closer(fd);
    return { fd, close, commit() {}, discard: close };
  }

  const target = followLinks(path);
  // A rename would replace a read-only file without asking.
  if (existing) accessSync(target, constants.W_OK);
  const temporary = temporaryPath(target);
  beforeTemporaryFile();
  const fd = openSync(temporary, "wx", existing ? existing.mode & 0o777 : 0o666);
  const close = closer(fd);
  let committed = false;
  return {
    fd,
    temporary: true,
    close,
    commit() {
      renameSync(temporary, target);
      committed = true;
    },
    discard() {
      if (!committed) rmSync(temporary, { force: true });
      close();
    },
  };
}

export function isStdout(path: string): boolean {
  return path === "-" || path === "/dev/stdout";
}

/** Clears away the temporary files of killed runs, if it can. Call it before any output is open. */
export function tidyDestination(path: string): void {
  try {
    if (!isStdout(path)) removeLeftovers(followLinks(path));
  } catch {
    // The folder is yet to be made, or is not ours to list or change.
  }
}

/** Unlike `realpath`, this also follows a link whose target does not exist yet. */
export function followLinks(path: string): string {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return followLinks(resolve(realpathSync(dirname(path)), readlinkSync(path)));
}

function closer(fd: number): () => void {
  let open = true;
  return () => {
    if (!open) return;
    open = false;
    closeSync(fd);
  };
}
