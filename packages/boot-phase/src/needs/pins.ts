import { listLayoutOf } from "@ub/fdt";
import type { PhaseNode } from "../types";
import { PINS } from "../u-boot";
import { type Facts, lineOf, partsOf } from "./facts";
import type { Need } from "./types";

/** A pin state is its node, the nodes below that, and the settings that they refer to. */
export function needsOfPins(facts: Facts, consumer: PhaseNode): Need[] {
  const isFull = facts.hasUclass(PINS.uclass);
  const index = isFull ? facts.strings(consumer, "pinctrl-names").indexOf(PINS.state) : 0;
  if (index === -1 || !facts.hasUclass(PINS.controller)) return [];
  const property = `pinctrl-${index}`;
  const need = pinNeeds(consumer, property, "its pins stay as the ROM left them");
  return facts.targets(consumer, property).flatMap((state) => {
    const controller = state && controllerOf(state);
    if (!state || !controller || !facts.driverOf(controller)) return [];
    // Without the full subsystem, only a driver that reads the list itself applies it.
    const file = controller.driver?.file;
    if (!isFull && !(file && facts.phase.codeOf(file)?.code.includes(`"${property}"`))) return [];
    const parts = partsOf(state);
    const settings = [state, ...parts].flatMap((one) =>
      settingsOf(facts, one).map(({ target }) => target),
    );
    return [
      need(state, "device"),
      ...[...new Set([...parts, ...settings])].map((one) => need(one, "node")),
    ];
  });
}

/** A state that is tagged is meant to be used, if only by name or by some of the boards that share it. */
export function needsOfIdleStates(facts: Facts, used: ReadonlySet<PhaseNode>): Need[] {
  if (!facts.hasUclass(PINS.uclass)) return [];
  const controllers = facts.phase.devices.filter(
    ({ driver }) => driver?.uclassId === PINS.controller,
  );
  return controllers
    .flatMap(partsOf)
    .filter((state) => state.state === "data" && !used.has(state))
    .flatMap((state) =>
      settingsOf(facts, state).map(({ property, target }) =>
        pinNeeds(state, property, "this pin state cannot be applied")(target, "node"),
      ),
    );
}

function controllerOf(state: PhaseNode): PhaseNode | undefined {
  return lineOf(state).find(({ node }) => node.properties.has("compatible"));
}

function settingsOf(facts: Facts, state: PhaseNode): { property: string; target: PhaseNode }[] {
  return [...state.node.properties.keys()]
    .filter((property) => listLayoutOf(state.node, property))
    .flatMap((property) =>
      facts.targets(state, property).flatMap((target) => (target ? { property, target } : [])),
    );
}

function pinNeeds(consumer: PhaseNode, property: string, text: string) {
  const effect = () => ({ severity: "warning", text }) as const;
  return (target: PhaseNode, wants: Need["wants"]): Need => {
    return {
      consumer,
      property,
      targets: [target],
      wants,
      effect,
      isForPins: true,
    };
  };
}
