import type { Driver } from "@ub/driver-scan";
import { Program, type Routine } from "../code/program";
import { Walk } from "../code/walk";
import type { BootPhase, PhaseNode } from "../types";
import { BIND_CALL, CHOSEN_RULES, ENTRIES, PROBE_METHODS } from "../u-boot";
import { needsOfChosen, needsOfConsole, needsOfUclasses } from "./boot-devices";
import { CallReader, LANDMARKS } from "./calls";
import { Facts } from "./facts";
import { needsOfPins } from "./pins";
import { needsOfBus, needsOfNamedInputs, needsOfProbe } from "./supplies";
import type { Need } from "./types";

/** What the boot code and each device of a phase take from the tree. */
export class Needs {
  readonly facts: Facts;
  readonly #program: Program;
  readonly #ofDevices = new Map<PhaseNode, readonly Need[]>();

  constructor(phase: BootPhase) {
    this.facts = new Facts(phase);
    this.#program = new Program(phase, LANDMARKS);
  }

  /** The needs of a node as a device, whether or not it is one yet. */
  ofDevice(device: PhaseNode): readonly Need[] {
    if (!this.#ofDevices.has(device)) {
      const driver = this.facts.driverOf(device);
      this.#ofDevices.set(device, driver ? this.#ofDriver(device, driver) : []);
    }
    return this.#ofDevices.get(device)!;
  }

  #ofDriver(device: PhaseNode, driver: Driver): Need[] {
    const { facts } = this;
    const reader = new CallReader(facts, device);
    const walk = new Walk(this.#program, facts.phase.settings, reader);
    const declaration = this.#declarationOf(driver);
    for (const method of PROBE_METHODS) {
      const routine = declaration && this.#methodOf(declaration, method);
      if (routine) walk.start(routine, [{ thing: { node: device } }], true);
    }
    for (const routine of declaration ? [declaration, ...this.#helpersOf(declaration)] : []) {
      walk.start(routine, [], false);
    }
    const traits = [driver.uclassId ?? "", ...(declaration?.words ?? [])];
    const needs = reader.needs.filter(({ targets }) => !targets.includes(device));
    return facts.phase.usesPlatdata
      ? needs.filter(isSearch)
      : [
          ...needsOfProbe(facts, device, traits),
          ...needsOfPins(facts, device),
          ...needs,
          ...needsOfBus(facts, device, driver),
          ...needsOfNamedInputs(facts, device, driver),
        ];
  }

  /** The drivers that a driver binds by name, as for the clocks and resets of one block. */
  #helpersOf(declaration: Routine): Routine[] {
    const { drivers } = this.facts.phase;
    // The method that binds may be in another file, which a family of drivers shares.
    const methods = PROBE_METHODS.flatMap((method) => this.#methodOf(declaration, method) ?? []);
    const own = new Set(
      [declaration, ...methods].filter(({ unit }) => BIND_CALL.test(unit.compiled.code)),
    );
    for (const routine of own) {
      for (const word of routine.words) own.add(routine.unit.byName.get(word) ?? routine);
    }
    const code = [...own].map(({ definition }) => definition.body).join();
    if (!BIND_CALL.test(code)) return [];
    const isNamed = ({ name, runtimeName = name }: Driver) =>
      code.includes(`"${runtimeName}"`) || code.includes(`(${name})`);
    return drivers
      .filter((one) => !one.matches && isNamed(one))
      .flatMap((one) => this.#declarationOf(one) ?? []);
  }

  #methodOf({ definition, unit }: Routine, method: string): Routine | undefined {
    const member = new RegExp(String.raw`\.${method}\s*=\s*&?(?:\w+\()?(\w+)`);
    const name = member.exec(definition.body)?.[1];
    return name === undefined ? undefined : this.#program.resolve(name, unit);
  }

  #declarationOf({ file, name }: Driver): Routine | undefined {
    return this.#program.unit(file)?.byName.get(`U_BOOT_DRIVER(${name})`);
  }

  /** The needs of the code of the board, the architecture and the framework. */
  ofBoot(): Need[] {
    const { facts } = this;
    const program = this.#program;
    const reader = new CallReader(facts, undefined);
    const walk = new Walk(program, facts.phase.settings, reader);
    for (const entry of ENTRIES) {
      const routine = program.resolve(entry);
      if (routine) walk.start(routine, [], true);
    }
    const texts = program.bootFiles.map((file) => ({
      file,
      text: facts.phase.source.read(file) ?? "",
    }));
    const routinesIn = (pattern: RegExp) =>
      texts
        .filter(({ text }) => pattern.test(text))
        .flatMap(({ file }) => program.unit(file)?.routines ?? []);
    for (const routine of routinesIn(/\n(?:EVENT_SPY|SPL_LOAD_IMAGE_METHOD)/)) {
      if (routine.definition.kind === "registration") walk.start(routine, [], false);
    }

    const isNamed = (property: string) =>
      routinesIn(new RegExp(`"${property}"`)).some(({ definition }) =>
        definition.body.includes(`"${property}"`),
      );
    const rules = CHOSEN_RULES.filter(({ uclass, property }) =>
      uclass ? facts.hasUclass(uclass) : isNamed(property),
    );
    const chosen = facts.phase.usesPlatdata
      ? []
      : rules.flatMap((rule) => needsOfChosen(facts, rule));

    // A device that the board declares in C needs no node.
    const declared = routinesIn(/\nU_BOOT_(?:DRVINFO|DEVICE)/)
      .filter(({ definition }) => /^U_BOOT_(?:DRVINFO|DEVICE)/.test(definition.name ?? ""))
      .map(({ definition }) => definition.body)
      .join();
    const uclasses = facts.phase.drivers
      .filter(({ name, runtimeName }) => declared.includes(`"${runtimeName ?? name}"`))
      .map(({ uclassId }) => uclassId ?? "");
    const others = [...chosen, ...needsOfUclasses(facts, chosen), ...reader.needs].filter(
      ({ targets: [target] }) =>
        !uclasses.some((uclass) => target && facts.mayBeOf(target, uclass)),
    );
    return [...needsOfConsole(facts, reader.startsConsole), ...others].filter(
      ({ targets }) => targets.length > 0,
    );
  }
}

function isSearch({ property, wants }: Need): boolean {
  return property === undefined && wants === "device";
}
