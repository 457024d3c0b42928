import type { Diagnostic } from "@ub/diagnostics";
import { compareText, filesArgument, refuseArgument, stringsArgument } from "@ub/text";
import type { Binding, Bindings } from "./binding";
import { type BindingSource, Library } from "./library";
import { findOwners } from "./owners";
import { typeProperties } from "./properties";

/** The bindings found, with a warning for each file that was needed and could not be read. */
export interface BuiltBindings {
  readonly bindings: Bindings;
  readonly diagnostics: readonly Diagnostic[];
}

/**
 * Gives the property types for some compatible strings. Of the sources, only those that name one of
 * the strings are parsed, and those that they refer to.
 */
export function buildBindings(
  sources: Iterable<BindingSource>,
  compatibles: Iterable<string>,
): BuiltBindings {
  const names = new Set(compatiblesArgument(compatibles));
  const library = new Library(filesArgument("sources", sources));
  const wanted = [...names].filter((name) => name !== "").sort(compareText);
  const bindings = new Map<string, Binding>();
  for (const [compatible, files] of findOwners(library, wanted)) {
    const owners = files.flatMap((file) => library.open(file) ?? []);
    if (owners.length === 0) continue;
    bindings.set(compatible, {
      file: owners[0]!.file,
      properties: typeProperties(library, owners),
    });
  }
  return { bindings, diagnostics: library.diagnostics };
}

export function compatiblesArgument(compatibles: unknown): readonly string[] {
  if (!compatibles) refuseArgument("compatibles", "a string or a list of strings", compatibles);
  return stringsArgument("compatibles", compatibles);
}
