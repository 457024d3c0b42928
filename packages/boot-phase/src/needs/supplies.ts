import type { Driver } from "@ub/driver-scan";
import { listLayoutOf } from "@ub/fdt";
import type { PhaseNode } from "../types";
import {
  BUS_DEVICES,
  NAMED_INPUTS,
  PROBE_RULES,
  STAND_INS,
  type Supply,
  UCLASS_SUPPLIES,
} from "../u-boot";
import type { Facts } from "./facts";
import type { Effect, Need } from "./types";

/** A request for entries of a list. */
export interface Request extends Pick<Need, "call" | "effect"> {
  readonly consumer: PhaseNode;
  readonly property: string;
  readonly supply: Supply;
  /** Without it, all of them. */
  readonly indexes?: readonly number[] | undefined;
}

export const SKIPPED: Effect = {
  severity: "warning",
  text: "it has to do without, and may not work",
};

/** The needs behind a request. An entry is found by counting the arguments of all before it. */
export function needsOfRequest(facts: Facts, request: Request): Need[] {
  const { consumer, property, supply, call, effect } = request;
  if (supply.uclass && !facts.hasUclass(supply.uclass)) return [];
  if (supply.object && !facts.phase.objects.has(supply.object)) return [];
  const layout = listLayoutOf(consumer.node, property);
  // The arguments in a vendor's list are not known, so only its first entry is.
  const targets = facts.targets(consumer, property).slice(0, layout ? undefined : 1);
  const indexes = (request.indexes ?? [...targets.keys()]).filter((index) => targets[index]);
  const counted = layout?.cells ? targets.slice(0, Math.max(0, ...indexes)) : [];
  const need = (target: PhaseNode | undefined, wants: Need["wants"]): Need[] =>
    target && target !== consumer
      ? [{ consumer, property, call, targets: [target], wants, effect }]
      : [];
  return [
    ...indexes.flatMap((index) => need(targets[index], supply.wants)),
    ...counted.flatMap((target) => need(target, "node")),
  ];
}

/** Whether a device that goes on without a list has what it needs in place of that. */
export function hasStandIn(facts: Facts, device: PhaseNode, list: string): boolean {
  return STAND_INS.some(
    ([uclass, name, property]) =>
      name === list && facts.has(device, property) && facts.mayBeOf(device, uclass),
  );
}

/** What driver model and the uclass take for a device, whatever its driver does. */
export function needsOfProbe(facts: Facts, device: PhaseNode, traits: readonly string[]): Need[] {
  const probe = facts.phase.source.read("drivers/core/device.c");
  const requests: Request[] = [];
  for (const rule of PROBE_RULES) {
    const { supply, marker, except, pairedWith, withoutNode, withoutDriver = withoutNode } = rule;
    if (!facts.has(device, supply.property) || probe?.includes(marker) === false) continue;
    if (except?.some((trait) => traits.includes(trait))) continue;
    requests.push({
      consumer: device,
      property: supply.property,
      supply,
      indexes: pairedWith?.flatMap((list) => filledSlots(facts, device, list)),
      effect: ({ kind }) => {
        const [severity, text] = kind === "tag" ? withoutNode : withoutDriver;
        return { severity, text };
      },
    });
  }
  for (const [uclass, property, supply] of UCLASS_SUPPLIES) {
    if (!traits.includes(uclass) || hasStandIn(facts, device, property)) continue;
    requests.push({ consumer: device, property, supply, indexes: [0], effect: () => SKIPPED });
  }
  return requests.flatMap((request) => needsOfRequest(facts, request));
}

/** Any one of the devices that a bus is there for. */
export function needsOfBus(facts: Facts, consumer: PhaseNode, driver: Driver): Need[] {
  return BUS_DEVICES.flatMap(([bus, uclass, text]): Need[] => {
    if (bus !== driver.uclassId || !facts.hasUclass(uclass)) return [];
    const targets = consumer.children.filter(
      (one) => one.enabled && one.driver?.uclassId === uclass,
    );
    const effect = (): Effect => ({ severity: "warning", text });
    return targets.length > 0 ? [{ consumer, targets, wants: "device", effect }] : [];
  });
}

/** The inputs of a controller that its code names, but not as a later choice in a table. */
export function needsOfNamedInputs(facts: Facts, consumer: PhaseNode, driver: Driver): Need[] {
  return NAMED_INPUTS.filter(([uclass]) => uclass === driver.uclassId).flatMap(([, supply]) => {
    const names = facts.strings(consumer, supply.names!);
    const code = names.length > 0 ? (facts.phase.codeOf(driver.file)?.code ?? "") : "";
    const isNamed = (name: string) => code.split(`"${name}"`).slice(0, -1).some(isFirstChoice);
    const indexes = [...names.keys()].filter((index) => isNamed(names[index]!));
    const property = String(supply.property);
    return needsOfRequest(facts, {
      consumer,
      property,
      supply,
      indexes,
      effect: () => SKIPPED,
    });
  });
}

/** Judged by the code before a string: whether it starts a table, or is in none. */
function isFirstChoice(before: string): boolean {
  return before.trimEnd().endsWith("{") || before.lastIndexOf("(") > before.lastIndexOf("{");
}

function filledSlots(facts: Facts, device: PhaseNode, list: string): number[] {
  if (!facts.has(device, list)) return [];
  const { value } = device.node.properties.get(list)!;
  const slots = listLayoutOf(device.node, list)
    ? facts.targets(device, list)
    : Array.from({ length: value.length >> 2 }, (_, i) =>
        value.subarray(4 * i, 4 * i + 4).some(Boolean),
      );
  return [...slots.keys()].filter((index) => slots[index]);
}
