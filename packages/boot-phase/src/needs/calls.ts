import type { Observer, Site, Value } from "../code/walk";
import type { PhaseNode } from "../types";
import {
  BOOT_DEVICES,
  CONSOLE,
  DEVICE_CALLS,
  MEMORY_CALLS,
  MEMORY_UCLASS,
  NODE_CALLS,
  NOT_BOOTABLE,
  OWN_TREE,
  READ_CALLS,
  SUPPLY_CALLS,
  type Supply,
} from "../u-boot";
import { type Facts, partsOf } from "./facts";
import { findCompatibles, findDevices, findKinds, findMemory } from "./searches";
import { hasStandIn, needsOfRequest, SKIPPED } from "./supplies";
import type { Effect, Lack, Need } from "./types";

/** A node, or with `property` a phandle that was read from it. */
export interface Thing {
  readonly node?: PhaseNode | undefined;
  readonly property?: string;
}

type Arguments = Readonly<Record<string, Value<Thing> | undefined>>;
type Handler = (reader: CallReader, site: Site, values: readonly Value<Thing>[]) => Value<Thing>;

function rows<Row extends readonly [string, string, ...unknown[]]>(
  table: readonly Row[],
  handle: (reader: CallReader, site: Site, given: Arguments, row: Row) => Value<Thing>,
): [string, Handler][] {
  return table.flatMap((row) => {
    const roles = row[1].split(" ");
    const handler: Handler = (reader, site, values) =>
      handle(
        reader,
        site,
        Object.fromEntries(roles.map((role, i) => [role, values[i] ?? {}])),
        row,
      );
    return row[0].split(" ").map((name): [string, Handler] => [name, handler]);
  });
}

const SEARCHES: readonly [string, Handler][] = [
  ...rows(SUPPLY_CALLS, (reader, site, given, row) => reader.supply(site, given, row[2])),
  ...rows(DEVICE_CALLS, (reader, site, given, row) => reader.device(site, given, row[2])),
  ...rows(NODE_CALLS, (reader, site, given) => reader.node(site, given)),
  ...rows([[MEMORY_CALLS.join(" "), ""]], (reader, site) => reader.memory(site)),
  [CONSOLE.start, (reader, site) => reader.console(site)],
];
const HANDLERS = new Map([
  ...SEARCHES,
  ...rows(READ_CALLS, (reader, _, given, row) => reader.read(given, row[2])),
]);

/** The words that make a piece of C worth reading. */
export const LANDMARKS: RegExp = new RegExp(
  [...SEARCHES, ...BOOT_DEVICES].map(([name]) => name).join("|"),
);

const STOPS: Effect = { severity: "error", text: "the boot stops" };
const MAY_STOP: Effect = { severity: "warning", text: "the boot may stop" };
const PROBE_FAILS: Effect = { severity: "error", text: "its probe fails" };
const MAY_FAIL: Effect = { severity: "warning", text: "it may fail" };

/** Turns the calls that a walk comes to into needs: those of a device, or of the boot code. */
export class CallReader implements Observer<Thing> {
  readonly needs: Need[] = [];
  /** Whether every run starts the console; `undefined` if no code is seen to. */
  startsConsole: boolean | undefined;
  readonly #facts: Facts;
  readonly #owner: PhaseNode | undefined;

  constructor(facts: Facts, owner: PhaseNode | undefined) {
    this.#facts = facts;
    this.#owner = owner;
  }

  call(site: Site, values: readonly Value<Thing>[]): Value<Thing> | undefined {
    return HANDLERS.get(site.name)?.(this, site, values);
  }

  member({ node }: Thing, name: string): Thing | undefined {
    if (name === "parent") return { node: node?.parent };
    return name === "node" || name === "node_" ? { node } : undefined;
  }

  constant(site: Site): void {
    const [, loader, uclass, seq] = BOOT_DEVICES.find(([name]) => name === site.name) ?? [];
    if (!uclass || !this.#facts.phase.objects.has(loader!)) return;
    if (site.place().file.startsWith("common/")) return;
    const targets = findDevices(this.#facts, { uclass, seq }).filter(
      (one) => !NOT_BOOTABLE.some((property) => one.node.properties.has(property)),
    );
    const effect: Effect = { severity: "warning", text: "booting from it fails" };
    this.#add(site, targets, "device", ({ kind }) => (kind === "tag" ? effect : undefined));
  }

  console(site: Site): Value<Thing> {
    this.startsConsole ||= site.isSure;
    return {};
  }

  read(given: Arguments, gives: (typeof READ_CALLS)[number][2]): Value<Thing> {
    if (gives === "same") return given.phandle!;
    const node = given.node?.thing?.node;
    const [text, other] = (given.property ?? given.compatible)?.strings ?? [];
    const isKnown = text !== undefined && other === undefined;
    if (gives === "cell") return isKnown ? { thing: { node, property: text } } : {};
    if (!node) return {};
    if (gives === "node") return { thing: { node } };
    if (gives === "parent") return { thing: { node: node.parent } };
    if (!isKnown) return {};
    const facts = this.#facts;
    return {
      number: +(gives === "has"
        ? facts.has(node, text)
        : facts.strings(node, "compatible").includes(text)),
    };
  }

  supply(site: Site, given: Arguments, row: Supply): Value<Thing> {
    const facts = this.#facts;
    const supply = given.uclass?.constant ? { ...row, uclass: given.uclass.constant } : row;
    const read = given.phandle?.thing;
    const known = read ? read.node : given.node?.thing?.node;
    const named = given.phandle
      ? [read?.property ?? ""]
      : (given.property?.strings ?? given.stem?.strings?.map((stem) => `${stem}-gpios`));
    let found: PhaseNode | undefined;
    for (const consumer of known ? [known] : this.#guessNodes(named)) {
      const { property: pattern, names } = supply;
      const properties =
        typeof pattern === "string"
          ? [pattern]
          : (named ?? [...consumer.node.properties.keys()].filter((name) => pattern.test(name)));
      const entries = given.name?.strings?.map((name) =>
        facts.strings(consumer, names!).indexOf(name),
      );
      const index = given.index ? given.index.number : given.name || given.all ? undefined : 0;
      const indexes = entries ?? (index === undefined ? undefined : [index]);
      const isExact = !!known && properties.length === 1 && (!!given.all || indexes?.length === 1);
      for (const property of properties) {
        const standsIn = hasStandIn(facts, consumer, property);
        const effect = ({ kind }: Lack) => {
          // Only the parser of a list with arguments finds a phandle invalid.
          const isList = given.index || given.name || given.all;
          const result = this.#effect(
            site,
            kind === "tag" && isList ? "EINVAL" : "ENODEV",
            isExact,
          );
          return standsIn && result.severity !== "error" ? undefined : result;
        };
        const needs = needsOfRequest(facts, {
          consumer,
          property,
          supply,
          indexes,
          call: callAt(site),
          effect,
        });
        this.needs.push(...needs);
        if (isExact) found = needs[0]?.targets[0];
      }
    }
    return found && supply.wants === "node" ? { thing: { node: found } } : {};
  }

  /** A driver reads its own nodes. Other code may read any, so only a vendor's name is a clue. */
  #guessNodes(named: readonly string[] | undefined): PhaseNode[] {
    const owner = this.#owner;
    if (owner) return [owner, ...partsOf(owner).filter(isData)];
    if (!named?.every((name) => name.includes(","))) return [];
    return [...this.#facts.phase.nodes.values()].filter(({ kept }) => kept);
  }

  device(site: Site, given: Arguments, fixed: string | undefined): Value<Thing> {
    const uclass = fixed ?? given.uclass?.constant;
    const search = {
      position: given.position?.number,
      seq: given.seq?.number,
      names: given.name?.strings,
      labels: given.label?.strings,
      driver: /\((\w+)\)$/.exec(given.driver?.constant ?? "")?.[1],
      data: given.data?.constant,
    };
    const isVague =
      (given.name ?? given.label ?? given.driver ?? given.data) &&
      !Object.values(search).some(Boolean);
    if (!uclass || isVague) return {};
    if (given.kinds) {
      for (const kind of findKinds(this.#facts, uclass))
        this.#add(site, kind, "device", () => SKIPPED);
      return {};
    }
    const targets = findDevices(this.#facts, { uclass, ...search });
    // A driver with no match table is bound by name, which may give the search its device.
    const hasRival = this.#facts.phase.drivers.some(
      ({ uclassId, matches, name }) =>
        uclassId === uclass && !matches && (search.driver ?? name) === name,
    );
    const isExact = !hasRival && (search.names ?? search.labels ?? [""]).length === 1;
    // Code that has several names goes through them all.
    for (const some of (search.names ?? search.labels) ? targets.map((one) => [one]) : [targets]) {
      this.#add(site, some, "device", () => this.#effect(site, "ENODEV", isExact));
    }
    return {};
  }

  node(site: Site, given: Arguments): Value<Thing> {
    const facts = this.#facts;
    const parent = given.node?.thing?.node;
    const texts = (given.path ?? given.child ?? given.compatible)?.strings ?? [];
    if (given.children) {
      const children = parent?.children.filter(({ enabled }) => enabled) ?? [];
      const wanted = children.some(({ kept }) => kept) ? [] : children.filter(isData);
      this.#add(site, wanted, "node", () => SKIPPED);
      return {};
    }
    // The boot code also edits the tree of the next phase, which has all its nodes.
    const isOwnTree = !given.blob || given.blob.constant === OWN_TREE || parent;
    if (!isOwnTree || (given.child && !parent)) return {};
    const targets = given.compatible
      ? findCompatibles(facts, texts)
      : texts.flatMap((text) => facts.find(parent ? `${parent.path}/${text}` : text) ?? []);
    for (const some of given.compatible ? [targets] : targets.map((one) => [one])) {
      this.#add(site, some, "node", () => this.#effect(site, "ENOENT", texts.length === 1));
    }
    return targets.length === 1 && texts.length === 1 ? { thing: { node: targets[0] } } : {};
  }

  memory(site: Site): Value<Thing> {
    const isForRam = this.#owner && this.#facts.mayBeOf(this.#owner, MEMORY_UCLASS);
    const effect = (): Effect =>
      site.isSure && (isForRam || site.reaction("EINVAL").kind !== "goes-on")
        ? { severity: "error", text: "the size of RAM is not known, and the boot fails" }
        : { severity: "warning", text: "the size of RAM is not known" };
    this.#add(site, findMemory(this.#facts), "node", effect);
    return {};
  }

  #add(site: Site, targets: PhaseNode[], wants: Need["wants"], effect: Need["effect"]): void {
    if (targets.length === 0) return;
    this.needs.push({
      consumer: this.#owner,
      call: callAt(site),
      targets,
      wants,
      effect,
    });
  }

  #effect(site: Site, errno: string, isExact: boolean): Effect {
    const { kind } = site.reaction(errno);
    if (kind === "goes-on") return SKIPPED;
    const isFatal = site.isSure && isExact;
    if (kind === "halts") return isFatal ? STOPS : MAY_STOP;
    return isFatal && this.#owner ? PROBE_FAILS : MAY_FAIL;
  }
}

function isData({ node }: PhaseNode): boolean {
  return !node.properties.has("compatible");
}

function callAt(site: Site): Need["call"] {
  return () => ({ name: site.name, ...site.place() });
}
