import { checkShape, refuseArgument, stringArgument, stringsArgument } from "@ub/text";
import type { Stacks } from "./stacks";

/** Stacks may be made by hand, and one wrong index or weight would give a picture that looks right. */
export function stacksArgument(name: string, stacks: Stacks): Stacks {
  const fields = ["unit", "names", "functions", "parents", "weights"];
  checkShape(name, stacks, "Stacks, from buildStacks or parseFolded", fields);
  const names = stringsArgument(`${name}.names`, stacks.names);
  const { functions, parents, weights } = stacks;
  const checkEach = (
    field: "functions" | "parents" | "weights",
    wanted: string,
    isRight: (value: number, stack: number) => boolean,
  ) => {
    const values = stacks[field];
    if (values?.length === undefined || values.length !== functions.length) {
      refuseArgument(`${name}.${field}`, "an array with a number for each stack", values);
    }
    const wrong = values.findIndex((value: number, stack: number) => !isRight(value, stack));
    if (wrong >= 0) refuseArgument(`${name}.${field}[${wrong}]`, wanted, values[wrong]);
  };
  const isBetween = (value: number, least: number, end: number) =>
    Number.isInteger(value) && value >= least && value < end;
  checkEach("functions", "an index into names", (func) => isBetween(func, 0, names.length));
  checkEach("parents", "-1 or an earlier stack", (parent, stack) => isBetween(parent, -1, stack));
  checkEach("weights", "a number from 0", (weight) => Number.isFinite(weight) && weight >= 0);
  const sources = stacks.sources ?? undefined;
  const isPlace = (source: { file: unknown } | undefined) =>
    !source || typeof source.file === "string";
  if (sources && !(Array.isArray(sources) && sources.every(isPlace))) {
    refuseArgument(`${name}.sources`, "a list with a file and a line for each name", sources);
  }
  const unit = stringArgument(`${name}.unit`, stacks.unit);
  return { unit, names, sources, functions, parents, weights };
}
