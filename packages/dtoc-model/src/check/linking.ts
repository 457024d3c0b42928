import type { Diagnostic } from "@ub/diagnostics";
import { formatLines, lineOf } from "../driver-catalog";
import { groupBy } from "../group-by";
import type { Model } from "../model";
import { type Absence, formatNodes, type UsedDriver } from "./used-drivers";

/** Finds the drivers and uclasses that the devices need and the phase does not build. */
export function checkLinking(model: Model, drivers: readonly UsedDriver[]): Diagnostic[] {
  if (model.instantiate) {
    const absent = drivers.filter(({ absence }) => absence);
    return [...absent.map((used) => explainDriver(model, used)), ...checkUclasses(model, drivers)];
  }
  // A `U_BOOT_DRVINFO()` names its driver in a string, and driver model skips a name that it lacks.
  // Most boards rely on that, so only a driver that is built without its uclass is a fault.
  const built = drivers.filter(({ status }) => status.built === "yes");
  return checkUclasses(model, built);
}

function explainDriver({ phase }: Model, { driver, devices, absence }: UsedDriver): Diagnostic {
  return {
    code: "driver-not-built",
    severity: "error",
    place: { ...lineOf(driver), node: devices[0]!.path },
    message: `${phase} does not build the driver ${driver.name} (${formatCause(absence!)}), so the link will fail`,
    fix: `${formatRemedy(absence!)}, or keep ${formatNodes(devices)} out of ${phase}`,
  };
}

function checkUclasses(model: Model, drivers: readonly UsedDriver[]): Diagnostic[] {
  const lacking = drivers.filter(({ uclassAbsence }) => uclassAbsence);
  return [...groupBy(lacking, (used) => used.uclass!)].map(([uclass, users]) => {
    const absence = users[0]!.uclassAbsence!;
    const devices = users.flatMap((used) => used.devices);
    const outcome = model.instantiate ? "the link will fail" : "binding its devices will fail";
    return {
      code: "uclass-not-built",
      severity: model.instantiate ? "error" : "warning",
      place: { ...lineOf(uclass), node: devices[0]!.path },
      message: `${model.phase} does not build the uclass ${uclass.name} (${formatCause(absence)}), so ${outcome}`,
      fix: `${formatRemedy(absence)}, or keep ${formatNodes(devices)} out of ${model.phase}`,
    };
  });
}

function formatCause(absence: Absence): string {
  return `${formatLines([absence])} has ${absence.condition}`;
}

function formatRemedy({ options }: Absence): string {
  return options.length > 0 ? `enable ${options.join(" and ")}` : "change that line";
}
