/** A way of packing a file, and the command that writes the unpacked data to stdout. */
export interface Compressor {
  readonly name: string;
  readonly command: string;
}

// Each pattern is matched against the first bytes, in hexadecimal.
const COMPRESSORS: readonly (readonly [name: string, command: string, start: RegExp])[] = [
  ["gzip", "gzip -dc", /^1f8b/],
  ["compress", "gzip -dc", /^1f9d/],
  ["xz", "xz -dc", /^fd377a585a00/],
  ["zstd", "zstd -dc", /^(28b52ffd|5.2a4d18.{16}28b52ffd)/],
  ["bzip2", "bzip2 -dc", /^425a683[1-9](314159|177245)/],
  // The second form is the older one, which Linux's build writes.
  ["lz4", "lz4 -dc", /^(04224d18|02214c18)/],
  ["lzop", "lzop -dc", /^894c5a4f000d0a1a0a/],
  ["lzip", "lzip -dc", /^4c5a49500[01]/],
  // No magic number: the usual settings, a dictionary size, then no length or one below 4 GiB.
  ["lzma", "xz --format=lzma -dc", /^5d00.{6}(f{16}|.{8}0{8})00/],
  ["zip", "unzip -p", /^504b(0304|0506|0708)/],
  ["7z", "7z x -so", /^377abcaf271c/],
  ["rar", "unrar p -inul", /^526172211a07/],
];

/** Recognises packed data by its first 16 bytes. Any more are ignored. */
export function findCompressor(start: Uint8Array): Compressor | undefined {
  const hex = Array.from(start.subarray(0, 16), (byte) => byte.toString(16).padStart(2, "0"));
  const row = COMPRESSORS.find(([, , pattern]) => pattern.test(hex.join("")));
  return row && { name: row[0], command: row[1] };
}
