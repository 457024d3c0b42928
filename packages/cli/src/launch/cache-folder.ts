// The cache only saves time, so whatever goes wrong with it, the command goes on without it.
import fs from "node:fs";
import path from "node:path";

export interface Entry {
  /** What marked the runs that the bytecode is from. */
  readonly traits: readonly string[];
  readonly bytecode: Buffer;
}

const MAX_FILES = 64;
const MAX_BYTES = 32 << 20;
const WRITABLE_BY_OTHERS = 0o022;

// A file is a line of JSON and the bytecode, and then all that again in base64. V8 does not check
// its bytecode, and crashes on a damaged one. The copy stands in for a checksum, since Node compares
// it in a tenth of the time that it takes to load its hashes or to run one in JavaScript.
const BASE64_BYTES = 3;
const BASE64_DIGITS = 4;

export function loadEntry(key: string): Entry | undefined {
  try {
    const file = readOwnFile(path.join(cacheFolder(), key));
    const length = (file.length * BASE64_BYTES) / (BASE64_BYTES + BASE64_DIGITS);
    if (!Number.isInteger(length)) return undefined;
    if (file.toString("base64", 0, length) !== file.toString("latin1", length)) return undefined;
    const start = file.indexOf("\n") + 1;
    const head = JSON.parse(file.toString("utf8", 0, start));
    if (head.key !== key) return undefined;
    return { traits: head.traits, bytecode: file.subarray(start, length) };
  } catch {
    return undefined;
  }
}

/** Runs that end at once each write a file of their own, and the last to rename it wins. */
export function saveEntry(key: string, traits: string[], makeBytecode: () => Buffer): void {
  try {
    const folder = cacheFolder();
    makeOwnFolder(folder);
    const temporary = path.join(folder, `${key}.${process.pid}-${Math.random().toString(36)}`);
    const fd = fs.openSync(temporary, "wx", 0o600);
    try {
      const bytecode = makeBytecode();
      let head = JSON.stringify({ key, traits });
      while ((head.length + 1 + bytecode.length) % BASE64_BYTES !== 0) head += " ";
      const content = Buffer.concat([Buffer.from(`${head}\n`), bytecode]);
      fs.writeFileSync(fd, content);
      fs.writeFileSync(fd, content.toString("base64"), "latin1");
      fs.renameSync(temporary, path.join(folder, key));
    } catch {
      fs.unlinkSync(temporary);
    } finally {
      fs.closeSync(fd);
    }
    dropOldest(folder);
  } catch {}
}

function cacheFolder(): string {
  const { XDG_CACHE_HOME: named = "", HOME = "", LOCALAPPDATA = "" } = process.env;
  const home = [named, HOME && `${HOME}/.cache`, LOCALAPPDATA].find(path.isAbsolute);
  if (home === undefined) throw new Error("There is no home folder");
  return path.join(home, "ub-code");
}

/** The file is code, so nobody else may have written it. Opening a pipe must not wait. */
function readOwnFile(file: string): Buffer {
  const fd = fs.openSync(file, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  try {
    const { uid, mode, size } = fs.fstatSync(fd);
    const isOwn = !process.geteuid || (uid === process.geteuid() && !(mode & WRITABLE_BY_OTHERS));
    if (!isOwn || size > MAX_BYTES) throw new Error("This is no file of ours");
    const bytes = Buffer.allocUnsafeSlow(size);
    return bytes.subarray(0, fs.readSync(fd, bytes, 0, size, 0));
  } finally {
    fs.closeSync(fd);
  }
}

/** Under sudo, a folder of root's in the user's home would shut the user out. */
function makeOwnFolder(folder: string): void {
  const stats = fs.statSync(folder, { throwIfNoEntry: false });
  if (stats && stats.uid !== 0 && process.geteuid?.() === 0) throw new Error("This is not root's");
  if (stats || folder === path.dirname(folder)) return;
  makeOwnFolder(path.dirname(folder));
  fs.mkdirSync(folder, 0o700);
}

/** This also clears away the temporary files of runs that were killed. */
function dropOldest(folder: string): void {
  const files = fs
    .readdirSync(folder)
    .map((name) => path.join(folder, name))
    .map((file) => ({ file, stats: fs.lstatSync(file) }))
    .filter(({ stats }) => stats.isFile())
    .sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs);
  let bytes = 0;
  for (const [rank, { file, stats }] of files.entries()) {
    bytes += stats.size;
    if (rank >= MAX_FILES || bytes > MAX_BYTES) fs.unlinkSync(file);
  }
}
