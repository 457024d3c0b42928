import type { TreeNode } from "@ub/fdt";
import { compareText } from "@ub/text";
import { createNamePool, toCName, toDeviceName } from "../c-names";
import type { ClassifiedDevice, Devices } from "../context";
import { groupBy } from "../group-by";

interface Candidate {
  readonly device: ClassifiedDevice;
  name: string;
  /** The nearest ancestor that is not yet part of the name. */
  above: TreeNode | undefined;
}

/** Gives each device a C name of its own, and the index that the linker will give that name. */
export function nameDevices(devices: readonly ClassifiedDevice[]): Devices {
  const candidates = devices.map((device): Candidate => {
    const { name, parent } = device.node;
    return { device, name: parent ? toDeviceName(name) : "root", above: parent };
  });
  makeUnique(candidates);
  candidates.sort((a, b) => compareText(a.name, b.name));
  return new Map(
    candidates.map(({ device, name }, index) => [device.node, { ...device, name, index }]),
  );
}

/** Names that clash take one ancestor's name after another as a prefix, and then a number. */
function makeUnique(candidates: readonly Candidate[]): void {
  const taken = new Set<string>();
  const settled = new Set<Candidate>();
  let open = candidates;
  for (let grew = true; grew; ) {
    for (const [name, group] of groupBy(open, (candidate) => candidate.name)) {
      if (group.length > 1 || taken.has(name)) continue;
      taken.add(name);
      settled.add(group[0]!);
    }
    open = open.filter((candidate) => !settled.has(candidate));
    grew = open.filter(addPrefix).length > 0;
  }
  const claim = createNamePool(taken);
  for (const candidate of open) candidate.name = claim(candidate.name);
}

/** Returns false if only the root is left, which has no name to lend. */
function addPrefix(candidate: Candidate): boolean {
  const { above } = candidate;
  if (!above?.parent) return false;
  candidate.name = `${toCName(above.name)}_${candidate.name}`;
  candidate.above = above.parent;
  return true;
}
