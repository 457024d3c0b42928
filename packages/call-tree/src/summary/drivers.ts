import { plainName } from "@ub/text";
import type { DriverRow, SummaryPart } from "./summary";
import { partOf, Tally, type Whole } from "./tally";
import { U_BOOT } from "./u-boot";

/** An open call of `device_probe`. */
interface Probing {
  readonly func: number;
  /** How many calls are open around it. */
  readonly depth: number;
  /** The time of the devices that it has probed, and what that was when its present callee began. */
  othersUs: number;
  othersBeforeUs: number;
  /** `idle` until it calls anything: for a device that is active already, it just returns. */
  step: "idle" | "begun" | "read" | "probed";
  callee: string;
  probeUs: number;
  /** The functions that may name the driver, the best first. */
  probe?: number | undefined;
  toPlat?: number | undefined;
  classHook?: number | undefined;
}

/** Adds up the time of probing by driver. Records name no device, so a driver goes by a function. */
export class Drivers {
  private readonly open: Probing[] = [];
  private readonly tally = new Tally();
  private readonly probeUs = new Map<number, number>();

  constructor(private readonly names: readonly string[]) {}

  /** Calls with more than this many around them are of no interest. */
  get reach(): number {
    return this.open.length > 0 ? this.open.at(-1)!.depth + 2 : -1;
  }

  /** `depth` calls are open around this one. */
  enter(func: number, depth: number): void {
    const name = plainName(this.names[func]!);
    const device = this.open.at(-1);
    if (device?.step === "idle" && name !== U_BOOT.activeCheck) device.step = "begun";
    if (name === U_BOOT.probe) {
      const times = { othersUs: 0, othersBeforeUs: 0, probeUs: 0 };
      this.open.push({ func, depth, step: "idle", callee: "", ...times });
    } else if (device && depth === device.depth + 1) {
      device.callee = name;
      device.othersBeforeUs = device.othersUs;
      if (name === U_BOOT.afterProbe) {
        device.step = "probed";
      } else if (U_BOOT.toPlat.test(name)) {
        device.step = "read";
        device.probe = undefined;
      } else if (name === U_BOOT.beforeProbe) {
        // Before v2020.04 device_probe() itself had the driver read the devicetree.
        if (device.step === "begun") device.toPlat ??= device.probe;
        device.probe = undefined;
      } else if (device.step !== "probed" && !U_BOOT.core.test(name)) {
        device.probe = func;
      }
    } else if (device && depth === device.depth + 2 && !U_BOOT.core.test(name)) {
      const { callee } = device;
      if (U_BOOT.toPlat.test(callee)) device.toPlat = func;
      if (callee === U_BOOT.beforeProbe || callee === U_BOOT.afterProbe) device.classHook = func;
    }
  }

  exit(func: number, depth: number, calls: number, fromUs: number, toUs: number): void {
    const device = this.open.at(-1);
    if (device && depth === device.depth + 1 && func === device.probe) {
      device.probeUs = toUs - fromUs - (device.othersUs - device.othersBeforeUs);
    }
    if (depth !== device?.depth) return;
    this.open.pop();
    if (device.step === "idle") return;
    const outer = this.open.at(-1);
    if (outer) outer.othersUs += toUs - fromUs;
    const driver = device.probe ?? device.toPlat ?? device.classHook ?? device.func;
    this.tally.add(driver, calls, fromUs, toUs, toUs - fromUs - device.othersUs);
    if (driver !== device.probe) return;
    this.probeUs.set(driver, (this.probeUs.get(driver) ?? 0) + device.probeUs);
  }

  part(whole: Whole): SummaryPart<DriverRow> | undefined {
    return partOf(whole, this.tally.sums(), (functions) => ({
      probeUs: functions.reduce((sum, func) => sum + (this.probeUs.get(func) ?? 0), 0),
    }));
  }
}
