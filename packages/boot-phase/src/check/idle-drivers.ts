import type { Driver } from "@ub/driver-scan";
import type { Facts } from "../needs/facts";
import type { PhaseNode } from "../types";
import { STOCK_DRIVERS } from "../u-boot";
import type { PhaseProblem } from "./types";
import { describeLacks, describeRemedy, listOf, pathsOf, remedyOf } from "./wording";

const MOST_NAMED = 12;

/**
 * Notes each driver that is built while all the nodes that it would serve are out. A driver with no
 * node in the whole tree either is only dead code. `told` are the nodes that other problems cover.
 */
export function noteIdleDrivers(facts: Facts, told: ReadonlySet<PhaseNode>): PhaseProblem[] {
  const { phase } = facts;
  const served = new Map<Driver, PhaseNode[]>();
  for (const one of phase.nodes.values()) {
    if (one.driver && one.enabled) served.set(one.driver, [...(served.get(one.driver) ?? []), one]);
  }
  return [...served].flatMap(([driver, nodes]): PhaseProblem[] => {
    const isAccountedFor = nodes.some((one) => one.state === "device" || told.has(one));
    if (isAccountedFor || STOCK_DRIVERS.test(driver.file)) return [];
    const lacks = facts.lacksOf(nodes.find(({ kept }) => kept) ?? nodes[0]!, "device");
    if (lacks.length === 0) return [];
    const name = phase.name.toUpperCase();
    const paths = listOf(pathsOf(nodes), "and", MOST_NAMED);
    const isOut = nodes.every(({ kept }) => !kept);
    const cause = isOut
      ? `${paths} ${nodes.length === 1 ? "is" : "are"} not in ${name}`
      : `it would serve ${paths}, but ${describeLacks(facts, lacks)}`;
    const remedy =
      isOut && nodes.length > 1 ? "tag those that it needs" : describeRemedy(facts, lacks);
    return [
      {
        code: "driver-without-node",
        severity: "note",
        place: { file: driver.file, line: driver.line },
        message: `${name} builds the driver ${driver.name} and has no device for it: ${cause}`,
        fix: `if ${name} uses it, ${remedy}; if not, it is dead code`,
        phase: phase.name,
        effect: "the driver is never used",
        gaps: nodes.map(({ path }) => ({ severity: "note", missing: path })),
        remedy: remedyOf(facts, lacks),
      },
    ];
  });
}
