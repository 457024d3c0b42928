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
  const replaceWithCopy = async (how: "copyStream" | "unpackGzip") => {
    const copy = await (await import("./spool"))[how](
      source.fd,
      (start) => {
        const copied = fileSource(start, file);
        if (sniff(copied) !== "gzip") options.checkStart(copied);
      },
      file,
    );
    source.close();
    source = fileSource(copy, file);
  };
  try {
    if (!fs.fstatSync(fd).isFile()) await replaceWithCopy("copyStream");
    if (sniff(source) === "gzip") await replaceWithCopy("unpackGzip");
    return source;
  } catch (error) {
    source.close();
    // An error on a descriptor does not say which file it was.
    if (error instanceof Error && "syscall" in error)
      throw Object.assign(error, { path: file, ...error });
    throw error;
  }
}

function fileSource(fd: number, file: string): OpenSource & { readonly fd: number } {
  let open = true;
  return {
    fd,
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
