import { fileOption, parseJson, textOrBytesArgument } from "@ub/text";
import * as z from "zod/mini";
import { checkSize, groupSize } from "./rows";
import type { PhaseSize } from "./types";

/** Options of {@link parseSizes}. */
export interface ParseSizesOptions {
  /** The name of the input, for diagnostics. */
  readonly file?: string | undefined;
}

/** Writes phases as JSON, each with its rows by subsystem, driver and node. */
export function formatSizes(sizes: PhaseSize | readonly PhaseSize[]): string {
  const phases = sizesArgument("sizes", sizes).map((size) => {
    const { parts, ...rest } = size;
    const [subsystem, driver, node] = (["subsystem", "driver", "node"] as const).map((by) =>
      groupSize(size, by),
    );
    return { ...rest, by: { subsystem, driver, node }, parts };
  });
  return `${JSON.stringify({ version: 1, phases }, null, 2)}\n`;
}

/** Reads and checks what {@link formatSizes} wrote, such as a report kept to compare with. */
export function parseSizes(
  input: Uint8Array | string,
  options: ParseSizesOptions = {},
): PhaseSize[] {
  return parseJson(textOrBytesArgument("input", input), schema(), {
    code: "bad-size-report",
    wanted: "a size report",
    fix: "write it again with 'ubphase size -f json', or name the build folder",
    file: fileOption(options),
  }).phases;
}

/** One phase is a list of one. */
export function sizesArgument(
  name: string,
  sizes: PhaseSize | readonly PhaseSize[],
): readonly PhaseSize[] {
  const list = Array.isArray(sizes) ? sizes : [sizes];
  for (const [i, size] of list.entries()) checkSize(list === sizes ? `${name}[${i}]` : name, size);
  return list;
}

// The schema is made on demand, so that a program which parses nothing pays nothing for it.
function schema(): z.ZodMiniType<{ version: 1; phases: PhaseSize[] }> {
  const [name, names] = [z.string(), z.array(z.string())];
  const bytes = z.int().check(z.nonnegative());
  const limit = z.object({
    name,
    counts: z.enum(["program", "image", "bss", "footprint"]),
    enforced: z.boolean(),
    limit: z.int(),
    used: z.int(),
    room: z.int(),
  });
  const part = z.object({
    kind: z.enum(["code", "constants", "data", "tree", "padding", "bss"]),
    name,
    bytes,
    subsystem: name,
    file: z.optional(name),
    driver: z.optional(name),
    node: z.optional(name),
  });
  const removable = z.object({
    bytes,
    nodes: z.array(z.object({ path: name, reason: z.enum(["disabled", "no-driver"]), bytes })),
    properties: z.array(
      z.object({ name, reason: z.enum(["unnamed", "unlinked"]), nodes: bytes, bytes }),
    ),
  });
  const platdata = z.object({
    savedBytes: z.int(),
    treeBytes: bytes,
    codeBytes: bytes,
    addedBytes: bytes,
    notReady: z.array(
      z.object({ driver: name, file: name, nodes: names, reads: names, aliases: names }),
    ),
  });
  const phase = z.object({
    phase: z.enum(["spl", "tpl", "vpl"]),
    covers: z.enum(["image", "tree"]),
    bytes,
    bssBytes: bytes,
    limits: z.array(limit),
    parts: z.array(part),
    removable,
    platdata: z.optional(platdata),
  });
  return z.object({ version: z.literal(1), phases: z.array(phase) });
}
