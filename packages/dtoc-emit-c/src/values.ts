import type { Device, Phandle, Value } from "@ub/dtoc-model";
import { stringLiteral, tabTo } from "./c-text";

const ELEMENTS_PER_LINE = 8;

/** A device's values as a variable of its driver's `dtd_` struct. */
export function valuesVariable(device: Device): string[] {
  const head = `static struct dtd_${device.driver} dtv_${device.name} = {`;
  return [head, ...memberInitializers(device, "\t"), "};"];
}

export function memberInitializers({ values }: Device, indent: string): string[] {
  return values.map((value) => `${indent}${tabTo(3, `.${value.member}`)}= ${initializer(value)},`);
}

function initializer(value: Value): string {
  switch (value.type) {
    case "bool":
      return "true";
    case "phandle":
      return `{${value.data.map(phandleInitializer).join("")}}`;
    case "string":
      return oneOrMany(value.data, stringLiteral);
    case "s64":
      return oneOrMany(value.data, s64Literal);
    case "u64":
    case "s8":
    case "s16":
    case "s32":
      return oneOrMany(value.data, String);
    case "u8":
    case "u16":
    case "u32":
      return oneOrMany(value.data, (number) => `0x${number.toString(16)}`);
  }
}

/** C reads a minus sign apart from its digits, and those of the lowest number fit no signed type. */
function s64Literal(decimal: string): string {
  return decimal === "-9223372036854775808" ? "(-9223372036854775807 - 1)" : decimal;
}

function phandleInitializer({ index, args }: Phandle): string {
  return `\n\t\t\t{${index}, {${args.join(", ")}}},`;
}

function oneOrMany<T extends string | number>(
  data: T | readonly T[],
  literal: (element: T) => string,
): string {
  if (typeof data !== "object") return literal(data);
  const lines: string[] = [];
  for (let at = 0; at < data.length; at += ELEMENTS_PER_LINE) {
    lines.push(
      data
        .slice(at, at + ELEMENTS_PER_LINE)
        .map(literal)
        .join(", "),
    );
  }
  return `{${lines.join(",\n\t\t")}}`;
}
