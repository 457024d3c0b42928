import { type Facts, lineOf } from "../needs/facts";
import { dependentsOf, type Edge, followChain, isSameLack, type Shortfall } from "../needs/graph";
import type { Needs } from "../needs/needs";
import type { Lack } from "../needs/types";
import { placeIn } from "../origins";
import type { Gap, PhaseProblem } from "./types";
import { describeLacks, describeRemedy, listOf, pathsOf, remedyOf } from "./wording";

const MOST_NAMED = 4;

export function gapOf({ need, target, effect }: Shortfall): Gap {
  const { consumer, property } = need;
  return {
    severity: effect.severity,
    ...(consumer && { consumer: consumer.path }),
    ...(property !== undefined && { property }),
    missing: target.path,
  };
}

/**
 * Sorts shortfalls by cause, the worst first. A cause is told once, for the user that it harms most,
 * together with whatever else that user's property lacks.
 */
function groupByCause(shortfalls: readonly Shortfall[]): Shortfall[][] {
  const rank = ({ effect, need }: Shortfall) =>
    (effect.severity === "error" ? 0 : 2) + +!need.property;
  const byCause = new Map<string, Shortfall[]>();
  const byUser = new Map<string, Shortfall[]>();
  for (const shortfall of shortfalls.toSorted((a, b) => rank(a) - rank(b))) {
    const { need, target, effect } = shortfall;
    const cause = causeOf(shortfall);
    const user = `${need.consumer?.path} ${need.property ?? target.path} ${effect.text}`;
    const group = byCause.get(cause) ?? byUser.get(user) ?? [];
    if (group.length === 0) byUser.set(user, group);
    byCause.set(cause, group);
    group.push(shortfall);
  }
  return [...byUser.values()];
}

/** The regulators of one chip, or the states of one pin controller, are lost together with it. */
function causeOf({ target, lacks }: Shortfall): string {
  const provider = lineOf(target).find(({ node }) => node.properties.has("compatible"));
  const outer = lacks.findLast(({ node }) => node !== target)?.node;
  return (outer ?? (provider && !provider.kept ? provider : target)).path;
}

/** Makes one problem for each cause. A cause that lies on the chain of a worse one is told there. */
export function describeShortfalls(
  needs: Needs,
  edges: readonly Edge[],
  shortfalls: readonly Shortfall[],
): PhaseProblem[] {
  const problems: { group: Shortfall[]; chain: Lack[] }[] = [];
  for (const group of groupByCause(shortfalls)) {
    const lacks = group.flatMap((one) => one.lacks);
    const earlier = problems.find(({ chain }) => without(lacks, chain).length === 0);
    if (earlier) earlier.group.push(...group);
    else problems.push({ group, chain: followChain(needs, group) });
  }
  return problems.map(({ group, chain }) => describeGroup(needs.facts, edges, group, chain));
}

function without(lacks: readonly Lack[], others: readonly Lack[]): Lack[] {
  return lacks.filter((lack) => !others.some((other) => isSameLack(lack, other)));
}

function describeGroup(
  facts: Facts,
  edges: readonly Edge[],
  group: readonly Shortfall[],
  chain: readonly Lack[],
): PhaseProblem {
  const { need, effect, target } = group[0]!;
  const { consumer, property } = need;
  const isOwn = (one: Shortfall) =>
    one.need.consumer === consumer &&
    one.need.property === property &&
    without(one.lacks, chain).length > 0;
  const own = group.filter(isOwn);
  const lacks = [...own.flatMap((one) => one.lacks), ...chain];
  const besides = without(
    group.flatMap((one) => one.lacks),
    lacks,
  );
  const users = group.flatMap(({ need }) =>
    need.consumer === consumer ? [] : (need.consumer?.path ?? "the boot code"),
  );
  const dependents = consumer && effect.severity === "error" ? dependentsOf(edges, consumer) : [];
  const message = [
    `${describeNeed(facts, own)}, so ${effect.text}`,
    dependents.length > 0 && `that reaches ${listOf(pathsOf(dependents), "and then")}`,
    chain.length > 0 && `further along the chain, ${describeLacks(facts, chain)}`,
    users.length > 0 && `also affected: ${listOf(users, "and", MOST_NAMED)}`,
    besides.length > 0 && `likewise, ${describeLacks(facts, besides)}`,
  ];
  const call = consumer ? undefined : need.call?.();
  return {
    ...codeOf(group),
    severity: effect.severity,
    place: call
      ? { file: call.file, line: call.line }
      : placeIn(facts.phase, consumer ?? target, property),
    message: message.filter(Boolean).join("; "),
    fix: describeRemedy(facts, [...lacks, ...besides]),
    phase: facts.phase.name,
    effect: effect.text,
    gaps: [...new Map(group.map(gapOf).map((gap) => [JSON.stringify(gap), gap])).values()],
    remedy: remedyOf(facts, [...lacks, ...besides]),
  };
}

function codeOf([first]: readonly Shortfall[]): { code: string } {
  const { kind } = first!.lacks[0]!;
  if (kind === "name") return { code: "console-not-named" };
  if (kind === "driver") return { code: "supplier-not-built" };
  if (kind === "status") return { code: "supplier-disabled" };
  return first!.need.isForPins ? { code: "pins-missing" } : { code: "node-missing" };
}

function describeNeed(facts: Facts, group: readonly Shortfall[]): string {
  const { need } = group[0]!;
  const name = facts.phase.name.toUpperCase();
  const call = need.call?.();
  const asker = !call
    ? `${need.consumer ? "it" : name} needs`
    : need.consumer
      ? `${call.name}() at ${call.file}:${call.line} asks for`
      : /^[A-Z]/.test(call.name)
        ? `${call.name} stands for`
        : `${call.name}() asks for`;
  const lacks = group.flatMap((one) => one.lacks);
  const isPlain = lacks.every(({ kind, node }) => kind === "tag" && node.state === "left-out");
  if (need.targets.length > 1) {
    const choices = listOf(pathsOf(need.targets), "or", 2 * MOST_NAMED);
    return `${asker} one of ${choices}, but ${isPlain ? `none is in ${name}` : describeLacks(facts, lacks)}`;
  }
  const targets = pathsOf(group.map(({ target }) => target));
  const isOut = ({ kind, node }: Lack) =>
    kind === "tag" && !node.kept && targets.includes(node.path);
  const start = `${asker} ${listOf(targets)}`;
  if (!group.every((one) => one.lacks.some(isOut)))
    return `${start}, but ${describeLacks(facts, lacks, targets)}`;
  const rest = describeLacks(
    facts,
    lacks.filter((lack) => !isOut(lack)),
    targets,
  );
  return `${start}, which ${targets.length === 1 ? "is" : "are"} not in ${name}${rest && `, and ${rest}`}`;
}
