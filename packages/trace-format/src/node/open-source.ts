import * as fs from "node:fs";
import { fail } from "@ub/diagnostics";
import { type ByteSource, sniff } from "../source";

export interface OpenSource extends ByteSource {
  close(): void;
}

export interface OpenSourceOptions {
  /** What diagnostics call the input. */
  readonly file: string;
  /** Looks at the start of a long stream, and throws if there is no point in reading the rest. */
  checkStart(start: ByteSource): void;
}

const STDIN = 0;

/**
 * Opens a file, or stdin for `-`. A pipe or gzip data cannot be read twice or out of order, so it is
 * first copied to a temporary file.
 */
export async function openSource(path: string, options: OpenSourceOptions): Promise<OpenSource> {
  const { file } = options;
  const fd = path === "-" ? STDIN : fs.openSync(path, "r");
  let source = fileSource(fd, file);
  const check = (copy: number) => {
    const start = fileSource(copy, file);
    if (sniff(start) !== "gzip") options.checkStart(start);
  };
  const replaceWith = (copy: number) => {
    source.close();
    source = fileSource(copy, file);
  };
  try {
    if (!fs.fstatSync(fd).isFile()) {
      const { copyStream } = await import("./spool");
      replaceWith(await copyStream(fd, check));
    }
    if (sniff(source) === "gzip") {
      const { unpackGzip } = await import("./gzip");
      replaceWith(await unpackGzip(source, check, file));
    }
    return source;
  } catch (error) {
    source.close();
    // An error on a descriptor does not say which file it was.
    if (error instanceof Error && "syscall" in error) Object.assign(error, { path: file });
    throw error;
  }
}

function fileSource(fd: number, file: string): OpenSource {
  let open = true;
  return {
    size: fs.fstatSync(fd).size,
    read(into, position) {
      if (!open) throw new Error(`${file} was read after it was closed`);
      for (let done = 0; done < into.length; ) {
        const count = fs.readSync(fd, into, done, into.length - done, position + done);
        if (count === 0) refuseShrunk(file);
        done += count;
      }
    },
    close() {
      if (open && fd !== STDIN) fs.closeSync(fd);
      open = false;
    },
  };
}

function refuseShrunk(file: string): never {
  fail({
    code: "input-changed",
    place: { file },
    message: "the file became shorter while it was being read",
    fix: "wait until it has been written, and try again",
  });
}
