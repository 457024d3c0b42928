import type { CallTree } from "@ub/call-tree";
import { emptyTableToken, Profile, type SampleInput, StringTable } from "pprof-format";

const FRAMES_PER_CHUNK = 1 << 16;

/**
 * Writes a profile for pprof, with two values for each stack: `calls`, and its own `time`, which
 * is the default. It is not compressed, which pprof does not need.
 */
export function* writePprof(tree: CallTree): Iterable<Uint8Array> {
  // Protocol buffers that are written one after another read as one, with their lists joined.
  yield tables(tree);
  let sample: SampleInput[] = [];
  let frames = 0;
  for (const [stack, depth] of tree.depths.entries()) {
    const value = [tree.calls[stack]!, tree.selfUs[stack]!];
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
  return new Profile({
    sampleType: [
      { type: strings.dedup("calls"), unit: strings.dedup("count") },
      { type: strings.dedup("time"), unit: strings.dedup("microseconds") },
    ],
    defaultSampleType: strings.dedup("time"),
    // `hasFunctions` stops pprof from looking for a binary to take the names from.
    mapping: [{ id: 1, filename: strings.dedup("u-boot"), hasFunctions: true }],
    function: called.map((func) => ({ id: idOf(func), name: strings.dedup(tree.names[func]!) })),
    location: called.map(idOf).map((id) => ({ id, mappingId: 1, line: [{ functionId: id }] })),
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
