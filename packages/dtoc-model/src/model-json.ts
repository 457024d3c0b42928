import { fileOption, parseJson, textOrBytesArgument } from "@ub/text";
import * as z from "zod/mini";
import { checkModel } from "./arguments";
import type { Device, MemberType, Model, Storage, Value } from "./model";

const NUMBER_TYPES = ["u8", "u16", "u32", "s8", "s16", "s32"] as const;
const TEXT_TYPES = ["u64", "s64", "string"] as const;
export const MEMBER_TYPES: readonly MemberType[] = [
  "bool",
  ...NUMBER_TYPES,
  ...TEXT_TYPES,
  "phandle",
];

/** Options of {@link parseModel}. */
export interface ParseModelOptions {
  /** The name of the input, for diagnostics. */
  readonly file?: string | undefined;
}

/** Writes a model as JSON. */
export function formatModel(model: Model): string {
  checkModel(model);
  return `${JSON.stringify(model, null, 2)}\n`;
}

/** Reads what {@link formatModel} wrote, and checks that its parts refer to one another. */
export function parseModel(input: Uint8Array | string, options: ParseModelOptions = {}): Model {
  const schema = modelSchema().check(
    z.refine(isConsistent, "refers to a device, a uclass or a member that it does not have"),
  );
  return parseJson(textOrBytesArgument("input", input), schema, {
    wanted: "a model",
    file: fileOption(options),
    code: "bad-model",
    fix: "make it again with `dtoc model`",
  });
}

// The schemas are made on demand, so that a run that reads no JSON does not pay for them.

export function memberTypeSchema(): z.ZodMiniType<MemberType> {
  return z.enum(MEMBER_TYPES);
}

function modelSchema(): z.ZodMiniType<Model> {
  const member = z.object({
    name: z.string(),
    property: z.string(),
    type: memberTypeSchema(),
    length: z.exactOptional(z.int()),
    args: z.exactOptional(z.int()),
    origin: z.enum(["guess", "override", "binding"]),
    added: z.exactOptional(z.enum(["tree", "declaration", "name"])),
    pointerSized: z.exactOptional(z.literal(true)),
  });
  const struct = z.object({
    name: z.string(),
    members: z.array(member),
    aliases: z.array(z.string()),
    namedIn: z.exactOptional(z.string()),
  });
  const uclass = z.object({
    name: z.string(),
    uclassId: z.string(),
    devices: z.array(z.int()),
    priv: z.exactOptional(storageSchema()),
  });
  return z.object({
    version: z.literal(1),
    phase: z.exactOptional(z.enum(["spl", "tpl", "vpl"])),
    instantiate: z.boolean(),
    commonHeader: z.exactOptional(z.literal(true)),
    allStructs: z.exactOptional(z.literal(true)),
    devices: z.array(deviceSchema()),
    structs: z.array(struct),
    uclasses: z.array(uclass),
    sources: z.array(z.string()),
  });
}

function deviceSchema(): z.ZodMiniType<Device> {
  const text = z.exactOptional(z.string());
  const number = z.exactOptional(z.int());
  const includes = z.array(z.string());
  const storage = z.exactOptional(storageSchema());
  const instance = z.object({
    parent: number,
    driverData: text,
    includes,
    plat: z.exactOptional(z.object({ variable: z.string(), struct: z.string(), includes })),
    priv: storage,
    parentPlat: storage,
    parentPriv: storage,
    uclassPlat: storage,
    uclassPriv: storage,
  });
  const by = z.enum(["name", "alias", "root", "none"]);
  return z.object({
    index: z.int(),
    name: z.string(),
    path: z.string(),
    compatibles: z.array(z.string()),
    driver: z.string(),
    match: z.object({ by, compatible: text, file: text, line: number }),
    parent: number,
    children: z.array(z.int()),
    uclass: text,
    seq: number,
    values: z.array(valueSchema()),
    instance: z.exactOptional(instance),
  });
}

function valueSchema(): z.ZodMiniType<Value> {
  const member = z.string();
  const phandle = z.object({ index: z.int(), args: z.array(z.int()) });
  return z.union([
    z.object({ member, type: z.literal("bool"), data: z.literal(true) }),
    z.object({
      member,
      type: z.enum(TEXT_TYPES),
      data: z.union([z.string(), z.array(z.string())]),
    }),
    z.object({ member, type: z.enum(NUMBER_TYPES), data: z.union([z.int(), z.array(z.int())]) }),
    z.object({ member, type: z.literal("phandle"), data: z.array(phandle) }),
  ]);
}

function storageSchema(): z.ZodMiniType<Storage> {
  return z.object({ variable: z.string(), size: z.string(), includes: z.array(z.string()) });
}

/** What an emitter relies on, and a schema cannot say. */
function isConsistent({ devices, structs, uclasses, instantiate }: Model): boolean {
  const exists = (index: number | undefined) => index === undefined || devices[index] !== undefined;
  const listed = new Map(
    uclasses.flatMap(({ name, devices }) => devices.map((index) => [index, name])),
  );
  const members = new Map(
    structs.map(({ name, members }) => [name, new Set(members.map((member) => member.name))]),
  );
  const fitsStruct = ({ driver, values }: Device) =>
    members.has(driver) && values.every(({ member }) => members.get(driver)!.has(member));
  const isSound = ({ index, parent, children, uclass, seq, instance }: Device, position: number) =>
    index === position &&
    [parent, instance?.parent, ...children].every(exists) &&
    listed.get(index) === uclass &&
    (!instantiate || ![instance, uclass, seq].includes(undefined));
  return [...listed.keys()].every(exists) && devices.every(isSound) && devices.every(fitsStruct);
}
