import { type BuildStatus, type Driver, findBuildStatuses } from "@ub/driver-scan";
import { buildPhandleIndex, findNode, type ListLayout, scanTargets, type TreeNode } from "@ub/fdt";
import { findFileStatuses } from "@ub/kbuild";
import { declares } from "../bind";
import type { BootPhase, PhaseNode } from "../types";
import { ALWAYS_SCANNED } from "../u-boot";
import { stringsOf } from "../values";
import type { Lack, Need } from "./types";

/** The questions that the rules ask of a phase. A node that is left out answers as if it were in. */
export class Facts {
  readonly phase: BootPhase;
  readonly #byNode = new Map<TreeNode, PhaseNode>();
  readonly #phandles: ReadonlyMap<number, TreeNode>;
  readonly #uclasses = new Map<string, boolean>();
  readonly #fileStatuses = new Map<string, BuildStatus>();
  readonly #statuses = new Map<Driver, BuildStatus>();

  constructor(phase: BootPhase) {
    this.phase = phase;
    for (const one of phase.nodes.values()) this.#byNode.set(one.node, one);
    this.#phandles = buildPhandleIndex(phase.wholeTree);
  }

  /** Whether the phase compiles a uclass, which is the same in every release as having the subsystem. */
  hasUclass(id: string): boolean {
    const { source, objects, codeOf } = this.phase;
    if (!this.#uclasses.has(id)) {
      const isBuilt = source.index.uclasses.some(
        ({ uclassId, file, name }) =>
          uclassId === id &&
          objects.has(file.replace(/\.c$/, ".o")) &&
          codeOf(file)?.code.includes(`UCLASS_DRIVER(${name})`),
      );
      this.#uclasses.set(id, isBuilt);
    }
    return this.#uclasses.get(id)!;
  }

  has(one: PhaseNode, property: string): boolean {
    return one.node.properties.has(property) && !this.phase.removedProperties.includes(property);
  }

  strings(one: PhaseNode, property: string): string[] {
    return this.has(one, property) ? stringsOf(one.node, property) : [];
  }

  /** The entries of a list, with a gap for an empty slot. */
  targets(one: PhaseNode, property: string, layout?: ListLayout): (PhaseNode | undefined)[] {
    if (!this.has(one, property)) return [];
    const { targets, problem } = scanTargets(one.node, property, {
      phandles: this.#phandles,
      layout,
    })!;
    const entries = problem?.entry ? [...targets, problem.entry] : targets;
    return entries.map(({ node }) => node && this.#byNode.get(node));
  }

  /** By a path or an alias. */
  find(path: string): PhaseNode | undefined {
    const node = path === "" ? undefined : findNode(this.phase.wholeTree, path);
    return node && this.#byNode.get(node);
  }

  /** The driver of the phase that matches a node, or else one that the source has for it. */
  driverOf(one: PhaseNode): Driver | undefined {
    if (one.driver) return one.driver;
    const drivers = this.#matching(one);
    if (drivers.length < 2) return drivers[0];
    const distance = (driver: Driver) => {
      const status = this.statusOf(driver);
      return (status.built === "no" && status.options.length) || Number.MAX_SAFE_INTEGER;
    };
    return drivers.toSorted((a, b) => distance(a) - distance(b))[0];
  }

  #matching(one: PhaseNode): Driver[] {
    return stringsOf(one.node, "compatible").flatMap(this.phase.source.driversMatching);
  }

  /** Whether a driver of this uclass, built or not, matches a node. */
  mayBeOf(one: PhaseNode, uclass: string): boolean {
    return (one.driver ? [one.driver] : this.#matching(one)).some(
      ({ uclassId }) => uclassId === uclass,
    );
  }

  /** Why a driver is not built. A pass over the Makefiles is slow, so one answers for the whole tree. */
  statusOf(driver: Driver): BuildStatus {
    const { source, config, name: phase, nodes, codeOf } = this.phase;
    if (!this.#fileStatuses.has(driver.file)) {
      const unserved = [...nodes.values()].filter((one) => !one.driver);
      const files = [
        ...new Set(
          [driver, ...unserved.flatMap((one) => this.#matching(one))].map(({ file }) => file),
        ),
      ];
      for (const [i, status] of findFileStatuses(source.read, files, { config, phase }).entries()) {
        this.#fileStatuses.set(files[i]!, status);
      }
    }
    if (declares(codeOf(driver.file), driver)) return this.#fileStatuses.get(driver.file)!;
    if (!this.#statuses.has(driver)) {
      this.#statuses.set(driver, findBuildStatuses(source.read, [driver], { config, phase })[0]!);
    }
    return this.#statuses.get(driver)!;
  }

  /** What keeps a node from serving: itself first, then its parents. Nothing if that cannot be told. */
  lacksOf(target: PhaseNode, wants: Need["wants"]): Lack[] {
    if (wants === "console")
      return [...this.lacksOf(target, "device"), { kind: "name", node: target }];
    const isOut = ({ state }: PhaseNode) => state === "left-out" || state === "emptied";
    const lacks: Lack[] = isOut(target) ? [{ kind: "tag", node: target }] : [];
    if (wants === "node" || target.state === "device") return lacks;

    const line = lineOf(target).filter(({ path }) => !ALWAYS_SCANNED.includes(path));
    const devices = line.filter(({ node }) => node.properties.has("compatible"));
    // With no driver for it or above it, U-Boot proper cannot use the node either.
    if (devices.length > 0 && !devices.some((one) => one.driver ?? this.#matching(one)[0]))
      return [];
    for (const node of line) {
      const status = stringsOf(node.node, "status")[0] ?? "okay";
      if (!status.startsWith("ok")) lacks.push({ kind: "status", node });
    }
    for (const node of devices) {
      // A parent's driver may bind its children by name, and so be built where theirs seems not to be.
      const driver = node.driver ? undefined : this.driverOf(node);
      if (driver && this.statusOf(driver).built === "no")
        lacks.push({ kind: "driver", node, driver });
      const staysBare = this.phase.source.layout.bareParents ?? this.phase.tags === "old";
      if (node !== target && isOut(node) && staysBare) lacks.push({ kind: "tag", node });
    }
    return lacks;
  }
}

/** A node and its parents, innermost first. */
export function lineOf(node: PhaseNode): PhaseNode[] {
  return node.parent ? [node, ...lineOf(node.parent)] : [node];
}

/** The nodes below one that have no driver of their own, and so are for its driver to read. */
export function partsOf(node: PhaseNode): PhaseNode[] {
  return node.children
    .filter((child) => !child.driver && child.enabled)
    .flatMap((child) => [child, ...partsOf(child)]);
}
