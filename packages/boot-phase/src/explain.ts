import { fail } from "@ub/diagnostics";
import { phaseTag, tagsOfPhase } from "@ub/fdt";
import {
  checkOptions,
  countOf,
  escapeControls,
  indentation,
  nearestNames,
  stringArgument,
} from "@ub/text";
import { checkBootPhase } from "./build-phase";
import { describeLacks, describeRemedy, listOf } from "./check/wording";
import { lineOf } from "./needs/facts";
import { type Edge, listEdges, shortfallOf } from "./needs/graph";
import { Needs } from "./needs/needs";
import type { Need } from "./needs/types";
import { labelsOf, placeIn } from "./origins";
import { trimmingOf } from "./trim";
import type { BootPhase, PhaseNode } from "./types";

/** Options of {@link explainPhase}. */
export interface ExplainPhaseOptions {
  /** A path, an alias, a label or a node's name, from the whole tree. */
  readonly node?: string | undefined;
}

/**
 * Shows a phase's devices as a tree, with their drivers and suppliers. For one node it says why that
 * is in or out and what needs it, and shows the tree from there. The layout is for people to read.
 */
export function explainPhase(phase: BootPhase, options: ExplainPhaseOptions = {}): string {
  checkBootPhase(phase);
  checkOptions(options);
  const title = phase.name.toUpperCase();
  if (!phase.hasTree) return `${title} has no devicetree: CONFIG_${title}_OF_CONTROL is not set\n`;
  const needs = new Needs(phase);
  const wanted =
    options.node == null ? undefined : selectNodes(needs, stringArgument("node", options.node));
  const edges = listEdges(needs);
  const lines = wanted
    ? wanted.flatMap((node, i) => [...(i > 0 ? [""] : []), ...explainNode(needs, edges, node)])
    : explainAll(needs, edges);
  return lines.map((line) => `${escapeControls(line)}\n`).join("");
}

function selectNodes({ facts }: Needs, wanted: string): PhaseNode[] {
  const { phase } = facts;
  const nodes = [...phase.nodes.values()];
  const name = wanted.replace(/^&/, "");
  const namesOf = (one: PhaseNode) => [
    one.node.name,
    one.node.name.split("@")[0]!,
    ...labelsOf(phase, one),
  ];
  const byPath = phase.nodes.get(name) ?? facts.find(name);
  const found = byPath
    ? [byPath]
    : nodes.filter((one) => name !== "" && namesOf(one).includes(name));
  if (found.length > 0) return found;
  const near = nearestNames(
    name,
    name.startsWith("/") ? phase.nodes.keys() : nodes.flatMap(namesOf),
  );
  return fail({
    code: "no-such-node",
    message: `the board's tree has no node '${wanted}'`,
    fix:
      near.length > 0
        ? `did you mean ${listOf(near, "or")}?`
        : "give a path, an alias, a label or a node's name",
  });
}

function explainAll(needs: Needs, edges: readonly Edge[]): string[] {
  const { name, nodes, devices } = needs.facts.phase;
  const kept = [...nodes.values()].filter((one) => one.kept).length;
  const own = edges.filter(({ user, need }) => !user && !need.consumer).map(({ need }) => need);
  const calls = supplierLines(needs, own, 1);
  return [
    `${name.toUpperCase()} has ${kept} of the tree's ${countOf(nodes.size, "node")}, and ${countOf(devices.length, "device")}`,
    "",
    ...treeLines(needs, edges, nodes.get("/")!, 0),
    ...(calls.length > 0 ? ["", "The boot code", ...calls] : []),
  ];
}

function explainNode(needs: Needs, edges: readonly Edge[], node: PhaseNode): string[] {
  const { facts } = needs;
  const { phase } = facts;
  const { file, line } = placeIn(phase, node);
  const labels = labelsOf(phase, node).map((label) => `&${label}`);
  const users = edges
    .filter(({ need }) => need.targets.includes(node))
    .map(({ need }) => `${need.consumer?.path ?? "the boot code"} (${askerOf(need)})`);
  const lacks = facts.lacksOf(node, node.node.properties.has("compatible") ? "device" : "node");
  const driver = facts.driverOf(node);
  const facets = [
    ...(line === undefined ? [] : [`defined at ${file}:${line}`]),
    whyKept(phase, node),
    ...(driver
      ? [
          `driver: ${driver.name} (${driver.file}:${driver.line})${node.driver ? "" : ", not built"}`,
        ]
      : []),
    ...(lacks.length > 0 ? [`to use it: ${describeRemedy(facts, lacks)}`] : []),
    ...(users.length > 0
      ? [...new Set(users)].map((user) => `needed by ${user}`)
      : ["nothing in the phase is seen to need it"]),
  ];
  const own =
    node.state === "device" ? [] : needs.ofDevice(node).map((need) => ({ user: node, need }));
  return [
    [node.path, ...labels].join("  "),
    ...facets.map((facet) => `  ${facet}`),
    "",
    ...treeLines(needs, [...edges, ...own], node, 1),
  ];
}

function whyKept(phase: BootPhase, node: PhaseNode): string {
  const { name, tags, source, config } = phase;
  const { ignoredTag } = trimmingOf(name, source.layout, config);
  const keepers = tagsOfPhase(name, tags).filter((tag) => tag !== ignoredTag);
  const tagOf = (one: PhaseNode) => keepers.find((tag) => one.node.properties.has(tag));
  const title = name.toUpperCase();
  if (!node.kept) {
    const others = [...node.node.properties.keys()].filter((one) =>
      /^(?:bootph|u-boot,dm)-/.test(one),
    );
    const aside = others.length > 0 ? `; ${listOf(others)} does not count here` : "";
    const parent = lineOf(node).find(tagOf);
    const hint = parent ? `; the tag on ${parent.path} does not reach its children` : "";
    return `not in ${title}: neither it nor a node below it has ${listOf(keepers, "or")}${aside}${hint}`;
  }
  const tag = tagOf(node);
  if (tag) return `in ${title}: it has ${tag}`;
  const child = [...phase.nodes.values()].find((one) => tagOf(one) && lineOf(one).includes(node));
  if (!child || !node.parent) return `in ${title}: the build always keeps it`;
  const loss =
    node.state === "emptied"
      ? `; without ${phaseTag(name, tags)} of its own it loses its properties`
      : "";
  return `in ${title}: it is a parent of ${child.path}, which has ${tagOf(child)}${loss}`;
}

function treeLines(needs: Needs, edges: readonly Edge[], node: PhaseNode, depth: number): string[] {
  const own = edges.filter(({ need }) => need.consumer === node).map(({ need }) => need);
  return [
    `${indentation(depth)}${node.node.name || "/"}${describeState(needs, node)}`,
    ...supplierLines(needs, own, depth + 2),
    ...node.children
      .filter(({ kept }) => kept)
      .flatMap((child) => treeLines(needs, edges, child, depth + 1)),
  ];
}

function describeState({ facts }: Needs, node: PhaseNode): string {
  const driver = facts.driverOf(node);
  const uclass = driver?.uclassId?.replace("UCLASS_", "").toLowerCase();
  const text = {
    device: `${driver?.name} (${uclass})`,
    data: "",
    "left-out": "[left out]",
    emptied: "[kept without its properties]",
    disabled: "[disabled]",
    "no-driver": driver ? `[${driver.name} is not built]` : "[no driver]",
    unreached: `[${driver?.name} is not bound, as a parent is not]`,
  }[node.state];
  return text && `  ${text}`;
}

function askerOf({ property, call }: Need): string {
  const site = property === undefined ? call?.() : undefined;
  return property ?? (site ? `${site.name} at ${site.file}:${site.line}` : "driver model");
}

/** One line for each property or call, and target. */
function supplierLines(needs: Needs, own: readonly Need[], depth: number): string[] {
  const lines = new Map<string, string>();
  for (const need of own) {
    const shortfall = shortfallOf(needs, need);
    const met = need.targets.find((target) => needs.facts.lacksOf(target, need.wants).length === 0);
    const target = met ?? need.targets[0]!;
    const key = `${need.property} ${target.path}`;
    const lacks = met
      ? ""
      : describeLacks(needs.facts, needs.facts.lacksOf(target, need.wants), [target.path]);
    const mark = lacks && `  [${shortfall ? "MISSING" : "not needed"}: ${lacks}]`;
    if (!lines.has(key) || shortfall)
      lines.set(key, `${indentation(depth)}${askerOf(need)} -> ${target.path}${mark}`);
  }
  return [...lines.values()];
}
