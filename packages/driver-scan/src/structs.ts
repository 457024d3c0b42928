import type { Declarations } from "./declarations";
import type { DataSize, StructDefinition } from "./driver-index";
import type { FileFacts } from "./file-facts";
import { folderOf, joinPath } from "./source";

/** The structs whose size a file's drivers and uclasses take. */
export function sizedStructs({ drivers = [], uclasses = [] }: Declarations): Set<string> {
  const sizes: (DataSize | undefined)[] = [];
  for (const { plat } of drivers) sizes.push(plat);
  for (const { perDevicePriv, perDevicePlat } of uclasses) sizes.push(perDevicePriv, perDevicePlat);
  for (const one of [...drivers, ...uclasses])
    sizes.push(one.priv, one.perChildPriv, one.perChildPlat);
  return structsOf(sizes);
}

function structsOf(sizes: readonly (DataSize | undefined)[]): Set<string> {
  const names = new Set<string>();
  for (const size of sizes) if (size && "struct" in size) names.add(size.struct);
  return names;
}

/** Lists each definition of a struct whose size some driver or uclass takes. */
export function listStructDefinitions(files: readonly FileFacts[]): StructDefinition[] {
  const users = groupFiles(files, sizedStructs);
  const drivers = files.flatMap((facts) => facts.drivers ?? []);
  const plats = structsOf(drivers.map(({ plat }) => plat));
  const namesIn = (facts: FileFacts) => (facts.structs ?? []).map(([name]) => name);
  const homes = groupFiles(files, (facts) => namesIn(facts).filter((name) => users.has(name)));
  return files.flatMap(({ file, structs = [] }) =>
    structs
      .filter(([name]) => users.has(name))
      .map(([name, line, mayHaveDtplat]) => {
        const seers = users.get(name)!.filter((user) => sees(user, file));
        return {
          name,
          file,
          line,
          ...(file.endsWith(".h") && { include: includeName(file) }),
          ...(plats.has(name) && !mayHaveDtplat && { lacksDtplat: true as const }),
          ...(homes.get(name)!.length > 1 && { seenBy: seers.map((user) => user.file) }),
        };
      }),
  );
}

function groupFiles(
  files: readonly FileFacts[],
  namesOf: (facts: FileFacts) => Iterable<string>,
): Map<string, FileFacts[]> {
  const groups = new Map<string, FileFacts[]>();
  for (const facts of files) {
    for (const name of namesOf(facts)) {
      if (!groups.get(name)?.push(facts)) groups.set(name, [facts]);
    }
  }
  return groups;
}

/** U-Boot's include path has `include` and the architecture's; the rest is reached from the first. */
function includeName(header: string): string {
  return /^(?:include\/|arch\/[^/]+\/include\/(?=asm\/))(.+)/.exec(header)?.[1] ?? `../${header}`;
}

function sees({ file, includes = [] }: FileFacts, home: string): boolean {
  // The build links `asm/arch` to the folder of the board's chip.
  const linked = home.replace(/\/asm\/arch-[^/]+\/|\/include\/mach\//, "/asm/arch/");
  const leadsHome = (name: string) =>
    joinPath(folderOf(file), name) === home ||
    `/${home}`.endsWith(`/include/${name}`) ||
    (linked.endsWith(`/${name}`) && name.startsWith("asm/arch/"));
  return file === home || includes.some(leadsHome);
}
