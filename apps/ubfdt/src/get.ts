import { type Command, defineCommand, isStdoutTerminal, UsageError, writeOutputs } from "@ub/cli";
import { DiagnosticError, fail } from "@ub/diagnostics";
import { inspectNode, placeOf, readStrings, type TreeNode } from "@ub/fdt";
import { escapeControls } from "@ub/text";
import { inputFlags, loadInput } from "./input";
import { nodeIn, requireProperty } from "./look-up";
import { formatNumbers, parseType, TYPES, type ValueType } from "./value-types";

const FORMS = ["type", "source", "json", "properties", "list"] as const;

export const get: Command = defineCommand({
  name: "get",
  summary: "Print a property or a node, as fdtget does",
  details:
    "NODE is a path, an alias or a label, or a path below either. A value is printed as plain\n" +
    "strings or decimal numbers. With no PROPERTY, the node's own are printed as source.",
  operands: ["IN", "NODE", "[PROPERTY]"],
  flags: {
    type: { short: "t", value: "TYPE", help: `${TYPES}; r for raw bytes` },
    source: { help: "Print the value as source writes it, which set takes" },
    json: { help: "Print JSON" },
    properties: { short: "p", help: "List the names of the node's properties" },
    list: { short: "l", help: "List the names of the node's children" },
    default: { short: "d", value: "TEXT", help: "Print this if the node or property is missing" },
    ...inputFlags,
  },
  examples: [
    "ubfdt get board.dtb /chosen stdout-path",
    "ubfdt get board.dtb serial0 reg -t x",
    "ubfdt get board.dts uart0 clocks --json",
  ],
  async run({ flags, operands: [path, nodePath, name], reporter }) {
    const [form, second] = FORMS.filter((one) => flags[one]);
    if (second) throw new UsageError(`give one of --${form} and --${second}`);
    if (name === undefined ? form === "type" : form === "properties" || form === "list") {
      throw new UsageError(`--${form} ${name === undefined ? "needs a" : "takes no"} PROPERTY`);
    }
    const type = flags.type === undefined ? undefined : parseType(flags.type);
    const { tree } = await loadInput(path!, flags, reporter);
    let node: TreeNode;
    try {
      node = nodeIn(tree, nodePath!, path!);
      if (name !== undefined) requireProperty(node, name, path!);
    } catch (error) {
      if (flags.default === undefined || !(error instanceof DiagnosticError)) throw error;
      return writeOutputs({ path: "-", content: `${flags.default}\n` });
    }

    let content: string | Uint8Array;
    if (form === "json") content = `${JSON.stringify(toJson(node, name), null, 2)}\n`;
    else if (type?.letter === "r") content = node.properties.get(name!)!.value;
    else if (name === undefined) content = toText(describeNode(node, form));
    else content = toText([type ? formatAs(node, name, type) : describeValue(node, name, form)]);
    await writeOutputs({ path: "-", content });
  },
});

/** A script gets the very text, and a terminal nothing that it would act on. */
function toText(lines: readonly string[]): string {
  return (isStdoutTerminal() ? lines.map(escapeControls) : lines)
    .map((line) => `${line}\n`)
    .join("");
}

function toJson(node: TreeNode, name: string | undefined): object {
  if (name === undefined) return { version: 1, ...inspectNode(node) };
  const { path, properties } = inspectNode(node, { properties: [name] });
  return { version: 1, path, ...properties[0] };
}

function describeNode(node: TreeNode, form: string | undefined): string[] {
  if (form === "list") return [...node.children.keys()];
  if (form === "properties") return [...node.properties.keys()];
  const { properties } = inspectNode(node);
  return properties.map(({ name, source }) => (source ? `${name} = ${source};` : `${name};`));
}

function describeValue(node: TreeNode, name: string, form: string | undefined): string {
  const { source, value } = inspectNode(node, { properties: [name] }).properties[0]!;
  return form === "source" || value === true ? source : value.join(" ");
}

function formatAs(node: TreeNode, name: string, { letter, width }: ValueType): string {
  if (letter === "s") return readStrings(node, name)!.join(" ");
  const { value } = node.properties.get(name)!;
  if (width !== undefined && value.length % width !== 0) {
    fail({
      code: "wrong-value",
      place: placeOf(node, name),
      message: `expected numbers of ${8 * width} bits, found ${value.length} bytes`,
      fix: "give another size with --type, or none",
    });
  }
  return formatNumbers(value, letter, width ?? (value.length % 4 === 0 ? 4 : 1)).join(" ");
}
