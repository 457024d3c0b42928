import { existsSync } from "node:fs";
import { type Command, defineCommand, readInput, UsageError, writeOutputs } from "@ub/cli";
import { type Diagnostic, DiagnosticError } from "@ub/diagnostics";
import {
  addNode,
  buildPhandleIndex,
  compileProperty,
  listLayoutOf,
  listNodes,
  pathOf,
  placeOf,
  removeNode,
  removeProperty,
  scanTargets,
  setProperty,
  type Tree,
  type TreeNode,
} from "@ub/fdt";
import { checkPatchable, withTrailer } from "./in-place";
import { inputFlags, loadInput } from "./input";
import { nodeIn, requireProperty } from "./look-up";
import { paddingFlags, readPadding, writePadded } from "./padding";
import { encodeWords, parseType, TYPES } from "./value-types";

export const set: Command = defineCommand({
  name: "set",
  summary: "Change a property or a node, as fdtput does",
  details:
    "NODE is a path, an alias or a label, or a path below either. VALUE is written as in source,\n" +
    "so quote it for the shell; with none, the property is a flag. Without -o, a blob is changed in\n" +
    "place. One that has free space keeps its size, unless -p, -S or -a is given.",
  operands: ["IN", "NODE", "[PROPERTY]", "[VALUE]..."],
  flags: {
    type: { short: "t", value: "TYPE", help: `Take plain values: ${TYPES}` },
    create: { short: "c", help: "Create the node and its parents, if they are missing" },
    delete: { short: "d", help: "Delete the property" },
    remove: { short: "r", help: "Remove the node, with all below it" },
    output: { short: "o", value: "OUT", help: "The blob to write, in place of IN; - is stdout" },
    ...paddingFlags,
    ...inputFlags,
  },
  examples: [
    `ubfdt set board.dtb serial0 status '"okay"'`,
    "ubfdt set board.dtb mmc0 clocks '<&{/osc} 2>' -o new.dtb",
    "ubfdt set board.dtb --create /chosen bootargs -t s 'console=ttyS0 quiet'",
  ],
  async run({ flags, operands: [input, nodePath, name, ...words], reporter }) {
    const [action, second] = (["delete", "remove", "create"] as const).filter((one) => flags[one]);
    if (second) throw new UsageError(`give one of --${action} and --${second}`);
    checkOperands(action, name, words);
    const plain = flags.type === undefined ? undefined : encodeWords(words, parseType(flags.type));
    const wanted = readPadding(flags);
    const { tree, padding, bytes } = await loadInput(input!, flags, reporter);
    const inPlace = flags.output === undefined;
    if (inPlace) checkPatchable(input!, bytes);

    const node = (flags.create ? createNodes : nodeIn)(tree, nodePath!, input!);
    if (flags.remove) {
      if (!node.parent) throw new UsageError("the root cannot be removed");
      reporter.report(findUsers(tree, node));
      removeNode(node);
    } else if (flags.delete) {
      requireProperty(node, name!, input!);
      removeProperty(node, name!);
    } else if (name !== undefined) {
      if (plain) setProperty(node, name, plain);
      else reporter.report(setFromSource(node, name, words, flags.include));
    }
    const blob = writePadded(tree, wanted ?? padding, reporter);
    const content = withTrailer(blob, { path: input!, bytes, inPlace }, reporter);
    await writeOutputs({ path: flags.output ?? input!, content, inPlace });
  },
});

function checkOperands(
  action: string | undefined,
  name: string | undefined,
  words: string[],
): void {
  const extra = action === "remove" ? name : action === "delete" ? words[0] : undefined;
  if (extra !== undefined) throw new UsageError(`unexpected argument '${extra}' with --${action}`);
  if (name === undefined && (action === undefined || action === "delete")) {
    throw new UsageError("set needs PROPERTY, or one of --create and --remove");
  }
}

function setFromSource(
  node: TreeNode,
  name: string,
  words: readonly string[],
  includeDirs: readonly string[],
): readonly Diagnostic[] {
  const source = words.join(" ");
  // The shell has taken the quotes off "okay", or the variable in "$VALUE" is not set.
  if (words.length > 0 && !/^\s*(["<[&]|\/(bits|incbin)\/)/.test(source)) {
    const [written, type] = /^(-?\d\w*\s*)+$/.test(source)
      ? [`<${source}>`, "i"]
      : [`"${source}"`, "s"];
    throw new UsageError(`VALUE is written as in source: give '${written}', or -t ${type}`);
  }
  const readFile = (path: string) => (existsSync(path) ? readInput(path) : undefined);
  return compileProperty(node, name, source, { file: "VALUE", includeDirs, readFile });
}

function createNodes(tree: Tree, nodePath: string, input: string): TreeNode {
  try {
    return nodeIn(tree, nodePath, input);
  } catch (error) {
    const [, above, name] = /^(.*)\/([^/]+)\/*$/.exec(nodePath) ?? [];
    if (name === undefined || !(error instanceof DiagnosticError)) throw error;
    return addNode(createNodes(tree, above || "/", input), name);
  }
}

/** Warns of the lists that lose a target when a node is removed. */
function findUsers(tree: Tree, top: TreeNode): Diagnostic[] {
  const removed = new Set(listNodes(top));
  const phandles = buildPhandleIndex(tree);
  const others = listNodes(tree.root).filter((node) => !removed.has(node));
  return others.flatMap((node) =>
    [...node.properties.keys()].flatMap((name): Diagnostic | [] => {
      const list = listLayoutOf(node, name) && scanTargets(node, name, { phandles });
      const lost = list?.targets.find((target) => target.node && removed.has(target.node));
      if (!lost) return [];
      return {
        code: "reference-removed",
        severity: "warning",
        place: placeOf(node, name),
        message: `this refers to ${pathOf(lost.node!)}, which is removed`,
        fix: 'change this property too, or keep the node and set its status to "disabled"',
      };
    }),
  );
}
