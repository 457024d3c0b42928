import type { PhaseSettings, SourceLine } from "@ub/kbuild";
import { evaluate, phaseOperand } from "./conditions";
import { assignedName, HARMLESS_LABEL, type Position, type Reaction, reactionTo } from "./failure";
import type { Program, Routine } from "./program";
import { findOutside, type Statement, slice, split, type Tokens, textOf } from "./statements";

/** What is known of an expression. `Thing` is what the observer makes of calls that it knows. */
export interface Value<Thing> {
  /** The strings that it may be. */
  readonly strings?: readonly string[];
  readonly number?: number;
  /** A constant that stands alone, such as `UCLASS_RAM` or `DM_DRIVER_GET(name)`. */
  readonly constant?: string;
  readonly thing?: Thing;
}

/** A call or a constant that the walk has come to. */
export interface Site {
  readonly name: string;
  /** Whether every run from the start of the walk comes here, unless it has failed before. */
  readonly isSure: boolean;
  place(): SourceLine;
  /** What becomes of an error here, by the time that it is back at the start of the walk. */
  reaction(errno: string): Reaction;
}

/** Gives the walk the meaning of the names that it is looking for. */
export interface Observer<Thing> {
  /** Gives the result of a function that it knows, which is also what an `&argument` receives. */
  call(site: Site, values: readonly Value<Thing>[]): Value<Thing> | undefined;
  constant(site: Site): void;
  member(thing: Thing, name: string): Thing | undefined;
}

interface Frame<Thing> {
  readonly routine: Routine;
  readonly variables: Map<string, Value<Thing>>;
  readonly depth: number;
  /** What the callers make of an error that this function returns. */
  readonly returned: (errno: string) => Reaction;
}

/** The statement that an expression is in, and whether it is sure to run. */
interface Spot<Thing> {
  readonly frame: Frame<Thing>;
  readonly position: Position | undefined;
  readonly isSure: boolean;
}

/** How a statement ends: it may or must return early without an error, or fail. */
type Exit = "none" | "may-return" | "returns" | "fails";

const MAX_CALL_DEPTH = 24;
const FAILURE = /^-|^NULL$|^(?:rc|rv|res|ret\w*|err\w*)$|^(?:log_\w*ret|PTR_ERR|ERR_PTR)\(/;

/** Goes through all the code that a routine leads to, carrying strings and numbers into calls. */
export class Walk<Thing> {
  readonly #program: Program;
  readonly #settings: PhaseSettings;
  readonly #observer: Observer<Thing>;
  readonly #entered = new Map<Routine, Set<string>>();

  constructor(program: Program, settings: PhaseSettings, observer: Observer<Thing>) {
    this.#program = program;
    this.#settings = settings;
    this.#observer = observer;
  }

  start(routine: Routine, values: readonly Value<Thing>[], isSure: boolean): void {
    this.#enter(routine, values, isSure, 0, passOn);
  }

  #enter(
    routine: Routine,
    values: readonly Value<Thing>[],
    isSure: boolean,
    depth: number,
    returned: Frame<Thing>["returned"],
  ): void {
    if (depth > MAX_CALL_DEPTH || !this.#program.matters(routine)) return;
    const key = `${isSure} ${values.map((one) => `${one.strings ?? one.number ?? one.constant}${!one.thing}`)}`;
    const entered = this.#entered.get(routine) ?? new Set();
    if (entered.has(key) || entered.size > MAX_CALL_DEPTH) return;
    this.#entered.set(routine, entered.add(key));
    const { kind, parameters } = routine.definition;
    const variables = new Map(parameters.map((name, i) => [name, values[i] ?? {}]));
    const frame = { routine, variables, depth, returned };
    if (kind === "function") this.#run(routine.statements, { frame, position: undefined, isSure });
    else this.#scan(routine.tokens, { frame, position: undefined, isSure: false });
  }

  #run(list: readonly Statement[], { frame, position: outer, isSure }: Spot<Thing>): Exit {
    let exit: Exit = "none";
    for (const [index, statement] of list.entries()) {
      const position = { list, index, outer };
      const next = this.#step(statement, { frame, position, isSure: isSure && exit === "none" });
      if (next === "returns") return next;
      if (next === "fails") return exit === "none" ? next : exit;
      if (next === "may-return") exit = next;
    }
    return exit;
  }

  #step(statement: Statement, spot: Spot<Thing>): Exit {
    const doubtful = { ...spot, isSure: false };
    const perhaps = (exits: readonly Exit[]) =>
      exits.some((exit) => exit === "returns" || exit === "may-return") ? "may-return" : "none";
    if (statement.kind === "block") return this.#run(statement.body, spot);
    if (statement.kind === "leave") return "none";
    // The code at the label is further down, so the walk has to go on.
    if (statement.kind === "goto")
      return HARMLESS_LABEL.test(statement.label) ? "may-return" : "none";
    const results = new Map<number, Value<Thing>>();
    this.#value(statement.value, spot, results);
    switch (statement.kind) {
      case "simple":
        return "none";
      case "return": {
        const { value } = statement;
        if (this.#isUndecided(spot.frame, value.offsets[value.from]!)) return "may-return";
        return FAILURE.test(textOf(value)) ? "fails" : "returns";
      }
      case "loop":
        // Each case of a switch is a way in, so one that returns does not end the others.
        return perhaps(
          statement.body
            .flatMap((one) => (one.kind === "block" ? [one.body] : [[one]]))
            .flatMap((list) =>
              list.map((one, index) =>
                this.#step(one, { ...doubtful, position: { list, index, outer: undefined } }),
              ),
            ),
        );
      default: {
        const holds = evaluate(
          statement.value,
          (text, { from }) => phaseOperand(text, this.#settings) ?? results.get(from)?.number,
        );
        const { body, otherwise } = statement;
        if (holds !== undefined) return this.#run(holds ? body : otherwise, spot);
        return perhaps([this.#run(body, doubtful), this.#run(otherwise, doubtful)]);
      }
    }
  }

  /** Visits the calls in an expression. `results` gets theirs, by the index of their first token. */
  #value(tokens: Tokens, spot: Spot<Thing>, results?: Map<number, Value<Thing>>): Value<Thing> {
    const equals = findOutside(tokens, ["="]);
    if (equals !== -1 && findOutside(slice(tokens, equals, tokens.to), [","]) === -1) {
      const value = this.#scan(slice(tokens, equals + 1, tokens.to), spot);
      for (const name of assignedName(tokens, equals)) assign(spot, name, value);
      return value;
    }
    return this.#scan(tokens, spot, results);
  }

  #scan(tokens: Tokens, from: Spot<Thing>, results?: Map<number, Value<Thing>>): Value<Thing> {
    const { texts, partners, to } = tokens;
    const found: Value<Thing>[] = [];
    let spot = from;
    let isPlain = true;
    for (let at = tokens.from; at < to; at++) {
      const text = texts[at]!;
      if (text === "&&" || text === "||" || text === "?") {
        const before = evaluate(slice(tokens, tokens.from, at), (one) =>
          phaseOperand(one, this.#settings),
        );
        if (text !== "?" && before !== undefined && (before !== 0) === (text === "||")) break;
        if (text === "?" || before === undefined) spot = { ...spot, isSure: false };
      }
      if (text === "(" || text === "{" || text === "[") {
        const inside = this.#value(slice(tokens, at + 1, partners[at]!), spot, results);
        if (text !== "[") found.push(inside);
        at = partners[at]!;
      } else if (text.startsWith('"')) found.push({ strings: [text.slice(1, -1)] });
      else if (/^\d/.test(text)) found.push({ number: Number(text) });
      else if (!/^\w/.test(text)) isPlain &&= text === "*" || text === "&";
      else if (texts[at + 1] === "(") {
        const call = slice(tokens, at, partners[at + 1]! + 1);
        found.push(this.#call(call, spot));
        results?.set(at, found.at(-1)!);
        at = call.to - 1;
      } else if (texts[at - 1] !== "." && texts[at - 1] !== "->") {
        const start = at;
        while (at + 2 < to && (texts[at + 1] === "->" || texts[at + 1] === ".")) at += 2;
        found.push(this.#variable(slice(tokens, start, at + 1), spot));
      }
    }
    if (found.length === 1 && isPlain) return found[0]!;
    const strings = found.flatMap((one) => one.strings ?? []);
    // What stands before a value is a cast.
    return strings.length > 0 ? { strings } : isPlain ? { ...found.at(-1) } : {};
  }

  #variable(tokens: Tokens, spot: Spot<Thing>): Value<Thing> {
    const { routine, variables, depth } = spot.frame;
    const name = tokens.texts[tokens.from]!;
    const isAlone = tokens.to === tokens.from + 1;
    const known = variables.get(isAlone ? name : textOf(tokens));
    if (known) return known;
    if (name === "gd") return { constant: textOf(tokens) };
    if (!isAlone) {
      let thing = variables.get(name)?.thing;
      for (let at = tokens.from + 2; thing && at < tokens.to; at += 2) {
        thing = this.#observer.member(thing, tokens.texts[at]!);
      }
      return thing ? { thing } : {};
    }
    const macro =
      routine.unit.compiled.macros.get(name) ??
      (name.startsWith("CONFIG_") ? this.#settings.option(name) : "");
    if (macro?.startsWith('"')) return { strings: [macro.slice(1, -1)] };
    if (macro && /^\d+$/.test(macro)) return { number: Number(macro) };
    if (/^[A-Z]/.test(name)) {
      this.#observer.constant(this.#site(tokens, spot));
      return { constant: name };
    }
    // A function that is named and not called, or a table of them, may be run by anything.
    const other = this.#program.resolve(name, routine.unit);
    if (!other) return {};
    if (!this.#entered.has(other)) this.#enter(other, [], false, depth + 1, passOn);
    const { kind, body } = other.definition;
    const strings = kind === "data" ? body.match(/(?<=[{,=\s]")[^"\s]+(?=")/g) : null;
    return strings ? { strings } : {};
  }

  #call(call: Tokens, spot: Spot<Thing>): Value<Thing> {
    const { routine, depth } = spot.frame;
    const site = this.#site(call, spot);
    const parts = split(slice(call, call.from + 2, call.to - 1), ",");
    if (/^[A-Z]/.test(site.name) && call.to === call.from + 4) {
      const inner = this.#scan(parts[0]!, spot);
      return inner.thing ? inner : { constant: textOf(call) };
    }
    const values = parts.map((part) => this.#value(part, spot));
    if (/^(?:->|\.)$/.test(call.texts[call.from - 1] ?? "")) return {};
    const result = this.#observer.call(site, values);
    for (const part of parts) {
      if (call.texts[part.from] === "&")
        assign(spot, textOf(part).slice(1), result?.thing ? result : {});
    }
    const callee = result ? undefined : this.#program.resolve(site.name, routine.unit);
    if (callee) this.#enter(callee, values, site.isSure, depth + 1, site.reaction);
    return result ?? {};
  }

  #site(tokens: Tokens, { frame, position, isSure }: Spot<Thing>): Site {
    const offset = tokens.offsets[tokens.from]!;
    return {
      name: tokens.texts[tokens.from]!,
      isSure: isSure && !this.#isUndecided(frame, offset),
      place: () => ({ file: frame.routine.unit.file, line: frame.routine.lineAt(offset) }),
      reaction: (errno) => {
        if (!position) return { kind: "goes-on" };
        const own = reactionTo(tokens, position, errno, this.#settings);
        return own.kind === "passes" ? frame.returned(own.errno) : own;
      },
    };
  }

  #isUndecided({ routine }: Frame<Thing>, offset: number): boolean {
    return routine.unit.compiled.undecided.some(
      ({ start, end }) => offset >= start && offset < end,
    );
  }
}

function passOn(errno: string): Reaction {
  return { kind: "passes", errno };
}

/** A variable that is set on several paths may have any of their strings, and no one number. */
function assign<Thing>({ frame }: Spot<Thing>, name: string, value: Value<Thing>): void {
  const earlier = frame.variables.get(name);
  const { thing } = value;
  const strings = [...new Set([...(earlier?.strings ?? []), ...(value.strings ?? [])])];
  const constant = earlier ? undefined : value.constant;
  frame.variables.set(name, {
    ...(thing && { thing }),
    ...(constant && { constant }),
    ...(strings.length > 0 && { strings }),
  });
}
