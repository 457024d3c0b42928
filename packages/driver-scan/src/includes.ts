import { folderOf, joinPath } from "@ub/text";

/** Whether an `#include` of `name` in the file `from` gives `header`, on some board. */
export function leadsTo(name: string, from: string, header: string): boolean {
  // The build links `asm/arch` to the folder of the board's chip.
  const linked = header.replace(/\/asm\/arch-[^/]+\/|\/include\/mach\//, "/asm/arch/");
  return (
    joinPath(folderOf(from), name) === header ||
    `/${header}`.endsWith(`/include/${name}`) ||
    (linked.endsWith(`/${name}`) && name.startsWith("asm/arch/"))
  );
}
