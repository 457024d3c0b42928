import type { CallTree } from "@ub/call-tree";
import { fail } from "@ub/diagnostics";
import { checkShape, formatCount } from "@ub/text";
import { emptyTableToken, Profile, type SampleInput, StringTable } from "pprof-format";

const FRAMES_PER_CHUNK = 1 << 16;
/** A sample repeats all of its callers, so a profile grows with the square of the depth. */
const MAX_FRAMES = 50_000_000;

/**
 * Writes a profile for pprof, with two values for each stack: `calls`, and its own `time`, which
 * is the default and all that samples have. This is the bare message: profile.proto asks that a file of it be gzipped.
 */
export function writePprof(tree: CallTree): Iterable<Uint8Array> {
  checkShape("tree", tree, "a CallTree, from buildCallTree", ["depths", "calls", "selfUs"]);
  const frames = tree.depths.reduce((sum, depth) => sum + depth + 1, 0);
  if (frames > MAX_FRAMES) {
    fail({
      code: "output-too-large",
      message: `the profile would have ${formatCount(frames)} frames, and the limit is ${formatCount(MAX_FRAMES)}`,
      fix: "limit the depth of the calls, or hide the recursive functions",
    });
  }
  return profileChunks(tree);
}

function* profileChunks(tree: CallTree): Generator<Uint8Array> {
  // Protocol buffers that are written one after another read as one, with their lists joined.
  yield tables(tree);
  let sample: SampleInput[] = [];
  let frames = 0;
  for (const [stack, depth] of tree.depths.entries()) {
    const value = [...(tree.sampling ? [] : [tree.calls[stack]!]), tree.selfUs[stack]!];
    sample.push({ locationId: locationsOf(tree, stack), value });
    frames += depth + 1;
    if (frames < FRAMES_PER_CHUNK && stack < tree.depths.length - 1) continue;
    yield new Profile({ sample, stringTable: new StringTable(emptyTableToken) }).encode();
    sample = [];
    frames = 0;
  }
}

function tables(tree: CallTree): Uint8Array {
  const strings = new StringTable();
  const called = [...new Set(tree.functions)];
  const valueType = (type: string, unit: string) => ({
    type: strings.dedup(type),
    unit: strings.dedup(unit),
  });
  const calls = tree.sampling ? [] : [valueType("calls", "count")];
  const time = valueType("time", "microseconds");
  const placed = tree.sources && { hasFilenames: true, hasLineNumbers: true };
  return new Profile({
    sampleType: [...calls, time],
    ...(tree.sampling && { periodType: time, period: tree.sampling.periodUs }),
    defaultSampleType: strings.dedup("time"),
    // `hasFunctions` stops pprof from looking for a binary to take the names from.
    mapping: [{ id: 1, filename: strings.dedup("u-boot"), hasFunctions: true, ...placed }],
    function: called.map((func) => {
      // pprof demangles a name only if it is the same as the linker's.
      const name = strings.dedup(tree.names[func]!);
      const source = tree.sources?.[func];
      const place = source && { filename: strings.dedup(source.path), startLine: source.line };
      return { id: idOf(func), name, systemName: name, ...place };
    }),
    location: called.map((func) => {
      const line = { functionId: idOf(func), line: tree.sources?.[func]?.line ?? 0 };
      return { id: idOf(func), mappingId: 1, line: [line] };
    }),
    stringTable: strings,
  }).encode();
}

/** The innermost call comes first. */
function locationsOf({ functions, parents }: CallTree, stack: number): number[] {
  const ids: number[] = [];
  for (let at = stack; at >= 0; at = parents[at]!) ids.push(idOf(functions[at]!));
  return ids;
}

/** An id of 0 means none. */
function idOf(func: number): number {
  return func + 1;
}
