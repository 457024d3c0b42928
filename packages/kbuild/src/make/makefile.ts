import {
  ALWAYS,
  Branches,
  MAYBE,
  type OptionReader,
  type Reach,
  reachOf,
  type Test,
  type Truth,
  testCondition,
  within,
} from "@ub/conditions";
import { decodeText, joinPath } from "@ub/text";
import type { PhaseSettings } from "../settings";
import type { ReadSource, SourceLine } from "../source";
import { evaluateMakeCondition, isEqual } from "./condition";
import { type Context, expand, splitOutsideReferences, splitWords, UNKNOWN } from "./expand";
import { type Assignment, parseStatements } from "./statements";

/** A word of a variable's value. Those that a condition keeps out stay, to say why they are out. */
export interface Word {
  readonly text: string;
  readonly reach: Reach;
}

const MAX_INCLUDES = 64;
const MAX_WORDS = 1 << 14;

/**
 * The variables of one run of make, as far as they can be known without running it. Every value is
 * expanded when it is assigned, so one that depends on a later line is unknown.
 */
export class Makefile {
  readonly #variables = new Map<string, readonly Word[]>();
  readonly #included = new Set<string>();
  readonly #read: ReadSource;
  readonly #settings: PhaseSettings;
  readonly #explains: ((word: string) => boolean) | undefined;

  /** A word that a condition keeps out may be dropped, which is much faster, unless `explains` wants it. */
  constructor(
    read: ReadSource,
    settings: PhaseSettings,
    given: Iterable<readonly [string, string]>,
    explains?: (word: string) => boolean,
  ) {
    this.#explains = explains;
    this.#read = read;
    this.#settings = settings;
    for (const [name, text] of given) this.#variables.set(name, [{ text, reach: ALWAYS }]);
  }

  /** Reads a file into the variables, and says whether it is there. */
  include(file: string, outer: Reach = ALWAYS): boolean {
    const isNew = !this.#included.has(file) && this.#included.size < MAX_INCLUDES;
    const content = isNew ? this.#read(file) : undefined;
    if (content === undefined) return false;
    this.#included.add(file);
    const branches = new Branches();
    for (const statement of parseStatements(decodeText(content))) {
      const place = { file, line: statement.line };
      const reach = within(outer, branches.current);
      const test = (condition: string) =>
        this.#test(place, condition, (context) => evaluateMakeCondition(condition, context));
      if (statement.kind === "assignment") this.#assign(statement, place, reach);
      else if (statement.kind === "include") this.#includeAll(statement.paths, reach);
      else if (statement.kind === "if") branches.begin(test(statement.condition));
      else if (statement.kind === "else-if") branches.otherwise(test(statement.condition));
      else if (statement.kind === "else") branches.otherwise();
      else branches.end();
    }
    return true;
  }

  /** The words that were assigned to a variable. */
  words(name: string): readonly Word[] {
    return this.#variables.get(name) ?? [];
  }

  /** The text of a variable. */
  value(name: string, option: OptionReader = this.#settings.option): string {
    const words = this.#variables.get(name);
    if (!words && name.startsWith("CONFIG_")) return option(name) ?? UNKNOWN;
    // Any variable may come from the environment, but nobody passes Kbuild's lists that way.
    if (!words) return isList(name) ? "" : UNKNOWN;
    const live = words.filter(({ reach }) => reach.reached !== false);
    return live.map(({ text, reach }) => (reach.reached ? text : UNKNOWN)).join(" ");
  }

  #context(option?: OptionReader): Context {
    return {
      variable: (name) => this.value(name, option),
      // Only a single source file can be looked for: not a pattern, a folder or a build's product.
      wildcard: (path) => {
        if (!/^\.\/[^\s*?[]*(?:\.c|Makefile)$/.test(path)) return UNKNOWN;
        return this.#read(joinPath("", path)) === undefined ? "" : path;
      },
    };
  }

  #test(place: SourceLine, condition: string, evaluate: (context: Context) => Truth): Test {
    if (!this.#explains) return { holds: evaluate(this.#context()) };
    return testCondition({ ...place, condition }, this.#settings.option, (option) =>
      evaluate(this.#context(option)),
    );
  }

  #includeAll(paths: string, reach: Reach): void {
    if (reach.reached === false) return;
    for (const path of splitWords(expand(paths, this.#context()))) {
      const file = joinPath("", path);
      // Kbuild's own machinery adds nothing to the lists.
      if (!file.startsWith("scripts/") && !file.includes(UNKNOWN)) this.include(file, reach);
    }
  }

  #assign({ name, operator, value }: Assignment, place: SourceLine, outer: Reach): void {
    const explains = this.#explains;
    const isWanted = explains && (value.includes("$") || splitWords(value).some(explains));
    if (!isWanted && this.#isPlainlyOff(name)) return;
    // In `obj-$(CONFIG_X)`, the end of the name is a condition on belonging to `obj-y`.
    const [, stem, suffix] = /^([^$]+-)(\$.*)/.exec(name) ?? [];
    const test = suffix && this.#test(place, name, (context) => isEqual(suffix, "y", context));
    const reach = test ? within(outer, reachOf(test)) : outer;
    const target = stem ? `${stem}y` : expand(name, this.#context());
    if (operator === "?=" && this.#variables.has(target)) return;
    // Kbuild goes on to rewrite its lists as paths in the build folder; the plain words are wanted.
    if (isList(target) && /^\$\(\w+\s/.test(value) && value.endsWith(`$(${target}))`)) return;

    const earlier = this.#variables.get(target) ?? this.#optionWords(target);
    const kept = operator === "+=" ? earlier : afterReplacing(earlier, reach);
    const added = explains || reach.reached !== false ? this.#expandWords(value) : [];
    const words = [...kept, ...added.map((word) => limit(word, reach))];
    this.#variables.set(
      target,
      words.length > MAX_WORDS ? [{ text: UNKNOWN, reach: MAYBE }] : words,
    );
  }

  /** Most lines of most Makefiles add to `obj-` an object whose one option is off. */
  #isPlainlyOff(name: string): boolean {
    const [, prefix, rest] = /^\w+-\$\(CONFIG_(?:\$\((\w+)\))?(\w+)\)$/.exec(name) ?? [];
    if (rest === undefined) return false;
    const start = prefix === undefined ? "" : this.value(prefix);
    return !start.includes(UNKNOWN) && this.value(`CONFIG_${start}${rest}`) === "";
  }

  #optionWords(name: string): Word[] {
    const texts = name.startsWith("CONFIG_") ? splitWords(this.value(name)) : [];
    return texts.map((text) => ({ text, reach: ALWAYS }));
  }

  /** A variable that stands alone passes on its words with their conditions. */
  #expandWords(value: string): Word[] {
    return splitOutsideReferences(value, " \t").flatMap((part) => {
      const passed = this.#variables.get(/^\$\(([\w-]+)\)$/.exec(part)?.[1] ?? UNKNOWN);
      const texts = passed ? [] : splitWords(expand(part, this.#context()));
      return passed ?? texts.map((text) => ({ text, reach: ALWAYS }));
    });
  }
}

function isList(name: string): boolean {
  return name.endsWith("-y");
}

function limit({ text, reach }: Word, outer: Reach): Word {
  return { text, reach: within(outer, reach) };
}

/** What is left of a value after an assignment that may or may not take place. */
function afterReplacing(words: readonly Word[], { reached }: Reach): readonly Word[] {
  if (reached === undefined) return words.map((word) => limit(word, MAYBE));
  return reached ? [] : words;
}
