import { buildPhandleIndex, pathOf, placeOf, scanTargets, type TreeNode } from "@ub/fdt";
import { isOlderThan } from "@ub/kbuild";
import { countOf } from "@ub/text";
import type { Context, Devices } from "../context";
import type { Phandle } from "../model";
import { explainNonDevice, tagToAdd } from "../non-device";
import { cellOf, decodeNumbers } from "../raw-values";
import { type Column, longest, type Reading, type Use } from "./column";

/**
 * The endings of the names that are lists of phandles, with the property that counts arguments and
 * the count that U-Boot's functions for such a list take.
 */
const CELLS_BY_ENDING = [
  ["clocks", "#clock-cells", 1],
  ["gpios", "#gpio-cells", 2],
  ["interrupts-extended", "#interrupt-cells", 2],
  ["sandbox,emul", "#emul-cells", 0],
] as const;

/** Names with such an ending that hold a count or a provider's own numbers. */
const PLAIN_NAMES = /(^|[-,])(ngpios|(nr|num)[-_](gpios|clocks)|protected-clocks)$|nr-gpios$/;

/** U-Boot's `dt-structs.h` ends with `struct phandle_2_arg`. */
const MAX_ARGS = 2;

/** What the compiler writes for a label that it cannot find. */
const UNRESOLVED = 0xffffffff;

/** What phandles can refer to. */
export interface Targets {
  readonly devices: Devices;
  readonly nodes: ReadonlyMap<number, TreeNode>;
  /** The nodes of the tree before it was trimmed, if that is at hand. */
  readonly wholeNodes: ReadonlyMap<number, TreeNode> | undefined;
}

export function buildTargets({ tree, wholeTree }: Context, devices: Devices): Targets {
  const wholeNodes = wholeTree && buildPhandleIndex(wholeTree);
  return { devices, nodes: buildPhandleIndex(tree), wholeNodes };
}

/** If a column is a list of phandles by its name, the property that counts their arguments. */
export function guessCellsProperty(
  context: Context,
  { property, uses }: Column,
): string | undefined {
  const cells = findList(context, property)?.[1];
  if (cells === undefined) return undefined;
  const isFlag = uses.every(({ value }) => value.length === 0);
  // A hog names lines of its parent, with no phandle before them.
  const isHog =
    property === "gpios" && uses.some(({ device }) => device.node.properties.has("gpio-hog"));
  return isFlag || isHog ? undefined : cells;
}

/** If a property is a list of phandles by its name, the arguments that each usually has. */
export function usualArgsOf(context: Context, property: string): number | undefined {
  return findList(context, property)?.[2];
}

function findList({ index }: Context, property: string) {
  const list = CELLS_BY_ENDING.find(([ending]) => property.endsWith(ending));
  if (!list || PLAIN_NAMES.test(property)) return undefined;
  // Before this release a driver got such a list as plain cells.
  const isPlain = list[1] === "#interrupt-cells" && isOlderThan(index.layout ?? {}, "2022.01");
  return isPlain ? undefined : list;
}

/** Reads a column as phandles. Without a `cells` property they have no arguments. */
export function readPhandles(
  context: Context,
  targets: Targets,
  column: Column,
  cells: string | undefined,
): Reading {
  const rows = column.uses.map((use) => readList(context, targets, column.property, use, cells));
  const widths = rows.map((row) => longest(row.map(({ args }) => args)));
  const args = widths.reduce((most, width) => Math.max(most, width), 0);
  if (args > MAX_ARGS && !context.allStructs) {
    context.diagnostics.push({
      code: "too-many-phandle-args",
      severity: "warning",
      place: placeOf(column.uses[widths.indexOf(args)]!.device.node, column.property),
      message: `a phandle has ${args} arguments, and U-Boot has structs for at most ${MAX_ARGS}`,
      fix: `add struct phandle_${args}_arg to include/dt-structs.h, or ${dropProperty(column.property)}`,
    });
  }
  return { type: "phandle", length: longest(rows), args, rows };
}

/** Warns if a list is said to have no arguments, but its first target counts some for that name. */
export function checkNoArguments(context: Context, targets: Targets, column: Column): void {
  // By convention `resets` goes with `#reset-cells`, and `mboxes` with `#mbox-cells`.
  const singular = column.property.replace(/(?<=x)es$|s$/, "");
  const cells = guessCellsProperty(context, column) ?? `#${singular}-cells`;
  for (const { device, value } of column.uses) {
    const target = targets.nodes.get(decodeNumbers(value, 4)?.[0] ?? 0);
    if (!target || !cellOf(target, cells)) continue;
    context.diagnostics.push({
      code: "type-lacks-cells",
      severity: "warning",
      place: placeOf(device.node, column.property),
      message: `its type gives it no arguments, so each cell is read as a phandle, but ${pathOf(target)} has ${cells}`,
      fix: `add "cells": "${cells}" to its entry in the file of types`,
    });
    return;
  }
}

function readList(
  context: Context,
  targets: Targets,
  property: string,
  { device }: Use,
  cells: string | undefined,
): Phandle[] {
  const report = (problem: Problem) => {
    const place = placeOf(device.node, property);
    context.diagnostics.push({ ...problem, severity: "error", place });
  };
  const { targets: entries, problem } = scanTargets(device.node, property, {
    phandles: { get: (phandle) => targets.nodes.get(phandle) ?? targets.wholeNodes?.get(phandle) },
    layout: cells === undefined ? {} : { cells },
  })!;
  const deviceOf = (node: TreeNode | undefined) => node && targets.devices.get(node);
  const last = problem?.entry;
  const strays = [...entries, ...(last ? [last] : [])].filter(
    ({ phandle, node }) => phandle !== 0 && !deviceOf(node),
  );
  for (const phandle of new Set(strays.map((entry) => entry.phandle))) {
    report(explainTarget(context, targets, property, phandle));
  }
  if (problem && !last) report(badList(problem.message));
  if (last?.node && deviceOf(last.node)) {
    report(explainCount(last.node, cells!, cellOf(last.node, cells!), last.args.length));
  }
  // Zeros after the last phandle are padding, not slots.
  const end = last ? entries.length : entries.findLastIndex(({ phandle }) => phandle !== 0) + 1;
  return entries
    .slice(0, end)
    .map(({ node, args }) => ({ index: deviceOf(node)?.index ?? -1, args: [...args] }));
}

interface Problem {
  readonly code: string;
  readonly message: string;
  readonly fix: string;
}

function explainTarget(
  context: Context,
  targets: Targets,
  property: string,
  phandle: number,
): Problem {
  const orDrop = `or ${dropProperty(property)}`;
  const node = targets.nodes.get(phandle);
  if (node) {
    const { why, fix } = explainNonDevice(context, node);
    const message = `it refers to ${pathOf(node)}, which is no device: ${why}`;
    return { code: "phandle-not-device", message, fix: `${fix}, ${orDrop}` };
  }
  if (phandle === UNRESOLVED) {
    return {
      code: "phandle-unresolved",
      message: "it refers to a label outside the tree, as an overlay does",
      fix: "apply the overlay to its base tree, and give dtoc the result",
    };
  }
  const trimmed = targets.wholeNodes?.get(phandle);
  const number = `0x${phandle.toString(16)}`;
  if (targets.wholeNodes && !trimmed) return badList(`no node has the phandle ${number}`);
  return {
    code: "phandle-trimmed",
    message: trimmed
      ? `it refers to ${pathOf(trimmed)}, which is trimmed from this phase`
      : `it refers to the phandle ${number}, whose node is trimmed from this phase or missing`,
    fix: trimmed
      ? `add ${tagToAdd(context)} to ${describeNode(trimmed)}, ${orDrop}`
      : `add ${tagToAdd(context)} to that node (--filter on the whole tree names it), ${orDrop}`,
  };
}

function explainCount(
  node: TreeNode,
  name: string,
  count: number | undefined,
  left: number,
): Problem {
  if (count !== undefined) {
    return badList(
      `${pathOf(node)} has ${name} = <${count}>, but the list has ${countOf(left, "cell")} after its phandle`,
    );
  }
  return {
    code: "phandle-without-cells",
    message: `it refers to ${pathOf(node)}, which has no ${name} of one cell to count the arguments`,
    fix: `add ${name} to ${describeNode(node)}`,
  };
}

function badList(message: string): Problem {
  const fix = "correct the value, or if it is no list of phandles, set its type with --types";
  return { code: "bad-phandle-list", message, fix };
}

function describeNode(node: TreeNode): string {
  const { file, line } = node.place ?? {};
  return file && line ? `${pathOf(node)} (${file}:${line})` : pathOf(node);
}

function dropProperty(property: string): string {
  return `list ${property} in CONFIG_OF_SPL_REMOVE_PROPS`;
}
