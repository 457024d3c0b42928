import { type Driver, findCompiledCode } from "@ub/driver-scan";
import type { Model } from "@ub/dtoc-model";
import { buildPhaseSettings } from "@ub/kbuild";
import { compareText } from "@ub/text";
import type { BootPhase, PhaseNode } from "../types";
import { stringsOf } from "../values";
import { listDefinitions } from "./built-source";
import {
  BLOB_LIBRARY,
  FIT_OPTIONS,
  KNOWS_PLATDATA,
  READS_TREE,
  TREE_FUNCTIONS,
  TREE_READERS,
  TREE_SUBSYSTEM,
} from "./facts";
import { sumBytes } from "./parts";
import { bytesOfNode, bytesOfStruct, modelOf } from "./tree-costs";
import type { PlatdataEstimate, SizePart, UnreadyDriver } from "./types";

/** Gives what a file would compile with of-platdata. */
type CodeAfter = (file: string) => string;

/** Estimates what of-platdata would save in a phase that has a devicetree, once its drivers are ready. */
export function estimatePlatdata(
  phase: BootPhase,
  parts: readonly SizePart[],
  pointerBytes: number,
): PlatdataEstimate {
  const model = modelOf(phase);
  const codeAfter = compilerWithPlatdata(phase);
  const inImage = parts.filter(({ kind }) => kind !== "bss");
  const treeBytes = sumBytes(inImage.filter(({ subsystem }) => subsystem === TREE_SUBSYSTEM));
  const codeBytes = sumBytes(inImage.filter(readsTree(phase, codeAfter)));
  const addedBytes = bytesOfData(phase, model, pointerBytes);
  return {
    savedBytes: treeBytes + codeBytes - addedBytes,
    treeBytes,
    codeBytes,
    addedBytes,
    notReady: listUnready(phase, model, codeAfter),
  };
}

function compilerWithPlatdata({ name, source, config, settings }: BootPhase): CodeAfter {
  const changed = new Map(config).set(`CONFIG_${settings.prefix}OF_PLATDATA`, "y");
  changed.delete(`CONFIG_${settings.prefix}OF_REAL`);
  const after = buildPhaseSettings(source.read, { config: changed, phase: name });
  const codes = new Map<string, string>();
  return (file) => {
    if (!codes.has(file)) codes.set(file, findCompiledCode(source.read(file) ?? "", after).code);
    return codes.get(file)!;
  };
}

/** Tells the parts that are only there to read the tree. */
function readsTree(phase: BootPhase, codeAfter: CodeAfter): (part: SizePart) => boolean {
  const loadsFit = FIT_OPTIONS.some((one) =>
    phase.config.has(`CONFIG_${phase.settings.prefix}${one}`),
  );
  const lost = new Map<string, Set<string>>();
  function lostIn(file: string): Set<string> {
    if (!lost.has(file)) {
      const mayChange = /OF_(REAL|PLATDATA)/.test(phase.source.read(file) ?? "");
      const names = (code: string) =>
        (mayChange ? listDefinitions(code) : []).map(({ name }) => name);
      const left = new Set(names(mayChange ? codeAfter(file) : ""));
      lost.set(
        file,
        new Set(names(phase.codeOf(file)?.code ?? "").filter((name) => !left.has(name))),
      );
    }
    return lost.get(file)!;
  }
  return ({ file, name }) => {
    if (file === undefined) return false;
    if (BLOB_LIBRARY.test(file)) return !loadsFit;
    return TREE_READERS.test(file) || TREE_FUNCTIONS.test(name) || lostIn(file).has(name);
  };
}

function bytesOfData(phase: BootPhase, model: Model | undefined, pointerBytes: number): number {
  // A `struct driver_info` has two pointers and two shorts.
  const entryBytes = 3 * pointerBytes;
  // Without a model, a device's struct is taken to be as large as its node.
  if (!model) return phase.devices.reduce((sum, { kept }) => sum + bytesOfNode(kept!), 0);
  const structs = new Map(model.structs.map((one) => [one.name, bytesOfStruct(one, pointerBytes)]));
  const strings = new Set(
    model.devices.flatMap(({ values }) =>
      values.flatMap((one) => (one.type === "string" ? one.data : [])),
    ),
  );
  return (
    model.devices.reduce((sum, { driver }) => sum + entryBytes + (structs.get(driver) ?? 0), 0) +
    [...strings].reduce((sum, text) => sum + text.length + 1, 0)
  );
}

function listUnready(
  phase: BootPhase,
  model: Model | undefined,
  codeAfter: CodeAfter,
): UnreadyDriver[] {
  const byDriver = new Map<Driver, PhaseNode[]>();
  for (const node of phase.devices) {
    if (node.driver) byDriver.set(node.driver, [...(byDriver.get(node.driver) ?? []), node]);
  }
  // dtoc may find another driver for a node, which is then one that was written for of-platdata.
  const lost = new Set(
    model?.devices.flatMap(({ path, match }) => (match.by === "none" ? path : [])),
  );
  return [...byDriver]
    .map(([{ name, file, matches = [] }, nodes]) => {
      const code = codeAfter(file);
      const isAware = KNOWS_PLATDATA.test(phase.source.read(file) ?? "");
      const aliases = nodes
        .filter(({ path }) => lost.has(path))
        .flatMap(({ kept }) => {
          const compatibles = stringsOf(kept, "compatible");
          return (
            compatibles.find((one) => matches.some(({ compatible }) => compatible === one)) ?? []
          );
        })
        .map((compatible) => `DM_DRIVER_ALIAS(${name}, ${compatible.replace(/\W/g, "_")})`);
      return {
        driver: name,
        file,
        nodes: nodes.map(({ path }) => path),
        reads: isAware ? [] : [...new Set(code.match(READS_TREE))].sort(compareText),
        aliases: [...new Set(aliases)],
      };
    })
    .filter(({ reads, aliases }) => reads.length + aliases.length > 0)
    .sort((a, b) => compareText(a.driver, b.driver));
}
