import { not, type Truth } from "@ub/conditions";
import { type Context, expand, splitOutsideReferences, UNKNOWN } from "./expand";

/** Evaluates a whole `ifdef`, `ifndef`, `ifeq` or `ifneq` line. */
export function evaluateMakeCondition(condition: string, context: Context): Truth {
  const [head, negated, kind] = /^if(n?)(def|eq)\s*/.exec(condition)!;
  const rest = condition.slice(head.length);
  const holds = kind === "def" ? not(isEqual(`$(${rest})`, "", context)) : compare(rest, context);
  return negated ? not(holds) : holds;
}

function compare(operands: string, context: Context): Truth {
  if (!operands.startsWith("(") || !operands.endsWith(")")) return undefined;
  const [left, ...right] = splitOutsideReferences(operands.slice(1, -1), ",");
  return isEqual(left!.trimEnd(), right.join(",").trimStart(), context);
}

export function isEqual(left: string, right: string, context: Context): Truth {
  const [a, b] = [expand(left, context), expand(right, context)];
  return (a + b).includes(UNKNOWN) ? undefined : a === b;
}
