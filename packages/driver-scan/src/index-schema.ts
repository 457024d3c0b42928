import * as z from "zod/mini";
import type { DriverIndex } from "./driver-index";

/** The shape of a saved index. It is built on demand, to keep it out of a command's start-up. */
export function driverIndexSchema(): z.ZodMiniType<DriverIndex> {
  const text = z.exactOptional(z.string());
  const texts = z.exactOptional(z.array(z.string()));
  const size = z.exactOptional(
    z.union([z.object({ struct: z.string() }), z.object({ expression: z.string() })]),
  );
  const flag = z.exactOptional(z.literal(true));
  const line = { file: z.string(), line: z.int() };
  const named = { name: z.string(), ...line };
  const shared = {
    ...named,
    uclassId: text,
    priv: size,
    perChildPriv: size,
    perChildPlat: size,
    ambiguous: texts,
  };
  const match = z.object({
    compatible: z.string(),
    data: text,
    dataByPosition: flag,
    conditional: flag,
  });
  const driver = z.object({
    ...shared,
    runtimeName: text,
    matches: z.exactOptional(z.array(match)),
    phase: text,
    headers: texts,
    plat: size,
  });
  const struct = z.object({ ...named, include: text, lacksDtplat: flag, seenBy: texts });
  const count = z.exactOptional(z.int().check(z.minimum(0), z.maximum(65_536)));
  const identifier = { ...line, name: z.string().check(z.regex(/^\w+$/)) };
  const member = z.object({
    ...identifier,
    use: z.enum(["phandle", "string", "array", "pointer", "test", "value"]),
    length: count,
    args: count,
    leastArgs: count,
    holdsAddress: flag,
    property: text,
  });
  const dtdStruct = z.object({
    ...identifier,
    files: z.array(z.string()),
    members: z.array(member),
  });
  const layout = z.object({
    version: text,
    phaseMakefile: z.exactOptional(z.enum(["scripts/Makefile.spl", "scripts/Makefile.xpl"])),
    tags: z.exactOptional(z.enum(["old", "migrating", "new"])),
    bareParents: z.exactOptional(z.boolean()),
    commonHeader: flag,
  });
  return z.object({
    version: z.literal(1),
    drivers: z.array(driver),
    aliases: z.array(z.object({ alias: z.string(), driver: z.string(), ...line })),
    uclasses: z.array(z.object({ ...shared, perDevicePriv: size, perDevicePlat: size })),
    structs: z.exactOptional(z.array(struct)),
    dtdStructs: z.exactOptional(z.array(dtdStruct)),
    layout: z.exactOptional(layout),
  });
}
