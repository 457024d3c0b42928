import { checkOptions, stringsArgument } from "@ub/text";

/** What to leave out of a trace when it is built, where leaving out costs nothing at run time. */
export interface BuildCompilerFlagsOptions {
  /** Leaves out each function whose name contains one of these. GCC only. */
  readonly excludeFunctions?: readonly string[] | undefined;
  /** Leaves out each function defined in a file whose path contains one of these. GCC only. */
  readonly excludeFiles?: readonly string[] | undefined;
}

/** The flags for the code that is to be traced, one argument each and with no shell quoting. */
export function buildCompilerFlags(options: BuildCompilerFlagsOptions = {}): string[] {
  checkOptions(options);
  return [
    "-finstrument-functions",
    ...excludeFlags(
      "function",
      stringsArgument("options.excludeFunctions", options.excludeFunctions),
    ),
    ...excludeFlags("file", stringsArgument("options.excludeFiles", options.excludeFiles)),
  ];
}

function excludeFlags(kind: "function" | "file", parts: readonly string[]): string[] {
  // Every name contains the empty string, so passing one on would leave out the whole program.
  return parts
    .filter((part) => part !== "")
    .map((part) => `-finstrument-functions-exclude-${kind}-list=${part.replaceAll(",", "\\,")}`);
}
