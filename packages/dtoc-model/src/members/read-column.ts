import type { BindingProperty } from "@ub/dt-bindings";
import { placeOf } from "@ub/fdt";
import { countOf } from "@ub/text";
import type { Context } from "../context";
import type { Member } from "../model";
import type { TypeOverride } from "../type-overrides";
import { type Column, formatType, type Reading } from "./column";
import { type Declarations, plainTypeOf } from "./declared";
import { readGuessed } from "./guess";
import { checkNoArguments, guessCellsProperty, readPhandles, type Targets } from "./phandles";
import { describeType, findMisfit, readPlain } from "./plain";
import { readRegs } from "./reg";

/** Decides the type of a column and reads it: by its override, else its binding, else a guess. */
export function readColumn(
  context: Context,
  targets: Targets,
  { overrides, bindings }: Declarations,
  column: Column,
): Reading & Pick<Member, "origin"> {
  const override = overrides.get(column.property);
  if (override) {
    return { ...readOverridden(context, targets, column, override), origin: "override" };
  }
  if (column.property === "reg") return { ...readRegs(context, column), origin: "guess" };

  const cells = guessCellsProperty(context, column);
  const binding = bindings.get(column.property);
  const bound = binding && readBound(context, column, binding, cells !== undefined);
  if (bound) return { ...bound, origin: "binding" };
  const guessed = cells ? readPhandles(context, targets, column, cells) : readGuessed(column);
  return { ...guessed, origin: "guess" };
}

function readOverridden(
  context: Context,
  targets: Targets,
  column: Column,
  { type, array, cells }: TypeOverride,
): Reading {
  if (type === "phandle") {
    if (cells === undefined) checkNoArguments(context, targets, column);
    const reading = readPhandles(context, targets, column, cells);
    // A driver that asks for the member reads its first slot, so there must be one.
    return column.uses.length > 0 ? reading : { ...reading, length: 1 };
  }
  const misfit = findMisfit(column, type);
  if (!misfit) return readPlain(column, type, array);
  context.diagnostics.push({
    code: "type-mismatch",
    severity: "error",
    place: placeOf(misfit.device.node, column.property),
    message: `its type is set to ${type}, which needs ${describeType(type)}, but it has ${countOf(misfit.value.length, "byte")}`,
    fix: "correct the value, or its entry in the file of types",
  });
  return readGuessed(column);
}

/** Gives no reading where the guess should stand. */
function readBound(
  context: Context,
  column: Column,
  binding: BindingProperty,
  looksLikePhandles: boolean,
): Reading | undefined {
  const type = plainTypeOf(binding);
  const [first] = column.uses;
  if (type === undefined) return undefined;
  if (!first) return readPlain(column, type);
  // An empty `ranges` is a flag, whatever it would hold.
  if (type !== "bool" && column.uses.every(({ value }) => value.length === 0)) return undefined;

  const misfit = findMisfit(column, type);
  if (misfit) {
    context.diagnostics.push({
      code: "binding-mismatch",
      severity: "warning",
      place: placeOf(misfit.device.node, column.property),
      message: `${binding.file} makes it ${type}, which needs ${describeType(type)}, but it has ${countOf(misfit.value.length, "byte")}, so its type is guessed`,
      fix: "correct the value, or set the type with --types",
    });
    return undefined;
  }
  const guessed = readGuessed(column);
  // Where the guess was right its shape stays too, as drivers are written against it.
  if (guessed.type === type && !looksLikePhandles) return guessed;
  const onlySignDiffers = guessed.type.replace("u", "s") === type;
  const array = onlySignDiffers ? guessed.length !== undefined : binding.array;
  const reading = readPlain(column, type, array);
  context.diagnostics.push({
    code: "binding-overrules-guess",
    severity: "note",
    place: placeOf(first.device.node, column.property),
    message: `${binding.file} makes it ${formatType(reading)}, not ${looksLikePhandles ? "phandles" : formatType(guessed)}`,
    fix: "check that the driver reads the member as that type",
  });
  return reading;
}
