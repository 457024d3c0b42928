export { type BuiltModel, buildModel } from "./build-model";
export { type CheckDriversOptions, checkDrivers } from "./check/check-drivers";
export type { BuildModelOptions } from "./context";
export { type FormatDevicesOptions, formatDevices } from "./explain";
export type {
  Device,
  DeviceUclass,
  DriverMatch,
  Instance,
  Member,
  MemberType,
  Model,
  Phandle,
  PlatStorage,
  Storage,
  Struct,
  Value,
} from "./model";
export { formatModel, type ParseModelOptions, parseModel } from "./model-json";
export { type ListCompatiblesOptions, listCompatibles } from "./passes/find-devices";
export {
  type ParseTypeOverridesOptions,
  parseTypeOverrides,
  type TypeOverride,
  type TypeOverrides,
} from "./type-overrides";
