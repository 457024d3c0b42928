import type { ElfLayout } from "@ub/symbols";
import type { BootPhase } from "../types";
import { evaluate } from "./arithmetic";
import { ASSERTED_SPANS, LIMIT_OPTIONS, SPL_RESERVES } from "./facts";
import { addressOf } from "./image";
import type { PhaseFiles, SizeLimit } from "./types";

/** The size of each thing that a limit may be held against. */
export type Usage = Readonly<Record<SizeLimit["counts"], number>>;

type Bound = Omit<SizeLimit, "enforced" | "room">;

/**
 * Finds a phase's limits. The linker script comes before the configuration: it says what is really
 * checked, and in older trees it alone has the numbers of the board's header.
 */
export function findLimits(
  phase: BootPhase,
  layout: ElfLayout,
  files: PhaseFiles,
  usage: Usage,
): SizeLimit[] {
  const options = LIMIT_OPTIONS.flatMap(({ option, counts }) => {
    const name = `CONFIG_${phase.settings.prefix}${option}`;
    const limit = Number(phase.config.get(name) ?? 0);
    return limit > 0 ? { name, counts, limit, used: usage[counts] } : [];
  });
  const script = files.linkerScript;
  const linked =
    script === undefined ? [] : [...regions(script, layout), ...asserts(script, layout, usage)];
  const limits = new Map<string, SizeLimit>();
  const add = (bound: Bound, enforced: boolean) => {
    const { name, counts, limit, used } = bound;
    const key = `${counts} ${limit}`;
    if (!limits.has(key))
      limits.set(key, { name, counts, enforced, limit, used, room: limit - used });
  };

  const optionOf = ({ limit, counts }: Bound) => {
    // An assertion may have `<` where the option means `<=`.
    const near = options.filter(
      (one) => one.counts !== "image" && [0, 1].includes(one.limit - limit),
    );
    return near.find((one) => one.counts === counts) ?? near[0];
  };
  for (const bound of linked) add({ ...bound, name: optionOf(bound)?.name ?? bound.name }, true);
  for (const option of options) {
    if (option.counts === "image")
      add({ ...option, limit: option.limit - reserved(phase, files) }, true);
    else if (!linked.some((bound) => optionOf(bound) === option)) add(option, script === undefined);
  }
  // The linker never sees the devicetree, but the memory that is meant has to hold it too.
  for (const one of [...limits.values()]) {
    const holdsProgram = one.counts === "program" || one.counts === "footprint";
    if (!holdsProgram || usage.image <= Math.max(usage.program, one.used)) continue;
    add({ ...one, counts: "image", used: usage.image }, false);
  }
  return [...limits.values()];
}

/** What the build takes off `CONFIG_SPL_SIZE_LIMIT`. */
function reserved({ name, config }: BootPhase, { asmOffsets = "" }: PhaseFiles): number {
  const amountOf = (amount: string) =>
    config.get(amount) ?? new RegExp(`#define ${amount} (\\d+)`).exec(asmOffsets)?.[1];
  return (name === "spl" ? SPL_RESERVES : [])
    .filter(({ option }) => config.has(option))
    .reduce((sum, { amount }) => sum + (Number(amountOf(amount)) || 0), 0);
}

function regions(script: string, layout: ElfLayout): Bound[] {
  const region = /([\w.]+)\s*(?:\([!\w]*\)\s*)?:\s*ORIGIN\s*=([^,{}]+),\s*LENGTH\s*=([^{}\n]+)/g;
  return [...script.matchAll(region)].flatMap(([, name, from, length]) => {
    const [origin, limit] = [from!, length!].map((text) => evaluate(text, () => undefined));
    if (origin === undefined || !limit) return [];
    const inside = layout.sections.filter(
      ({ address }) => address >= origin && address < origin + limit,
    );
    if (inside.length === 0) return [];
    const zeroed = inside.filter(({ kind }) => kind === "bss").length;
    return {
      name: `memory region ${name}`,
      counts: zeroed === 0 ? "program" : zeroed === inside.length ? "bss" : "footprint",
      limit: Number(limit),
      used: Math.max(...inside.map(({ address, size }) => Number(address - origin) + size)),
    };
  });
}

function asserts(script: string, layout: ElfLayout, usage: Usage): Bound[] {
  const assertion = /\bASSERT\s*\(\s*((\w+)\s*-\s*(\w+))\s*<(=?)([^,"]+),/g;
  return [...script.matchAll(assertion)].flatMap(([, span, end, start, orEqual, bound]) => {
    const [used, limit] = [span!, bound!].map((text) =>
      evaluate(text, (name) => addressOf(layout, name)),
    );
    // Other assertions are about a part of the program, such as the code that runs in secure memory.
    const counts = ASSERTED_SPANS.find(([pattern]) => pattern.test(`${end} ${start}`))?.[1];
    if (!counts || !limit) return [];
    // The linker drops a mark that only its script uses.
    return {
      name: "linker script",
      counts,
      limit: Number(limit) - (orEqual ? 0 : 1),
      used: Number(used ?? usage[counts]),
    };
  });
}
