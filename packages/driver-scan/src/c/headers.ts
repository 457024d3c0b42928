import type { PhaseSettings, ReadSource } from "@ub/kbuild";
import { decodeText, folderOf, joinPath } from "@ub/text";
import type { FindHeader, SourceText } from "./preprocessor";

const ARCHITECTURES = "arc arm m68k microblaze mips nios2 powerpc riscv sandbox sh x86 xtensa";

/**
 * Finds the headers that may bear on `dtd_` structs: those that name one, and a driver's private
 * ones, which may lead to such a header. The rest of what a driver includes is large and is left out.
 */
export function headerFinder(read: ReadSource, settings: PhaseSettings): FindHeader {
  function load(file: string): SourceText | undefined {
    const content = read(file);
    return content === undefined ? undefined : { file, text: decodeText(content) };
  }

  return (argument, from) => {
    const name = argument.slice(1, -1);
    const beside = argument.startsWith('"') ? load(joinPath(folderOf(from), name)) : undefined;
    if (beside) return beside;
    const found = searchPath(name, settings)
      .flatMap((path) => load(joinPath("", path)) ?? [])
      .filter(({ text }) => text.includes("dtd_"));
    // Without a configuration every architecture is tried, and only a sole find can be trusted.
    return found.length === 1 ? found[0] : undefined;
  };
}

function searchPath(name: string, { option }: PhaseSettings): string[] {
  if (!name.startsWith("asm/")) return [`include/${name}`];
  const text = (key: string) => option(key)?.replaceAll('"', "");
  const chip = text("CONFIG_SYS_SOC") || text("CONFIG_SYS_CPU");
  const linked = chip ? name.replace(/^asm\/arch\//, () => `asm/arch-${chip}/`) : name;
  const architectures = (text("CONFIG_SYS_ARCH") || ARCHITECTURES).split(" ");
  return architectures.map((architecture) => `arch/${architecture}/include/${linked}`);
}
