import type { StructDefinition } from "./driver-index";
import type { FileFacts } from "./file-facts";
import { leadsTo } from "./includes";
import type { Draft } from "./records";
import { sizedStructs, structsOf } from "./sized-structs";

/** Lists each definition of a struct whose size some driver or uclass takes. */
export function listStructDefinitions(files: readonly FileFacts[]): StructDefinition[] {
  const users = usersByStruct(files);
  const plats = structsOf(files.flatMap(({ drivers = [] }) => drivers.map(({ plat }) => plat)));
  const definitions: StructDefinition[] = [];
  const counts = new Map<string, number>();
  for (const { file, structs = [] } of files) {
    for (const [name, line, mayHaveDtplat] of structs.filter((struct) => users.has(struct[0]))) {
      const definition: Draft<StructDefinition> = { name, file, line };
      if (file.endsWith(".h")) definition.include = includeName(file);
      if (plats.has(name) && !mayHaveDtplat) definition.lacksDtplat = true;
      definitions.push(definition);
      counts.set(name, (counts.get(name) ?? 0) + 1);
    }
  }
  return definitions.map((definition) => {
    if (counts.get(definition.name) === 1) return definition;
    const seers = users.get(definition.name)!.filter((user) => sees(user, definition.file));
    return { ...definition, seenBy: seers.map(({ file }) => file) };
  });
}

function usersByStruct(files: readonly FileFacts[]): Map<string, FileFacts[]> {
  const users = new Map<string, FileFacts[]>();
  for (const facts of files.filter(({ drivers, uclasses }) => drivers ?? uclasses)) {
    for (const name of sizedStructs(facts)) users.set(name, [...(users.get(name) ?? []), facts]);
  }
  return users;
}

/** U-Boot's include path has `include` and the architecture's; the rest is reached from the first. */
function includeName(header: string): string {
  return /^(?:include\/|arch\/[^/]+\/include\/(?=asm\/))(.+)/.exec(header)?.[1] ?? `../${header}`;
}

function sees({ file, includes = [] }: FileFacts, home: string): boolean {
  return file === home || includes.some((name) => leadsTo(name, file, home));
}
