import type { PropertyType } from "./binding";

// Bindings give no type to the properties that dt-schema itself describes.

const CELLS_BY_LIST: ReadonlyMap<string, string> = new Map([
  ["assigned-clock-parents", "#clock-cells"],
  ["assigned-clocks", "#clock-cells"],
  ["clocks", "#clock-cells"],
  ["dmas", "#dma-cells"],
  ["hwlocks", "#hwlock-cells"],
  ["interconnects", "#interconnect-cells"],
  ["interrupts-extended", "#interrupt-cells"],
  ["io-channels", "#io-channel-cells"],
  ["iommus", "#iommu-cells"],
  ["mboxes", "#mbox-cells"],
  ["phys", "#phy-cells"],
  ["power-domains", "#power-domain-cells"],
  ["pwms", "#pwm-cells"],
  ["resets", "#reset-cells"],
]);

const FLAGS = new Set([
  "dma-coherent",
  "dma-noncoherent",
  "gpio-controller",
  "interrupt-controller",
  "msi-controller",
]);

// The units and their signs are those of dt-schema's property-units.yaml.
const UNSIGNED_UNIT =
  /-(?:bits|bps|kBps|m?hz|sec|[munp]s|mm|ohms|(?:micro|nano|pico)amp|microamp-hours|m(?:icro|illi)watt|microwatt-hours|(?:pico|femto)farads|kelvin)$/;
const SIGNED_UNIT = /-(?:percent|bp|db|microvolt|(?:milli)?celsius|k?pascal)$/;

/** The type that a property has by its name, and whether it may hold several values. */
export function standardType(name: string): { type: PropertyType; array: boolean } | undefined {
  const cells = /(?:^|(?<!\bnr)-)gpios?$/.test(name) ? "#gpio-cells" : CELLS_BY_LIST.get(name);
  if (cells) return { type: { kind: "phandle", cells }, array: true };
  if (name.endsWith("-supply")) return { type: { kind: "phandle" }, array: false };
  if (name.endsWith("-names")) return { type: { kind: "string" }, array: true };
  if (name === "label" || name === "model") return { type: { kind: "string" }, array: false };
  if (FLAGS.has(name)) return { type: { kind: "flag" }, array: false };
  const signed = SIGNED_UNIT.test(name);
  if (!signed && !UNSIGNED_UNIT.test(name)) return undefined;
  return { type: { kind: "integer", bits: name === "opp-hz" ? 64 : 32, signed }, array: true };
}
