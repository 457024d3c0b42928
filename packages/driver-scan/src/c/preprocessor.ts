import { ALWAYS, Branches, type Reach, testCondition, within } from "@ub/conditions";
import type { PhaseSettings, SourceLine } from "@ub/kbuild";
import { countLines } from "@ub/text";
import { evaluateCondition } from "./condition";
import { followConditional } from "./conditionals";
import { type Definition, kconfigMacros } from "./macros";
import { type Section, splitSections } from "./sections";

/** A decoded source file. */
export interface SourceText {
  readonly file: string;
  readonly text: string;
}

/** The code between two directives, from the line of the first. */
export interface Passage extends SourceLine {
  readonly code: string;
  readonly reach: Reach;
  /** What follows `#define`, if that is the first directive. */
  readonly macro: string | undefined;
  /** The macros as they stand here. Valid until the next passage is taken. */
  readonly definitions: ReadonlyMap<string, Definition>;
}

/** Finds the header of an `#include`, if it is worth reading. `name` has its brackets or quotes. */
export type FindHeader = (name: string, from: string) => SourceText | undefined;

const MAX_HEADERS = 200;
const MAX_POSSIBLE_TEXTS = 32;

/** Goes through a file as the preprocessor would, and says of each passage whether it is compiled. */
export function preprocess(
  source: SourceText,
  settings: PhaseSettings,
  findHeader?: FindHeader,
): Iterable<Passage> {
  const definitions = new Map<string, Definition>();
  const entered = new Set<string>();

  const test = (place: SourceLine) => (expression: string) =>
    testCondition({ ...place, condition: `#if ${expression}` }, settings.option, (option) =>
      evaluateCondition(expression, kconfigMacros(definitions, settings.prefix, option)),
    );

  function* enter({ file, text }: SourceText, outer: Reach): Generator<Passage> {
    if (entered.has(file) || entered.size > MAX_HEADERS) return;
    entered.add(file);
    const sections = splitSections(text);
    const guard = includeGuard(sections);
    if (guard) definitions.set(guard, { defined: false });
    const branches = new Branches();
    let line = 1;
    for (const section of sections) {
      followConditional(section, branches, test({ file, line }));
      const reach = within(outer, branches.current);
      if (reach.reached !== false) {
        define(section, reach, definitions);
        const header = section.directive === "include" && findHeader?.(section.argument, file);
        if (header) yield* enter(header, reach);
      }
      const macro = section.directive === "define" ? section.argument : undefined;
      yield { file, line, code: section.code, reach, macro, definitions };
      line += countLines(section.code);
    }
  }

  return enter(source, ALWAYS);
}

function includeGuard([, first, second]: readonly Section[]): string | undefined {
  const guards = first?.directive === "ifndef" && second?.directive === "define";
  return guards && first.argument === second.argument ? first.argument : undefined;
}

function define(section: Section, reach: Reach, definitions: Map<string, Definition>): void {
  const { directive, argument } = section;
  const [name] = /^\w+/.exec(argument) ?? [];
  if (!name || (directive !== "define" && directive !== "undef")) return;
  const rest = argument.slice(name.length);
  const text = directive === "undef" || rest.startsWith("(") ? undefined : rest.trim();
  if (reach.reached) {
    definitions.set(name, { defined: directive === "define", text });
    return;
  }
  const earlier = definitions.get(name);
  const texts = [...(earlier?.possibleTexts ?? [earlier?.text]), text];
  const possibleTexts = texts.filter((one) => one !== undefined).slice(-MAX_POSSIBLE_TEXTS);
  definitions.set(name, { defined: undefined, possibleTexts });
}
