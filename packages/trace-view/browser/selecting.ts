// Each of these gives the change of state that selects something, in every view at once.
import type { Section, SectionRow } from "../src/data";
import { lengthOf, sameMoment } from "./model/calls";
import type { Profile } from "./model/profile";
import { chainOf, NONE, type Range, rangeOf, spansOf, twinOf, widestOf } from "./model/spans";
import { NOTHING, type Selection, type State } from "./state";

type Change = Partial<State>;

/** A range, with room on each side to see what is around it. */
export function around([from, to]: Range): Range {
  const margin = Math.max((to - from) / 8, 0.5);
  return [from - margin, to + margin];
}

export function selectCall({ calls, stacks }: Profile, call: number, driver?: number): Change {
  if (call === NONE) return { selection: NOTHING };
  const stack = twinOf(calls, call, stacks);
  return { selection: { func: calls.functions[call]!, call, stack, driver }, flame: undefined };
}

/** Its longest call goes with it. */
export function selectStack(profile: Profile, stack: number, driver?: number): Change {
  if (stack === NONE) return { selection: NOTHING };
  const { calls, stacks } = profile;
  const call = twinOf(stacks, stack, calls);
  return framed(profile, { func: stacks.functions[stack]!, call, stack, driver });
}

/** Its longest call goes with it, or if the timeline merges them all, its costliest stack. */
export function selectFunction(profile: Profile, func: number): Change {
  const { calls, stacks } = profile;
  const isIt = (other: number) => other === func;
  const call = widestOf(calls, spansOf(calls, isIt));
  const stack =
    call === NONE ? widestOf(stacks, spansOf(stacks, isIt)) : twinOf(calls, call, stacks);
  return { ...framed(profile, { func, call, stack }), flame: undefined };
}

/** Shows a row of the summary on the timeline, at its costliest call. */
export function showRow(profile: Profile, row: SectionRow, kind: Section["kind"]): Change {
  const { calls, functions } = profile;
  const { fromUs, toUs, label } = row;
  const shown: Change = { view: "timeline", query: "", timeline: around([fromUs, toUs]) };
  if (kind === "stages") return { ...shown, selection: NOTHING };
  const overlapOf = (call: number) =>
    Math.min(Math.floor(calls.ends[call]!), toUs) -
    Math.max(Math.floor(calls.starts[call]!), fromUs);
  let [best, most] = [NONE, 0];
  for (const call of spansOf(calls, (func) => functions[func]!.name === label)) {
    // Of a recursion's calls, the innermost one that covers the stretch is meant.
    if (overlapOf(call) >= most) [best, most] = [call, overlapOf(call)];
  }
  if (best === NONE) {
    const func = functions.findIndex(({ name }) => name === label);
    return { ...selectFunction(profile, func), ...shown };
  }
  // A driver's time is that of the whole probe, of which its own function may be a sliver.
  const covers = (call: number) => overlapOf(call) === toUs - fromUs;
  const probe = kind === "drivers" ? chainOf(calls, best).slice(0, -1).findLast(covers) : undefined;
  const isProbe = probe !== undefined && lengthOf(calls, probe) === toUs - fromUs;
  return {
    ...(isProbe ? selectCall(profile, probe, calls.functions[best]) : selectCall(profile, best)),
    ...shown,
  };
}

/** Changes to the other clock, and keeps to the same calls as far as both have them. */
export function changeProfile(state: State, profile: Profile): Change {
  const { stack } = state.selection;
  const { calls, stacks } = state.profile;
  const other = profile.calls;
  const isSame =
    calls.functions.length === other.functions.length &&
    calls.functions.every((one, i) => one === other.functions[i]);
  const twin = stack === NONE ? NONE : twinOf(stacks, stack, profile.stacks);
  const plain = { profile, flame: undefined, timeline: undefined };
  if (!isSame) return { ...plain, ...selectStack(profile, twin) };
  const [from, to] = state.timeline?.map((time) => sameMoment(calls, time, other)) ?? [];
  const timeline = state.timeline && ([from!, to!] as const);
  return { ...plain, timeline, selection: { ...state.selection, stack: twin } };
}

function framed({ calls }: Profile, selection: Selection): Change {
  const { call } = selection;
  return { selection, timeline: call === NONE ? undefined : around(rangeOf(calls, call)) };
}
