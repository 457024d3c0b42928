import type { CompiledCode } from "@ub/driver-scan";
import { countLines } from "@ub/text";
import type { BootPhase } from "../types";
import { BOOT_FOLDERS, LIBRARY_FILES } from "../u-boot";
import { type Definition, outlineCode } from "./outline";
import { parseStatements, type Statement, type Tokens, tokenize } from "./statements";

/** A C file as the phase compiles it. */
export interface Unit {
  readonly file: string;
  readonly compiled: CompiledCode;
  readonly routines: readonly Routine[];
  readonly byName: ReadonlyMap<string, Routine>;
}

/** A function or an initialised variable. It is read only when something leads to it. */
export class Routine {
  readonly unit: Unit;
  readonly definition: Definition;
  #words: readonly string[] | undefined;
  #tokens: Tokens | undefined;
  #statements: readonly Statement[] | undefined;

  constructor(unit: Unit, definition: Definition) {
    this.unit = unit;
    this.definition = definition;
  }

  /** Its identifiers and the contents of its one-word strings, each once. */
  get words(): readonly string[] {
    this.#words ??= [...new Set(this.definition.body.match(/\b[A-Za-z_]\w+/g))];
    return this.#words;
  }

  get tokens(): Tokens {
    this.#tokens ??= tokenize(this.definition.body, this.definition.offset);
    return this.#tokens;
  }

  get statements(): readonly Statement[] {
    this.#statements ??= parseStatements(this.tokens);
    return this.#statements;
  }

  lineAt(offset: number): number {
    return 1 + countLines(this.unit.compiled.code.slice(0, offset));
  }
}

const EXPORTED_FUNCTION = /\n(?!static\b)(?:[A-Za-z_][^\n;(){}=]{0,99}[ *])?(\w+) ?\(/g;

/** The C of a phase, linked by name as far as is needed to follow calls to the landmarks. */
export class Program {
  readonly #phase: BootPhase;
  readonly #isLandmark: (word: string) => boolean;
  readonly #units = new Map<string, Unit | undefined>();
  readonly #exporters = new Map<string, string[]>();
  readonly #exported = new Map<string, Routine | undefined>();
  readonly #matters = new Map<Routine, boolean>();
  /** The files of the board, the architecture and the framework that starts the next phase. */
  readonly bootFiles: readonly string[];

  /** `landmarks` finds, in a file's text, the words that make code worth following. */
  constructor(phase: BootPhase, landmarks: RegExp) {
    this.#phase = phase;
    const whole = new RegExp(`^(?:${landmarks.source})$`);
    this.#isLandmark = (word) => whole.test(word);
    const files = [...phase.objects.keys()]
      .map((object) => object.replace(/\.o$/, ".c"))
      .filter((file) => !LIBRARY_FILES.test(file));
    this.bootFiles = files.filter((file) => BOOT_FOLDERS.test(file));
    for (const file of files) {
      const text = phase.source.read(file) ?? "";
      if (!BOOT_FOLDERS.test(file) && !landmarks.test(text)) continue;
      for (const { 1: name } of text.matchAll(EXPORTED_FUNCTION)) {
        const known = this.#exporters.get(name!);
        if (known) known.push(file);
        else this.#exporters.set(name!, [file]);
      }
    }
  }

  unit(file: string): Unit | undefined {
    if (!this.#units.has(file)) {
      const compiled = this.#phase.codeOf(file);
      this.#units.set(file, compiled && readUnit(file, compiled));
    }
    return this.#units.get(file);
  }

  /** What a name means in a file. A weak function gives way to another of its name. */
  resolve(name: string, from?: Unit): Routine | undefined {
    const own = from?.byName.get(name);
    if (own && !own.definition.isWeak) return own;
    if (!this.#exporters.has(name)) return own;
    if (!this.#exported.has(name)) {
      const found = this.#exporters
        .get(name)!
        .flatMap((file) => this.unit(file)?.byName.get(name) ?? [])
        .filter(({ definition }) => !definition.isStatic);
      this.#exported.set(name, found.find(({ definition }) => !definition.isWeak) ?? found[0]);
    }
    return this.#exported.get(name) ?? own;
  }

  /** Whether any chain of names leads from a routine to a landmark. */
  matters(start: Routine): boolean {
    const known = this.#matters.get(start);
    if (known !== undefined) return known;
    const seen = new Set([start]);
    for (const routine of seen) {
      const state = this.#matters.get(routine);
      if (state === false) continue;
      if (state || routine.words.some(this.#isLandmark)) {
        this.#matters.set(routine, true).set(start, true);
        return true;
      }
      for (const word of routine.words) {
        const next = this.resolve(word, routine.unit);
        if (next) seen.add(next);
      }
    }
    for (const routine of seen) this.#matters.set(routine, false);
    return false;
  }
}

function readUnit(file: string, compiled: CompiledCode): Unit {
  const routines: Routine[] = [];
  const byName = new Map<string, Routine>();
  const unit = { file, compiled, routines, byName };
  for (const definition of outlineCode(compiled.code)) {
    const routine = new Routine(unit, definition);
    routines.push(routine);
    if (definition.name) byName.set(definition.name, routine);
  }
  return unit;
}
