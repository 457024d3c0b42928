import { createGunzip } from "node:zlib";
import { fail } from "@ub/diagnostics";
import { type ByteSource, readBytes } from "@ub/text";
import { type Append, type Check, spool } from "./spool";

const INPUT_BYTES = 1 << 14;
const OUTPUT_BYTES = 1 << 16;

/** Unpacks gzip data to a temporary file. Data that is cut short gives what it has. */
export async function unpackGzip(
  source: ByteSource,
  check: Check,
  file: string,
): Promise<{ fd: number; isCutShort: boolean }> {
  let isCutShort = false;
  const fd = await spool(check, async (append) => {
    let unpacked = 0;
    const count = (chunk: Uint8Array) => {
      append(chunk);
      unpacked += chunk.length;
    };
    const failure = await inflate(source, source.size, count);
    isCutShort = failure?.code === "Z_BUF_ERROR";
    if (!failure || isCutShort) return;
    if (failure.message !== "incorrect header check") {
      const message = `the gzip data is damaged: ${failure.message}`;
      fail({ code: "gzip-damaged", place: { file }, message, fix: "copy the file again" });
    }
    // Stale memory follows the data. zlib took it for a further member, and dropped the output of
    // that last piece of input. Fed a byte at a time there, it has given all before it fails.
    let skip = unpacked;
    await inflate(source, failure.position, (chunk) => {
      append(chunk.subarray(Math.min(skip, chunk.length)));
      skip = Math.max(0, skip - chunk.length);
    });
  });
  return { fd, isCutShort };
}

/** Feeds zlib in pieces, of one byte from `slowFrom` on. Returns the piece that it refused, if any. */
async function inflate(source: ByteSource, slowFrom: number, append: Append) {
  const gunzip = createGunzip({ chunkSize: OUTPUT_BYTES });
  let position = 0;
  const error = await new Promise<NodeJS.ErrnoException | undefined>((stop) => {
    // zlib calls back from the event loop, where an exception would end the process.
    const attempt = (step: () => void) => {
      try {
        step();
      } catch (thrown) {
        stop(thrown as Error);
      }
    };
    const feed = () => {
      const piece = readBytes(source, position, position < slowFrom ? INPUT_BYTES : 1);
      const feedNext = (refusal?: Error | null) => {
        if (refusal) return;
        position += piece.length;
        attempt(feed);
      };
      if (piece.length > 0) gunzip.write(piece, feedNext);
      else gunzip.end();
    };
    gunzip.on("data", (chunk) => attempt(() => append(chunk)));
    gunzip.on("error", stop).on("end", stop);
    attempt(feed);
  });
  gunzip.destroy();
  if (error && !error.code?.startsWith("Z_")) throw error;
  return error && { code: error.code, message: error.message, position };
}
