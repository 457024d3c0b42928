import type { Context, Devices } from "../context";
import { lineOf } from "../driver-catalog";

/** An instance has its uclass and sizes built in, so the wrong branch of an `#if` corrupts memory. */
export function checkAmbiguous(context: Context, devices: Devices): void {
  const owners = new Set([...devices.values()].flatMap(({ driver, uclass }) => [driver, uclass]));
  for (const owner of owners) {
    if (!owner?.ambiguous) continue;
    const members = owner.ambiguous.map((member) => `.${member}`).join(" and ");
    context.diagnostics.push({
      code: "ambiguous-member",
      severity: "warning",
      place: lineOf(owner),
      message: `${owner.name} has several values for ${members}, and the last is used whatever the configuration`,
      fix: "write it once, and put the #if inside the struct; or declare a driver for each phase with DM_PHASE()",
    });
  }
}
