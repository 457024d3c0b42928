import { fail } from "@ub/diagnostics";
import { alignColumns, escapeControls, nearestNames } from "@ub/text";
import { toCName } from "./c-names";
import { formatType } from "./members/column";
import type { Device, Member, Model, Value } from "./model";

/** Options of {@link formatDevices}. */
export interface FormatDevicesOptions {
  /** Show only the devices at and below this node: a path, a node's name or a device's C name. */
  readonly node?: string | undefined;
}

/** Shows the devices as a tree, each with its index, driver, uclass, number and members. */
export function formatDevices(model: Model, options: FormatDevicesOptions = {}): string {
  const membersOf = new Map(model.structs.map(({ name, members }) => [name, members]));
  const lines: string[] = [];
  const show = (device: Device, branch: string, indent: string) => {
    const rail = `${indent}${device.children.length > 0 ? "│" : " "}   `;
    lines.push(`${branch}${escapeControls(device.path)}`);
    for (const line of describe(model, device, membersOf.get(device.driver) ?? [])) {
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
  if (!node.startsWith("/")) return name === node || `${path}/`.includes(`/${node}/`);
  return `${path}/`.startsWith(node.endsWith("/") ? node : `${node}/`);
}

function describe(model: Model, device: Device, members: readonly Member[]): string[] {
  const values = new Map(device.values.map((value) => [value.member, value]));
  const rows = members.map((member) => {
    const value = values.get(member.name);
    const origin = member.origin === "guess" ? "" : ` (${member.origin})`;
    return [
      `.${member.name}`,
      formatType(member) + origin,
      value ? formatValue(model, value) : "not set",
    ];
  });
  const uclass = device.uclass === undefined ? "" : `, uclass ${device.uclass}, seq ${device.seq}`;
  return [
    `device ${device.name}, index ${device.index}${uclass}`,
    `driver ${device.driver}${formatMatch(device)}`,
    ...alignColumns(rows),
  ];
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
