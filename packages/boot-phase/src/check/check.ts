import { findIgnoredTags, phaseTag } from "@ub/fdt";
import { checkOptions } from "@ub/text";
import { checkBootPhase } from "../build-phase";
import { lineOf } from "../needs/facts";
import { listEdges, shortfallOf } from "../needs/graph";
import { Needs } from "../needs/needs";
import { needsOfIdleStates } from "../needs/pins";
import type { Need } from "../needs/types";
import { placeIn } from "../origins";
import { trimmingOf } from "../trim";
import type { BootPhase } from "../types";
import { acceptor, type Baseline } from "./accept";
import { describeShortfalls, gapOf } from "./describe";
import { noteIdleDrivers } from "./idle-drivers";
import type { PhaseProblem } from "./types";

/** Options of {@link checkPhase}. */
export interface CheckPhaseOptions {
  /** The gaps to leave out, because the project has accepted them. */
  readonly baseline?: Baseline | undefined;
}

/** Finds what a phase needs and lacks: errors, then warnings, then notes. It throws for none. */
export function checkPhase(phase: BootPhase, options: CheckPhaseOptions = {}): PhaseProblem[] {
  checkBootPhase(phase);
  checkOptions(options);
  const isAccepted = acceptor(options.baseline, phase.name);
  if (!phase.hasTree) return [];
  const needs = new Needs(phase);
  const edges = listEdges(needs);
  const used = new Set(edges.flatMap(({ need }) => need.targets));
  const all = [
    ...edges.map(({ need }) => need),
    ...needsOfIdleStates(needs.facts, used),
    ...needsOfOrphans(phase),
  ];
  const shortfalls = all.flatMap((need) => shortfallOf(needs, need) ?? []);
  const problems = describeShortfalls(needs, edges, shortfalls);
  const fresh = shortfalls.filter((one) => !isAccepted(gapOf(one)));
  const ignored = warnOfIgnoredTags(phase);
  const toTag = [...problems, ...ignored].flatMap(({ remedy }) =>
    remedy.tag.map((path) => phase.nodes.get(path)!),
  );
  const told = new Set([
    ...toTag.flatMap(lineOf),
    ...shortfalls.flatMap(({ need, target }) => [
      ...lineOf(target),
      ...need.targets,
      need.consumer ?? target,
    ]),
    // A node that is only read, or that its uclass binds by itself, is in use without being a device.
    ...all.flatMap(({ targets, wants }) => targets.filter(({ kept }) => kept && wants === "node")),
  ]);
  const others = [...ignored, ...noteIdleDrivers(needs.facts, told)];
  return [
    ...(fresh.length === shortfalls.length ? problems : describeShortfalls(needs, edges, fresh)),
    ...others.filter(({ gaps }) => !gaps.every(isAccepted)),
  ];
}

/** Before v2024.04 a tag does not reach the parents, so a bus without one loses its driver. */
function needsOfOrphans({ nodes }: BootPhase): Need[] {
  return [...nodes.values()]
    .filter(({ state }) => state === "unreached")
    .flatMap((consumer) => {
      const bus = lineOf(consumer).find(({ state, driver }) => state === "emptied" && driver);
      const effect = () => ({ severity: "warning", text: "it is never bound" }) as const;
      return bus
        ? [
            {
              consumer,
              targets: [bus],
              wants: "device",
              effect,
            },
          ]
        : [];
    });
}

function warnOfIgnoredTags(phase: BootPhase): PhaseProblem[] {
  const { name, wholeTree, source, config, tags } = phase;
  return findIgnoredTags(wholeTree, trimmingOf(name, source.layout, config)).map((warning) => {
    const { node: missing = "/", property } = warning.place ?? {};
    return {
      ...warning,
      place: placeIn(phase, phase.nodes.get(missing)!, property),
      fix: `add ${phaseTag(name, tags)} to it`,
      phase: name,
      effect: "the tag does nothing",
      gaps: [{ severity: "warning", consumer: missing, property, missing }],
      remedy: { tag: [missing], enable: [], options: [] },
    };
  });
}
