// The cache only saves time, so whatever goes wrong with it, the command goes on without it.
import {
  closeSync,
  constants,
  fstatSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, isAbsolute, join } from "node:path";

export interface Entry {
  /** What marked the runs that the bytecode is from. */
  readonly traits: readonly string[];
  readonly bytecode: Buffer;
}

const MAX_FILES = 64;
const MAX_BYTES = 32 << 20;
const WRITABLE_BY_OTHERS = 0o022;

/** V8 copies bytecode that does not start at a multiple of this. */
const ALIGNMENT = 8;
const PIECE_BYTES = 1 << 15;

// A file is a line of JSON and the bytecode, and then all that again, backwards. V8 does not check
// its bytecode, and crashes on a damaged one. The copy stands in for a checksum, since Node compares
// it in a tenth of the time that it takes to load its hashes or to run one in JavaScript.

export function loadEntry(key: string): Entry | undefined {
  try {
    const content = readChecked(join(cacheFolder(), key));
    const start = content.indexOf("\n") + 1;
    const head = JSON.parse(content.toString("utf8", 0, start));
    return head.key === key && head.length === content.length - start
      ? { traits: head.traits, bytecode: content.subarray(start) }
      : undefined;
  } catch {
    return undefined;
  }
}

/** Runs that end at once each write a file of their own, and the last to rename it wins. */
export function saveEntry(key: string, traits: string[], makeBytecode: () => Buffer): void {
  try {
    const folder = cacheFolder();
    makeOwnFolder(folder);
    const temporary = join(folder, `${key}.${process.pid}-${Math.random().toString(36)}`);
    const fd = openSync(temporary, "wx", 0o600);
    try {
      const bytecode = makeBytecode();
      let head = JSON.stringify({ key, length: bytecode.length, traits });
      while ((head.length + 1) % ALIGNMENT !== 0) head += " ";
      const content = Buffer.concat([Buffer.from(`${head}\n`), bytecode]);
      writeFileSync(fd, content);
      writeFileSync(fd, content.reverse());
      renameSync(temporary, join(folder, key));
    } catch {
      unlinkSync(temporary);
    } finally {
      closeSync(fd);
    }
    dropOldest(folder);
  } catch {}
}

function cacheFolder(): string {
  const { XDG_CACHE_HOME: named = "", HOME = "", LOCALAPPDATA = "" } = process.env;
  const home = [named, HOME && `${HOME}/.cache`, LOCALAPPDATA].find(isAbsolute);
  if (home === undefined) throw new Error("There is no home folder");
  return join(home, "ub-code");
}

/** The file is code, so nobody else may have written it. Opening a pipe must not wait. */
function readChecked(file: string): Buffer {
  const fd = openSync(file, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const { uid, mode, size } = fstatSync(fd);
    const isOwn = !process.geteuid || (uid === process.geteuid() && !(mode & WRITABLE_BY_OTHERS));
    if (!isOwn || size > MAX_BYTES) throw new Error("This is no file of ours");
    const content = Buffer.allocUnsafeSlow(size >> 1);
    const piece = Buffer.allocUnsafeSlow(PIECE_BYTES);
    let end = readSync(fd, content);
    while (end > 0) {
      const copy = piece.subarray(0, readSync(fd, piece)).reverse();
      if (copy.length === 0 || !copy.equals(content.subarray(end - copy.length, end))) break;
      end -= copy.length;
    }
    if (end > 0) throw new Error("The file is damaged");
    return content;
  } finally {
    closeSync(fd);
  }
}

/** Under sudo, a folder of root's in the user's home would shut the user out. */
function makeOwnFolder(folder: string): void {
  const stats = statSync(folder, { throwIfNoEntry: false });
  if (stats && stats.uid !== 0 && process.geteuid?.() === 0) throw new Error("This is not root's");
  if (stats || folder === dirname(folder)) return;
  makeOwnFolder(dirname(folder));
  mkdirSync(folder, 0o700);
}

/** This also clears away the temporary files of runs that were killed. */
function dropOldest(folder: string): void {
  const files = readdirSync(folder)
    .map((name) => join(folder, name))
    .map((file) => ({ file, stats: lstatSync(file) }))
    .filter(({ stats }) => stats.isFile())
    .sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs);
  let bytes = 0;
  for (const [rank, { file, stats }] of files.entries()) {
    bytes += stats.size;
    if (rank >= MAX_FILES || bytes > MAX_BYTES) unlinkSync(file);
  }
}
