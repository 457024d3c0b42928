import { fail } from "@ub/diagnostics";
import {
  alignColumns,
  checkOptions,
  countOf,
  escapeControls,
  nearestNames,
  stringArgument,
} from "@ub/text";
import { checkModel } from "./arguments";
import { toCName } from "./c-names";
import { formatType } from "./members/column";
import type { Device, Member, Model, Value } from "./model";

/** The members of a struct, by name. */
type Members = ReadonlyMap<string, Member>;

/** Bindings can add dozens of flags to a struct, which would bury what a node does set. */
const MAX_UNSET = 10;

/** Options of {@link formatDevices}. */
export interface FormatDevicesOptions {
  /** Show only the devices at and below this node: a path, a node's name or a device's C name. */
  readonly node?: string | undefined;
}

/** Shows the devices as a tree, each with its index, driver, uclass, number and members. */
export function formatDevices(model: Model, options: FormatDevicesOptions = {}): string {
  checkModel(model);
  checkOptions(options);
  if (options.node !== undefined) stringArgument("node", options.node);
  const membersOf = new Map(
    model.structs.map(({ name, members }) => [
      name,
      new Map(members.map((member) => [member.name, member])),
    ]),
  );
  const lines: string[] = [];
  const show = (device: Device, branch: string, indent: string) => {
    const rail = `${indent}${device.children.length > 0 ? "│" : " "}   `;
    lines.push(`${branch}${escapeControls(device.path)}`);
    for (const line of describe(model, device, membersOf.get(device.driver)!)) {
      lines.push(`${rail}${escapeControls(line)}`);
    }
    for (const [i, child] of device.children.entries()) {
      const [fork, below] = i < device.children.length - 1 ? ["├── ", "│   "] : ["└── ", "    "];
      show(model.devices[child]!, indent + fork, indent + below);
    }
  };
  for (const device of selectTops(model, options.node)) show(device, "", "");
  return lines.length > 0 ? `${lines.join("\n")}\n` : "The tree has no devices.\n";
}

/** The selected devices, less those that are shown below another. */
function selectTops({ devices }: Model, node: string | undefined): Device[] {
  const selected = new Set(
    node === undefined ? devices : devices.filter((one) => isWithin(one, node)),
  );
  if (node !== undefined && selected.size === 0) {
    const names = devices.map((device) => (node.startsWith("/") ? device.path : device.name));
    const near = nearestNames(node.startsWith("/") ? node : toCName(node), names);
    fail({
      code: "no-such-device",
      message: `no device is at or below ${node}`,
      fix:
        near.length > 0
          ? `did you mean ${near.join(" or ")}?`
          : "check that the node is in this phase, is enabled and has a compatible string",
    });
  }
  return [...selected].filter(
    ({ parent }) => parent === undefined || !selected.has(devices[parent]!),
  );
}

function isWithin({ path, name }: Device, node: string): boolean {
  if (node.startsWith("/")) return `${path}/`.startsWith(node.endsWith("/") ? node : `${node}/`);
  return name === node || `${path}/`.includes(`/${node}/`) || path.includes(`/${node}@`);
}

function describe(model: Model, device: Device, members: Members): string[] {
  const source = ({ origin, added }: Member) =>
    origin !== "guess" ? ` (${origin})` : added === "name" ? " (by name)" : "";
  const row = (member: Member, value: string) => [
    `.${member.name}`,
    formatType(member) + source(member),
    value,
  ];
  const unset = listUnset(device, members);
  const rows = [
    ...device.values.map((value) => row(members.get(value.member)!, formatValue(model, value))),
    ...unset.map((member) => row(member, "not set")),
  ];
  const hidden = members.size - rows.length;
  const uclass = device.uclass === undefined ? "" : `, uclass ${device.uclass}, seq ${device.seq}`;
  return [
    `device ${device.name}, index ${device.index}${uclass}`,
    `driver ${device.driver}${formatMatch(device)}`,
    ...alignColumns(rows),
    ...(hidden > 0 ? [`and ${countOf(hidden, "more member")} not set`] : []),
  ];
}

function listUnset({ values }: Device, members: Members): Member[] {
  const set = new Set(values.map((value) => value.member));
  const unset: Member[] = [];
  for (const member of members.values()) {
    if (unset.length === MAX_UNSET) break;
    if (!set.has(member.name)) unset.push(member);
  }
  return unset;
}

function formatMatch({ match: { by, compatible, file, line } }: Device): string {
  const reasons = {
    name: `named by "${compatible}"`,
    alias: `through a DM_DRIVER_ALIAS() for "${compatible}"`,
    root: "as this is the root",
    none: `named after "${compatible}"`,
  };
  return ` (${file === undefined ? "not found" : `${file}:${line}`}), ${reasons[by]}`;
}

function formatValue({ devices }: Model, value: Value): string {
  if (value.type === "phandle") {
    const slots = value.data.map(({ index, args }) => [devices[index]?.path ?? "empty", ...args]);
    return slots.map((slot) => `<${slot.join(" ")}>`).join(", ");
  }
  const formatOne = (element: string | number | true) => {
    if (value.type === "string") return JSON.stringify(element);
    const isUnsigned = typeof element === "number" && value.type.startsWith("u");
    return isUnsigned ? `0x${element.toString(16)}` : String(element);
  };
  return [value.data].flat().map(formatOne).join(", ");
}
