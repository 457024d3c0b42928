import type { DtdMember } from "@ub/driver-scan";
import type { Context } from "../context";
import type { Member } from "../model";
import { type Declarations, plainTypeOf } from "./declared";
import { isNumberName } from "./guess";
import { usualArgsOf } from "./phandles";

/** The part of a member that its C declaration shows. */
export type Shape = Pick<Member, "type" | "length" | "args">;

// What bindings tend to mean by a name. Each is tested with hyphens for commas and underscores.
const STRING_NAME = /(^|-)(names?|label|model|compatible|status|path|type-name)$|^device-type$/;
const FLAG_NAME =
  /(^|-)(no|non|cap|broken|has|use|enable|disable|skip)-|-(controller|coherent|endian|on|only)$/;

/** The type that `--types` or a binding gives a property that no node has, if either does. */
export function declaredShape(
  { overrides, bindings }: Declarations,
  property: string,
  { use }: DtdMember,
): (Shape & Pick<Member, "origin">) | undefined {
  const list = (isList: boolean | undefined) => (isList || use === "pointer" ? { length: 1 } : {});
  const override = overrides.get(property);
  if (override) {
    const { type, array } = override;
    return { type, ...(array && { length: 1 }), origin: "override" };
  }
  const binding = bindings.get(property);
  const type = binding && plainTypeOf(binding);
  if (!type) return undefined;
  // dt-schema lets any number with a unit be a list, and hardly one is.
  const isList = binding.array && !isNumberName(property);
  return { type, ...(type === "bool" ? {} : list(isList)), origin: "binding" };
}

/**
 * The type that a property would most likely have if a node set it, by its name, and where that
 * leaves a choice, by what the driver does with it.
 */
export function guessShape(context: Context, property: string, { use }: DtdMember): Shape {
  const name = property.replace(/[,_]/g, "-");
  if (name === "reg") return { type: "u32", length: 2 };
  if (use === "phandle" || usualArgsOf(context, property) !== undefined) return { type: "phandle" };
  if (use === "string" || (STRING_NAME.test(name) && !isNumberName(name))) {
    return { type: "string", ...(name.endsWith("names") && { length: 1 }) };
  }
  if (use === "array" || use === "pointer") return { type: "u32", length: 1 };
  const isFlag = !isNumberName(name) && (use === "test" || FLAG_NAME.test(name));
  return { type: isFlag ? "bool" : "u32" };
}

/** Makes a member that holds no value into what the driver's code needs in order to compile. */
export function fitUnset(context: Context, property: string, shape: Shape, read: DtdMember): Shape {
  const { type } = shape;
  const length = Math.max(shape.length ?? 1, read.length ?? 1, 1);
  if (type === "phandle") {
    const usual = shape.args ?? usualArgsOf(context, property) ?? 0;
    return { type, length, args: read.args ?? Math.max(usual, read.leastArgs ?? 0) };
  }
  const isArray = shape.length !== undefined || isIndexed(shape, read);
  return isArray ? { type, length } : { type };
}

/**
 * Widens a member that holds values only where the driver's code could not compile with it: one
 * cell that is read as a list, or a phandle with fewer arguments than its reader takes.
 */
export function fitSet<Set extends Shape>(shape: Set, read: DtdMember | undefined): Set {
  if (!read) return shape;
  if (shape.type === "phandle") {
    const args = Math.max(shape.args ?? 0, read.args ?? 0, read.leastArgs ?? 0);
    return { ...shape, length: shape.length || (read.length ?? 1), args };
  }
  const needsLength = !shape.length && isIndexed(shape, read);
  return needsLength ? { ...shape, length: read.length ?? 1 } : shape;
}

/** An index into a string may pick a character, and is a list only if the element is a string. */
function isIndexed({ type }: Shape, { use, length }: DtdMember): boolean {
  if (type === "string") return use === "string" && length !== undefined;
  return type !== "bool" && use === "array";
}
