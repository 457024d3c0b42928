import { textOption } from "@ub/kbuild";
import { folderOf, joinPath } from "@ub/text";
import type { BootPhase } from "../types";

const LITERALS = /'(?:\\.|[^'\\\n])+'|(?:"(?:\\.|[^"\\\n])*"\s*)+/g;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", b: "\b" };

/** The source file of an object, which is named without `.o`. */
export function sourceOfObject({ source }: BootPhase, object: string): string | undefined {
  return [`${object}.c`, `${object}.S`].find((file) => source.read(file) !== undefined);
}

/** The C and assembly files that a phase compiles, or may. */
export function listBuiltFiles(phase: BootPhase): string[] {
  return [...phase.objects.keys()].flatMap(
    (object) => sourceOfObject(phase, object.replace(/\.o$/, "")) ?? [],
  );
}

/** Some files and all that they include, under any `#if`. */
export function withIncludes(phase: BootPhase, files: readonly string[]): Set<string> {
  const { source, config } = phase;
  const [arch, soc] = [textOption(config, "CONFIG_SYS_ARCH"), textOption(config, "CONFIG_SYS_SOC")];
  const board = `include/configs/${textOption(config, "CONFIG_SYS_CONFIG_NAME")}.h`;
  const found = new Set([...files, board]);
  for (const file of found) {
    for (const [, name] of (source.read(file) ?? "").matchAll(
      /^\s*#\s*include\s*["<](.+?)[">]/gm,
    )) {
      const ofSoc = /^(?:asm\/arch|mach)\/(.+)/.exec(name!)?.[1];
      const header = [
        joinPath(folderOf(file), name!),
        joinPath("include", name!),
        joinPath(`arch/${arch}/include`, name!),
        ...(ofSoc ? [`include/asm/arch-${soc}`, `mach-${soc}/include/mach`] : []).map((folder) =>
          joinPath(`arch/${arch}/${folder}`, ofSoc!),
        ),
      ].find((path) => source.read(path) !== undefined);
      if (header) found.add(header);
    }
  }
  return found;
}

/** The strings of some C, with neighbours joined as the compiler joins them. */
export function listLiterals(code: string): string[] {
  return (code.match(LITERALS) ?? [])
    .filter((literal) => literal[0] === '"')
    .map((literal) =>
      literal
        .replace(/"((?:\\.|[^"\\])*)"\s*/g, "$1")
        .replace(/\\(.)/g, (_, character: string) => ESCAPES[character] ?? character),
    );
}

/** The functions and variables that some C defines, told by U-Boot's style of starting them in column 1. */
export function listDefinitions(code: string): { name: string; weak: boolean }[] {
  const definition =
    /^(?!extern\b|typedef\b)((?:\w[\w \t*]*?[ \t*])?)(\w+)(?:[ \t]*\([^;{}]*\)\s*\{|(?:\[[^\]\n]*\])*(?:[ \t]+__\w+(?:\([^)\n]*\))?)*[ \t]*[=;])/gm;
  return [...code.matchAll(definition)].map(([, type, name]) => ({
    name: name!,
    weak: type!.includes("__weak"),
  }));
}
