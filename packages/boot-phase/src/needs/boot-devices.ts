// The devices that a phase uses without a search in its own code.
import type { PhaseNode } from "../types";
import { ALWAYS_USED, type ChosenRule, CONSOLE } from "../u-boot";
import type { Facts } from "./facts";
import { findDevices, findKinds } from "./searches";
import type { Effect, Need } from "./types";

/** `isSure` is whether every run starts the console, and `undefined` if no code is seen to. */
export function needsOfConsole(facts: Facts, isSure: boolean | undefined): Need[] {
  const { config, usesPlatdata } = facts.phase;
  const search = consoleSearchOf(facts);
  if (search === "none") return [];
  const stops = config.has(CONSOLE.required) ? isSure : undefined;
  const outcome = stops === undefined ? "" : `, and the boot ${stops ? "stops" : "may stop"}`;
  const effect: Effect = {
    severity: stops ? "error" : "warning",
    text: `there is no console${outcome}`,
  };
  const uarts = () => findDevices(facts, { uclass: CONSOLE.uclass });
  if (usesPlatdata) return [bootNeed(uarts(), "device", effect)];

  const places = [
    ["/chosen", CONSOLE.property],
    ["/aliases", CONSOLE.alias],
  ] as const;
  const named = places.flatMap(([path, property]) => {
    const consumer = facts.find(path);
    const [target] = namedBy(facts, consumer, property);
    return target ? [{ ...bootNeed([target], wantsOf(target), effect), consumer, property }] : [];
  });
  const used = named.find(({ targets }) => targets[0]!.kept) ?? named[0];
  if (used) return [used];
  const hasOwnTree = !CONSOLE.foreignTree.some((option) => config.has(option));
  return hasOwnTree ? [bootNeed(uarts(), search === "by-name" ? "console" : "device", effect)] : [];
}

/** An option may leave the search out of the uclass, and a vendor's uclass may have its own. */
function consoleSearchOf(facts: Facts): "by-name" | "unknown" | "none" {
  const { source, codeOf } = facts.phase;
  if (!facts.hasUclass(CONSOLE.uclass)) return "none";
  const { file } = source.index.uclasses.find(({ uclassId }) => uclassId === CONSOLE.uclass)!;
  const name = `"${CONSOLE.property}"`;
  if (codeOf(file)?.code.includes(name)) return "by-name";
  return source.read(file)?.includes(name) ? "none" : "unknown";
}

export function needsOfChosen(facts: Facts, { property, uclass, effect }: ChosenRule): Need[] {
  const consumer = facts.find("/chosen");
  // A list that boards share names devices that some of them lack, or have no subsystem for.
  const isMeant = (target: PhaseNode) =>
    target.enabled && facts.hasUclass(facts.driverOf(target)?.uclassId ?? "");
  return namedBy(facts, consumer, property)
    .filter((target) => uclass || isMeant(target))
    .map((target) => ({
      ...bootNeed([target], uclass ? wantsOf(target) : "device", warning(effect)),
      consumer,
      property,
    }));
}

/** Any device of a uclass, unless one of them is `chosen`. */
export function needsOfUclasses(facts: Facts, chosen: readonly Need[]): Need[] {
  return ALWAYS_USED.flatMap(([uclass, count, effect]) => {
    if (chosen.some(({ targets }) => facts.mayBeOf(targets[0]!, uclass))) return [];
    const choices =
      count === "one"
        ? [findDevices(facts, { uclass })]
        : findKinds(facts, uclass).flatMap((kind) => kind.map((one) => [one]));
    return choices.map((targets) => bootNeed(targets, "device", warning(effect)));
  });
}

/** Each entry is a path or an alias, with perhaps some settings after a colon. */
function namedBy(facts: Facts, node: PhaseNode | undefined, property: string): PhaseNode[] {
  const entries = node ? facts.strings(node, property) : [];
  return entries.flatMap((entry) => facts.find(entry.split(":")[0]!) ?? []);
}

/** A uclass binds its chosen device itself, whatever its parents and its status. */
function wantsOf(target: PhaseNode): Need["wants"] {
  return target.driver ? "node" : "device";
}

function warning(text: string): Effect {
  return { severity: "warning", text };
}

function bootNeed(targets: readonly PhaseNode[], wants: Need["wants"], effect: Effect): Need {
  return { targets, wants, effect: () => effect };
}
