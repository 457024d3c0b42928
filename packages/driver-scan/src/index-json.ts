import { fail } from "@ub/diagnostics";
import { decodeText } from "@ub/text";
import * as z from "zod/mini";
import type { DriverIndex } from "./driver-index";

/** Options of {@link parseDriverIndex}. */
export interface ParseDriverIndexOptions {
  /** The name of the input, for diagnostics. */
  readonly file?: string | undefined;
}

/** Writes an index as JSON. */
export function formatDriverIndex(index: DriverIndex): string {
  return `${JSON.stringify(index)}\n`;
}

/** Reads what {@link formatDriverIndex} wrote. */
export function parseDriverIndex(
  input: Uint8Array | string,
  options: ParseDriverIndexOptions = {},
): DriverIndex {
  const text = z.exactOptional(z.string());
  const size = z.exactOptional(
    z.union([z.object({ struct: z.string() }), z.object({ expression: z.string() })]),
  );
  const texts = z.exactOptional(z.array(z.string()));
  const line = { file: z.string(), line: z.number() };
  const owner = {
    ...line,
    name: z.string(),
    uclassId: text,
    priv: size,
    perChildPriv: size,
    perChildPlat: size,
  };
  const match = z.object({
    compatible: z.string(),
    data: text,
    dataByPosition: z.exactOptional(z.literal(true)),
  });
  const schema = z.object({
    version: z.literal(1),
    drivers: z.array(
      z.object({
        ...owner,
        matches: z.exactOptional(z.array(match)),
        phase: text,
        headers: texts,
        plat: size,
      }),
    ),
    aliases: z.array(z.object({ ...line, alias: z.string(), driver: z.string() })),
    uclasses: z.array(z.object({ ...owner, perDevicePriv: size, perDevicePlat: size })),
    structs: z.exactOptional(
      z.array(z.object({ ...line, name: z.string(), include: text, seenBy: texts })),
    ),
  });
  try {
    return schema.parse(JSON.parse(decodeText(input)));
  } catch {
    return fail({
      code: "bad-index",
      ...(options.file !== undefined && { place: { file: options.file } }),
      message: "this is not a driver index",
      fix: "make it again with `dtoc scan`",
    });
  }
}
