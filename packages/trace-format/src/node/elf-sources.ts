import {
  closeSync,
  mkdtempSync,
  openSync,
  readSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { SymbolTable } from "@ub/symbols";
import { type ByteSource, readBytes } from "@ub/text";
import type { Input } from "./input";

const CHUNK_BYTES = 1 << 20;

/** `addr2line` reads only a plain file, so an ELF file that came in another way is copied to one. */
export async function addElfSources(
  symbols: SymbolTable,
  input: Input,
  elf: ByteSource,
): Promise<SymbolTable> {
  const { addSources } = await import("@ub/symbols/node");
  if ("path" in input && isPlainElf(input.path)) return addSources(symbols, input.path);
  const folder = mkdtempSync(join(tmpdir(), "ub-elf-"));
  try {
    const copy = join(folder, "elf");
    for (let at = 0; at < elf.size; at += CHUNK_BYTES) {
      writeFileSync(copy, readBytes(elf, at, Math.min(CHUNK_BYTES, elf.size - at)), { flag: "a" });
    }
    return await addSources(symbols, copy);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** A name under /dev means something else to another process. */
function isPlainElf(path: string): boolean {
  if (path === "-" || path.startsWith("/dev/") || !statSync(path).isFile()) return false;
  const start = Buffer.alloc(4);
  const fd = openSync(path, "r");
  try {
    readSync(fd, start);
  } finally {
    closeSync(fd);
  }
  return start.toString("latin1") === "\x7fELF";
}
