import { type Diagnostic, DiagnosticError, fail, type Place } from "@ub/diagnostics";
import { hasMagic } from "../blob/format";
import { parseBlob } from "../blob/read";
import {
  cutCommand,
  describeBlob,
  findWrapper,
  refuseWrapper,
  type Wrapper,
} from "../blob/wrappers";
import { MAX_BYTES, tooManyBytes } from "../limits";
import { originOf } from "../origin";
import { folderOf, readInput } from "./input";
import { type LoadedTree, type LoadTreeOptions, loadOptionsArgument } from "./options";

/**
 * Loads a devicetree from a path, or from the bytes or stream of a file. Their content tells a blob
 * from source. Source goes through the C preprocessor if it has directives for it. Either may be
 * compressed with gzip, and a blob may be the only one inside a binary, such as `u-boot.bin`.
 * A path may also be that of a folder such as `/proc/device-tree`.
 */
export async function loadTree(
  input: string | URL | Uint8Array | ArrayBuffer | AsyncIterable<Uint8Array | string>,
  options: LoadTreeOptions = {},
): Promise<LoadedTree> {
  const checked = loadOptionsArgument(options);
  const folder = folderOf(input);
  if (folder !== undefined) return (await import("./folder")).loadFolder(folder);
  let { bytes, file } = await readInput(input, checked.file);
  let wrapper = findWrapper(bytes);
  if (wrapper?.compressor === "gzip") {
    bytes = await gunzip(bytes, originOf(file));
    wrapper = findWrapper(bytes);
  }
  if (wrapper) return loadWrappedBlob(bytes, wrapper, file);
  if (hasMagic(bytes) || bytes.length === 0) return { ...parseBlob(bytes, { file }), files: [] };
  // Reading a blob should not wait for the compiler to load.
  const { loadSource } = await import("./load-source");
  return loadSource(bytes, { ...checked, file });
}

async function gunzip(bytes: Uint8Array, place: Place): Promise<Uint8Array> {
  const { gunzipSync } = await import("node:zlib");
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_BYTES });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "ERR_BUFFER_TOO_LARGE") tooManyBytes(place);
    fail({
      code: "blob-wrapped",
      place,
      message: `the file is compressed with gzip, and is damaged: ${message}`,
      fix: "build or copy it again",
    });
  }
}

function loadWrappedBlob(bytes: Uint8Array, wrapper: Wrapper, file?: string): LoadedTree {
  if (!wrapper.hasOneBlob) refuseWrapper(wrapper, originOf(file));
  const blob = wrapper.blobs[0]!;
  const notice: Diagnostic = {
    code: "blob-unwrapped",
    severity: "warning",
    place: originOf(file),
    message: `the file is ${wrapper.name}, and only the blob in it is read: ${describeBlob(blob)}`,
    fix: `check that this is the tree you want; '${cutCommand(blob)}' takes it out`,
  };
  const inFile = ({ place, ...rest }: Diagnostic): Diagnostic => ({
    ...rest,
    place: { ...place, offset: blob.start + (place?.offset ?? 0) },
  });
  try {
    const parsed = parseBlob(bytes.subarray(blob.start, blob.end), { file });
    return { ...parsed, diagnostics: [notice, ...parsed.diagnostics.map(inFile)], files: [] };
  } catch (error) {
    throw error instanceof DiagnosticError
      ? new DiagnosticError([notice, ...error.diagnostics.map(inFile)])
      : error;
  }
}
