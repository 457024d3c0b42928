import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, join } from "node:path";
import { version } from "../../package.json";
import type { Extent } from "../build-index";
import type { FileFacts } from "../file-facts";
import { checksum, formatSealed, parseSealed } from "../sealed-json";
import { Memo, type MemoEntry } from "./memo";
import type { Listing } from "./walk";

// The cache only saves time, so whatever goes wrong with it, the scan goes on without it.

/** What earlier scans found in each folder and file. */
export interface Cache {
  readonly folders: Memo<Listing>;
  readonly files: Memo<FileFacts>;
  /** Keeps what has been asked for since the cache was opened, and nothing else. */
  save(): void;
}

interface SavedScan {
  readonly folders: readonly MemoEntry<Listing>[];
  readonly files: readonly MemoEntry<FileFacts>[];
}

const MAX_FILES = 16;
const MAX_BYTES = 32 << 20;

export function openCache(root: string, extent: Extent): Cache {
  const key = cacheKey(root, extent);
  const saved = loadScan(key);
  const folders = new Memo(root, saved?.folders ?? []);
  const files = new Memo(root, saved?.files ?? []);
  function save(): void {
    if (!folders.changed && !files.changed) return;
    saveScan(key, { folders: folders.entries, files: files.entries });
  }
  return { folders, files, save };
}

/** Names one kind of scan, of one tree, by one build of this code. */
function cacheKey(root: string, extent: Extent): string {
  return JSON.stringify([root, extent, version, attempt(buildTime)]);
}

/** A command can be rebuilt with no new version number. An ES module has no `__filename`. */
function buildTime(): number {
  return statSync(__filename).ctimeMs;
}

function loadScan(key: string): SavedScan | undefined {
  return attempt(() => {
    const file = cacheFile(key);
    const saved = parseSealed(readFileSync(file)) as (SavedScan & { key: string }) | undefined;
    if (saved?.key !== key) return undefined;
    attempt(() => utimesSync(file, new Date(), new Date()));
    return saved;
  });
}

/** Builds that run at once each write a file of their own, and the last to rename it wins. */
function saveScan(key: string, scan: SavedScan): void {
  attempt(() => {
    const file = cacheFile(key);
    const temporary = `${file}.${process.pid}-${Math.random().toString(36).slice(2)}`;
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    try {
      writeFileSync(temporary, formatSealed({ key, ...scan }), { flag: "wx" });
      renameSync(temporary, file);
    } finally {
      rmSync(temporary, { force: true });
    }
    dropLeastUsed(dirname(file));
  });
}

function cacheFile(key: string): string {
  const { XDG_CACHE_HOME: named = "" } = process.env;
  const home = isAbsolute(named) ? named : join(homedir(), ".cache");
  if (!isAbsolute(home)) throw new Error("There is no home folder");
  const name = checksum(new TextEncoder().encode(key)).toString(16);
  return join(home, "ub-driver-scan", `scan-${name}.json`);
}

/** This also clears away the temporary files of runs that were killed. */
function dropLeastUsed(folder: string): void {
  const files = readdirSync(folder)
    .filter((name) => name.startsWith("scan-"))
    .map((name) => join(folder, name))
    .flatMap((path) => attempt(() => ({ path, stats: statSync(path) })) ?? [])
    .sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs);
  let bytes = 0;
  for (const [rank, { path, stats }] of files.entries()) {
    bytes += stats.size;
    if (rank >= MAX_FILES || bytes > MAX_BYTES) attempt(() => rmSync(path));
  }
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
