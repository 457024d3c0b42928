import type { Branches, Test } from "@ub/conditions";
import type { Section } from "./sections";

/** Tests the expression of a conditional directive. */
export type TestExpression = (expression: string) => Test;

/** Moves `branches` past the directive that starts a section, if it is a conditional one. */
export function followConditional(
  section: Section,
  branches: Branches,
  test: TestExpression,
): void {
  const { directive, argument } = section;
  if (directive === "if") branches.begin(test(argument));
  else if (directive === "ifdef") branches.begin(test(`defined(${argument})`));
  else if (directive === "ifndef") branches.begin(test(`!defined(${argument})`));
  else if (directive === "elif") branches.otherwise(test(argument));
  else if (directive === "else") branches.otherwise();
  else if (directive === "endif") branches.end();
}
