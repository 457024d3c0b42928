import type { Diagnostic } from "@ub/diagnostics";
import { buildDriverIndex, type DriverIndex } from "@ub/driver-scan";
import { type BuildModelOptions, buildModel, type Device, type Model } from "@ub/dtoc-model";
import { compileSource, type Tree } from "@ub/fdt";
import { refusal } from "@ub/testing";

export type Sources = Record<string, string>;
export type Options = BuildModelOptions & { sources?: Sources };

export const DEV = 'compatible = "acme,dev";';
export const BUS = 'compatible = "acme,bus";';

/** A driver whose match table has the compatible string that its name stands for. */
export function driver(name: string, members = "", id = "UCLASS_MISC"): string {
  const compatible = name.replace("_", ",").replaceAll("_", "-");
  return `static const struct udevice_id ${name}_ids[] = { { .compatible = "${compatible}" }, { } };
U_BOOT_DRIVER(${name}) = { .id = ${id}, .of_match = ${name}_ids, ${members} };
`;
}

export function uclass(name: string, members = ""): string {
  return `UCLASS_DRIVER(${name}) = { .id = UCLASS_${name.toUpperCase()}, ${members} };\n`;
}

export const SOURCES: Sources = {
  "drivers/root.c": `U_BOOT_DRIVER(root_driver) = { .id = UCLASS_ROOT };\n${uclass("root")}`,
  "drivers/misc.c": uclass("misc"),
  "drivers/i2c.c": uclass("i2c"),
  "drivers/dev.c": driver("acme_dev"),
  "drivers/bus.c": driver("acme_bus", "", "UCLASS_I2C"),
};

export function indexOf(sources: Sources = {}): DriverIndex {
  const files = Object.entries({ ...SOURCES, ...sources });
  return buildDriverIndex(files.map(([path, content]) => ({ path, content })));
}

export function treeOf(body: string): Tree {
  const text = `/dts-v1/; / { #address-cells = <1>; #size-cells = <1>;\n${body} };`;
  return compileSource(text, { file: "board.dts" }).tree;
}

export function build(body: string, options: Options = {}) {
  return buildModel(treeOf(body), indexOf(options.sources), { phase: "spl", ...options });
}

/** The model of a tree that must give no diagnostic. */
export function modelOf(body: string, options?: Options): Model {
  const { model, diagnostics } = build(body, options);
  if (diagnostics.length > 0) throw new Error(diagnostics.map(summary).join("\n"));
  return model;
}

export function warningsOf(body: string, options?: Options): string[] {
  return build(body, options).diagnostics.map(summary);
}

export function errorsOf(body: string, options?: Options): string[] {
  return refusal(() => build(body, options)).map(summary);
}

/** A diagnostic as `code place: message; fix`, with a node's path in place of its line. */
export function summary({ code, place = {}, message, fix }: Diagnostic): string {
  const where = place.node === undefined ? [place.file, place.line] : [place.node, place.property];
  return `${code} ${where.filter(Boolean).join(":")}: ${message}; ${fix}`;
}

export function device(model: Model, name: string): Device {
  return model.devices.find((one) => one.name === name)!;
}

export function valuesOf(model: Model, name: string): Record<string, unknown> {
  return Object.fromEntries(device(model, name).values.map(({ member, data }) => [member, data]));
}

/** The members of a struct, each as `type name[length]`. */
export function membersOf(model: Model, struct = "acme_dev"): string[] {
  return model.structs
    .find(({ name }) => name === struct)!
    .members.map(({ type, args = "", name, length }) =>
      length === undefined ? `${type} ${name}` : `${type}${args} ${name}[${length}]`,
    );
}
