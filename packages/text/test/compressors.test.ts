import { gzipSync } from "node:zlib";
import { findCompressor } from "@ub/text";
import { expect, test } from "vitest";

const hex = (text: string) => Buffer.from(text, "hex");

test.each([
  ["gzip", "gzip -dc", gzipSync("hello").toString("hex")],
  ["xz", "xz -dc", "fd377a585a000004e6d6b44602002101"],
  ["zstd", "zstd -dc", "28b52ffd045831000068656c6c6f0a53"],
  ["zstd", "zstd -dc", "502a4d18040000001300000028b52ffd"],
  ["bzip2", "bzip2 -dc", "425a6839314159265359c1c080e20000"],
  ["lz4", "lz4 -dc", "04224d186440a70600008068656c6c6f"],
  ["lz4", "lz4 -dc", "02214c18070000006068656c6c6f0a"],
  ["lzop", "lzop -dc", "894c5a4f000d0a1a0a104020a0094001"],
  ["lzma", "xz --format=lzma -dc", "5d00008000ffffffffffffffff003419"],
  ["lzma", "xz --format=lzma -dc", "5d000001000600000000000000003419"],
  ["zip", "unzip -p", "504b03040a0000000000"],
])("recognises %s", (name, command, start) => {
  expect(findCompressor(hex(start))).toEqual({ name, command });
});

test.each(["", "BZh9 is a name", "PK", "]", "LZIP is a word", "/dts-v1/;"])(
  "takes %j for plain data",
  (text) => expect(findCompressor(Buffer.from(text))).toBeUndefined(),
);
