import { refuseArgument, stringsArgument } from "@ub/text";

/**
 * Writes a make rule that says which files the outputs depend on. Each input also gets an empty
 * rule, as with `gcc -MP`, so that make goes on when one is removed.
 */
export function formatDepfile(outputs: readonly string[], inputs: readonly string[]): string {
  if (!outputs) refuseArgument("outputs", "a path or a list of paths", outputs);
  const targets = stringsArgument("outputs", outputs);
  const unique = [...new Set(stringsArgument("inputs", inputs))];
  const prerequisites = unique.map((path) => ` \\\n  ${escapePrerequisite(path)}`).join("");
  const emptyRules = unique.map((path) => `${escapeTarget(path)} :\n`).join("");
  return `${targets.map(escapeTarget).join(" ")}:${prerequisites}\n\n${emptyRules}`;
}

/** `|` is special only after the colon of a rule, and `%` only before it. */
function escapePrerequisite(path: string): string {
  return escapePath(path).replaceAll("|", "\\|");
}

function escapeTarget(path: string): string {
  return escapePath(path).replaceAll("%", "\\%");
}

function escapePath(path: string): string {
  return (
    path
      .replace(/[ #:*?[]/g, "\\$&")
      .replaceAll("$", "$$$$")
      // Make has no quoting for these, but a wildcard finds the file.
      .replace(/[;=\t\n\r]|\\(?![ #:*?[])/g, "?")
  );
}
