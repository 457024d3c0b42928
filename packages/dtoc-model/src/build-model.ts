import { type Diagnostic, failOnErrors } from "@ub/diagnostics";
import type { DriverIndex } from "@ub/driver-scan";
import { pathOf, type Tree } from "@ub/fdt";
import { compareText } from "@ub/text";
import { type BuildModelOptions, type Context, createContext, type Devices } from "./context";
import { buildCatalog } from "./driver-catalog";
import { groupBy } from "./group-by";
import type { Device, DeviceUclass, Model } from "./model";
import { type Allocator, createAllocator } from "./passes/allocate-storage";
import { buildInstances } from "./passes/build-instances";
import { buildStructs } from "./passes/build-structs";
import { checkAmbiguous } from "./passes/check-ambiguous";
import { checkSourceVersion } from "./passes/check-source-version";
import { findDevices } from "./passes/find-devices";
import { findUclasses } from "./passes/find-uclasses";
import { linkParents } from "./passes/link-parents";
import { matchDrivers } from "./passes/match-drivers";
import { nameDevices } from "./passes/name-devices";
import { numberDevices } from "./passes/number-devices";
import { reportMissingDrivers } from "./passes/report-missing-drivers";
import { withoutUndefined } from "./without-undefined";

/** What {@link buildModel} returns. */
export interface BuiltModel {
  readonly model: Model;
  /** Warnings and notes. */
  readonly diagnostics: readonly Diagnostic[];
}

/**
 * Decides everything about the C for a tree, which should already be trimmed to its boot phase.
 * Every pass runs even after an error, so the `DiagnosticError` that follows has all the problems.
 */
export function buildModel(
  tree: Tree,
  index: DriverIndex,
  options: BuildModelOptions = {},
): BuiltModel {
  const context = createContext(tree, index, options);
  checkSourceVersion(context);
  const decided = context.structsOnly ? decideStructs(context) : decideAll(context);
  const { phase, instantiate = false, allStructs, diagnostics } = context;
  const model: Model = {
    version: 1,
    ...(phase && { phase }),
    instantiate,
    ...(index.layout?.commonHeader && { commonHeader: true }),
    ...(allStructs && { allStructs }),
    ...decided,
    sources: [...context.sources].sort(compareText),
  };
  return { model, diagnostics };
}

type Decided = Pick<Model, "devices" | "structs" | "uclasses">;

/** What can be wrong with a struct itself, and not with the values that it would hold. */
const ABOUT_TYPES = new Set([
  ...["binding-mismatch", "binding-overrules-guess", "type-lacks-cells", "type-mismatch"],
  ...["member-added", "struct-of-no-driver", "too-much-data", "types-guessed", "unused-type"],
]);

function decideStructs(context: Context): Decided {
  const quiet: Context = { ...context, diagnostics: [] };
  const matched = matchDrivers(quiet, buildCatalog(context.index), findDevices(quiet));
  const named = nameDevices(matched.map((device) => ({ ...device, uclass: undefined })));
  const { structs } = buildStructs(quiet, named);
  context.diagnostics.push(...quiet.diagnostics.filter(({ code }) => ABOUT_TYPES.has(code)));
  failOnErrors(context.diagnostics);
  return { devices: [], structs, uclasses: [] };
}

function decideAll(context: Context): Decided {
  const { instantiate } = context;
  const catalog = buildCatalog(context.index);
  const matched = matchDrivers(context, catalog, findDevices(context));
  reportMissingDrivers(context, catalog, matched);
  const classified = findUclasses(context, catalog, matched);
  const numbers = numberDevices(context, classified);
  const named = nameDevices(classified);
  const families = linkParents(context, named);
  const { structs, values } = buildStructs(context, named);
  if (instantiate) checkAmbiguous(context, named);
  const allocator = instantiate ? createAllocator(context) : undefined;
  const instances = allocator && buildInstances(context, named, families, allocator);
  const uclasses = listUclasses(named, allocator);
  failOnErrors(context.diagnostics);

  const devices = [...named.values()].map((device): Device => {
    const { node } = device;
    return withoutUndefined({
      index: device.index,
      name: device.name,
      path: pathOf(node),
      compatibles: device.compatibles,
      driver: device.driverName,
      match: device.match,
      parent: node.parent && named.get(node.parent)?.index,
      children: families.get(node)?.map((child) => child.index) ?? [],
      uclass: device.uclass?.name,
      seq: numbers.get(node),
      values: values.get(device)!,
      instance: instances?.get(device),
    });
  });
  return { devices, structs, uclasses };
}

function listUclasses(devices: Devices, allocator: Allocator | undefined): DeviceUclass[] {
  const uclasses: DeviceUclass[] = [];
  for (const [uclass, members] of groupBy(devices.values(), (device) => device.uclass)) {
    if (!uclass) continue;
    const priv = allocator?.storage(uclass, uclass.priv, `_${uclass.name}_priv_`);
    const indexes = members.map((device) => device.index);
    uclasses.push({
      name: uclass.name,
      uclassId: uclass.uclassId!,
      devices: indexes,
      ...(priv && { priv }),
    });
  }
  return uclasses.sort((a, b) => compareText(a.uclassId, b.uclassId));
}
