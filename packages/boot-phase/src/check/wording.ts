import type { Driver } from "@ub/driver-scan";
import { phaseTag } from "@ub/fdt";
import { folderOf } from "@ub/text";
import type { Facts } from "../needs/facts";
import type { Lack } from "../needs/types";
import type { PhaseNode } from "../types";
import { CONSOLE } from "../u-boot";
import type { Remedy } from "./types";

const UNNAMED = `not named by ${CONSOLE.property} in /chosen`;

/** `a, b and c`. Past `most` items, the rest are counted. */
export function listOf(items: readonly string[], last = "and", most: number = Infinity): string {
  const unique = [...new Set(items)];
  const shown =
    unique.length > most + 1 ? [...unique.slice(0, most), `${unique.length - most} more`] : unique;
  return shown.length < 2
    ? shown.join("")
    : `${shown.slice(0, -1).join(", ")} ${last} ${shown.at(-1)}`;
}

export function pathsOf(nodes: readonly PhaseNode[]): string[] {
  return [...new Set(nodes.map(({ path }) => path))];
}

function pathsLacking(lacks: readonly Lack[], kind: Lack["kind"]): string[] {
  return pathsOf(lacks.filter((lack) => lack.kind === kind).map(({ node }) => node));
}

/** Such as `/a and /b are not in SPL`. `named` are the paths that the sentence has just given. */
export function describeLacks(
  { phase }: Facts,
  lacks: readonly Lack[],
  named: readonly string[] = [],
): string {
  const name = phase.name.toUpperCase();
  const paths = (kind: Lack["kind"], has: (lack: Lack) => boolean) =>
    pathsLacking(lacks.filter(has), kind);
  const subject = (some: string[]) =>
    some.length === 1 && named.join() === some[0] ? "that node" : listOf(some);
  const clause = (some: string[], one: string, several: string) =>
    some.length === 0 ? [] : [`${subject(some)} ${some.length === 1 ? one : several}`];
  const drivers = new Set(lacks.flatMap(({ driver }) => driver ?? []));
  return [
    ...clause(
      paths("tag", ({ node }) => !node.kept),
      `is not in ${name}`,
      `are not in ${name}`,
    ),
    ...clause(
      paths("tag", ({ node }) => !!node.kept),
      `loses its properties in ${name}`,
      `lose their properties in ${name}`,
    ),
    ...clause(pathsLacking(lacks, "status"), "is disabled", "are disabled"),
    ...clause(pathsLacking(lacks, "name"), `is ${UNNAMED}`, `are ${UNNAMED}`),
    ...[...drivers].map(
      (driver) =>
        `${name} does not build the driver ${driver.name} for ${subject(paths("driver", (lack) => lack.driver === driver))}`,
    ),
  ].join(", and ");
}

export function remedyOf(facts: Facts, lacks: readonly Lack[]): Remedy {
  const options = lacks.flatMap(({ driver }) => {
    const status = driver && facts.statusOf(driver);
    return status?.built === "no" ? status.options : [];
  });
  const [uart] = pathsLacking(lacks, "name");
  return {
    tag: pathsLacking(lacks, "tag"),
    enable: pathsLacking(lacks, "status"),
    options: [...new Set(options)],
    ...(uart !== undefined && { console: uart }),
  };
}

/** What to do, in words. */
export function describeRemedy(facts: Facts, lacks: readonly Lack[]): string {
  const { name, tags } = facts.phase;
  const { tag, enable, console: uart } = remedyOf(facts, lacks);
  const which =
    tag.length === 1 ? tag[0] : `${tag.length === 2 ? "both" : `all ${tag.length}`} nodes`;
  return listOf([
    ...(tag.length > 0 ? [`add ${phaseTag(name, tags)} to ${which}`] : []),
    ...(enable.length > 0 ? [`enable ${listOf(enable)}`] : []),
    ...(uart ? [`set ${CONSOLE.property} to ${uart} if that is the console`] : []),
    ...lacks.flatMap(({ driver }) => (driver ? [describeBuilding(facts, driver)] : [])),
  ]);
}

function describeBuilding(facts: Facts, driver: Driver): string {
  const status = facts.statusOf(driver);
  if (status.built !== "no") return `build ${driver.file}`;
  if (status.options.length === 0) {
    return `build ${driver.file}, which '${status.condition}' at ${status.file}:${status.line} keeps out`;
  }
  const name = (option: string) =>
    isUndefined(facts, option, driver) ? `${option} (add it to Kconfig first)` : option;
  return `set ${listOf(status.options.map(name))}`;
}

/** A Makefile's `$(PHASE_)` makes up names for which nobody may have written an entry. */
function isUndefined({ phase }: Facts, option: string, { file }: Driver): boolean {
  if (!option.startsWith(`CONFIG_${phase.settings.prefix}`)) return false;
  const files = ["", ".tpl", ".vpl"].map((suffix) => `common/spl/Kconfig${suffix}`);
  for (let folder = folderOf(file); folder; folder = folderOf(folder))
    files.push(`${folder}/Kconfig`);
  const texts = files.flatMap((path) => phase.source.read(path) ?? []);
  const entry = new RegExp(String.raw`config\s+${option.slice("CONFIG_".length)}\b`);
  return texts.length > 0 && !texts.some((text) => entry.test(text));
}
