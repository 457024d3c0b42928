import type { DataSize, Driver, SourceLine, StructDefinition, Uclass } from "@ub/driver-scan";
import { createNamePool } from "../c-names";
import type { Context } from "../context";
import { formatLines, lineOf } from "../driver-catalog";
import { groupBy } from "../group-by";
import type { PlatStorage, Storage } from "../model";

/** The driver or uclass whose `_auto` member asks for memory. */
type Owner = SourceLine & Pick<Driver, "name" | "headers">;

/** Makes the variables that stand in for what driver model would allocate at run time. */
export interface Allocator {
  storage(owner: Driver | Uclass, size: DataSize | undefined, name: string): Storage | undefined;
  plat(driver: Driver, name: string): PlatStorage | undefined;
}

export function createAllocator(context: Context): Allocator {
  const claim = createNamePool();
  const definitions = groupBy(context.index.structs ?? [], (struct) => struct.name);
  // Each size of the index is looked into once, however many devices use it.
  const known = new Map<DataSize, readonly string[]>();

  function includesFor(owner: Owner, size: DataSize, isPlat: boolean): readonly string[] {
    const includes =
      known.get(size) ??
      ("struct" in size
        ? findHeader(context, owner, size.struct, definitions.get(size.struct) ?? [], isPlat)
        : checkExpression(context, owner, size.expression, isPlat));
    known.set(size, includes);
    return includes;
  }

  return {
    storage(owner, size, name) {
      if (!size) return undefined;
      return {
        variable: claim(name),
        size: formatSize(size),
        includes: includesFor(owner, size, false),
      };
    },
    plat(driver, name) {
      const size = driver.plat;
      if (!size) return undefined;
      const includes = includesFor(driver, size, true);
      return "struct" in size
        ? { variable: claim(name), struct: size.struct, includes }
        : undefined;
    },
  };
}

export function formatSize(size: DataSize): string {
  return "struct" in size ? `sizeof(struct ${size.struct})` : size.expression;
}

function findHeader(
  context: Context,
  owner: Owner,
  struct: string,
  definitions: readonly StructDefinition[],
  isPlat: boolean,
): readonly string[] {
  const seen = definitions.filter(({ seenBy }) => seenBy?.includes(owner.file));
  const candidates = seen.length > 0 ? seen : definitions;
  const definition = candidates.find(({ include }) => include !== undefined) ?? candidates[0];
  if (definition) context.sources.add(definition.file);
  if (isPlat && definition?.lacksDtplat) reportNoDtplat(context, owner, definition);
  if (definition?.include !== undefined) return [`<${definition.include}>`];
  // A macro may define the struct, out of the scanner's sight.
  if (!definition && owner.headers?.length) return owner.headers;

  context.diagnostics.push({
    code: "struct-not-in-header",
    severity: "error",
    place: lineOf(owner),
    message: definition
      ? `${owner.name} needs struct ${struct}, which is defined at ${formatLines([definition])} and in no header`
      : `${owner.name} needs struct ${struct}, which no header defines`,
    fix: `${definition ? "move it to" : "define it in"} a header, and if dtoc does not find that, name it with DM_HEADER(<file.h>) in the driver`,
  });
  return [];
}

function reportNoDtplat(context: Context, driver: Owner, definition: StructDefinition): void {
  context.diagnostics.push({
    code: "plat-without-dtplat",
    severity: "warning",
    place: lineOf(definition),
    message: `struct ${definition.name}, the .plat_auto of ${driver.name}, has no dtplat for the node's values, so the generated code will not compile`,
    fix: `make struct dtd_${driver.name} dtplat its first member`,
  });
}

/** Nothing tells which header a size that is no `sizeof(struct x)` needs, but `DM_HEADER()`. */
function checkExpression(
  context: Context,
  owner: Owner,
  expression: string,
  isPlat: boolean,
): readonly string[] {
  const headers = owner.headers ?? [];
  if (isPlat) {
    context.diagnostics.push({
      code: "plat-not-struct",
      severity: "error",
      place: lineOf(owner),
      message: `the .plat_auto of ${owner.name} is ${expression}, so the node's values have no struct to go in`,
      fix: "write it as sizeof(struct x), of a struct whose first member is dtplat",
    });
  } else if (headers.length === 0 && needsDeclarations(expression)) {
    context.diagnostics.push({
      code: "size-needs-header",
      severity: "warning",
      place: lineOf(owner),
      message: `${owner.name} asks for ${expression} bytes, which the generated code may be unable to compile`,
      fix: "write the size as sizeof(struct x), or name its header with DM_HEADER(<file.h>) in the driver",
    });
  }
  return headers;
}

/** Whether a C expression uses a name that `<dm.h>` is not known to supply. */
export function needsDeclarations(expression: string): boolean {
  const supplied =
    /^(sizeof|unsigned|void|char|short|u?int|u?long|[su]\d+|bool|true|false|NULL|BIT)$/;
  return (expression.match(/\b[A-Za-z_]\w*/g) ?? []).some((name) => !supplied.test(name));
}
