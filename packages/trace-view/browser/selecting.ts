// Each of these gives the change of state that selects something, in every view at once.
import type { SectionRow } from "../src/data";
import { sameMoment } from "./model/calls";
import type { Profile } from "./model/profile";
import { NONE, type Range, rangeOf, spansOf, twinOf, widestOf } from "./model/spans";
import { NOTHING, type Selection, type State } from "./state";

type Change = Partial<State>;

/** A range, with room on each side to see what is around it. */
export function around([from, to]: Range): Range {
  const margin = Math.max((to - from) / 8, 0.5);
  return [from - margin, to + margin];
}

export function selectCall({ calls, stacks }: Profile, call: number): Change {
  if (call === NONE) return { selection: NOTHING };
  const stack = twinOf(calls, call, stacks);
  return { selection: { func: calls.functions[call]!, call, stack }, flame: undefined };
}

/** Its longest call goes with it. */
export function selectStack(profile: Profile, stack: number): Change {
  if (stack === NONE) return { selection: NOTHING };
  const { calls, stacks } = profile;
  const call = twinOf(stacks, stack, calls);
  return framed(profile, { func: stacks.functions[stack]!, call, stack });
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
export function showRow(profile: Profile, row: SectionRow, isStage: boolean): Change {
  const { calls, functions } = profile;
  const { fromUs, toUs, label } = row;
  const shown: Change = { view: "timeline", query: "", timeline: around([fromUs, toUs]) };
  if (isStage) return { ...shown, selection: NOTHING };
  let [best, most] = [NONE, -Infinity];
  for (const call of spansOf(calls, (func) => functions[func]!.name === label)) {
    const [start, end] = rangeOf(calls, call).map(Math.floor) as [number, number];
    const overlap = Math.min(end, toUs) - Math.max(start, fromUs);
    // Of a recursion's calls, the innermost one that covers the stretch is meant.
    if (overlap >= Math.max(most, 0)) [best, most] = [call, overlap];
  }
  if (best !== NONE) return { ...selectCall(profile, best), ...shown };
  const func = functions.findIndex(({ name }) => name === label);
  return { selection: { ...NOTHING, func }, ...shown };
}

/** Changes to the other clock, and keeps to the same calls as far as both have them. */
export function changeProfile(state: State, profile: Profile): Change {
  const { func, call, stack } = state.selection;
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
  return { ...plain, timeline, selection: { func, call, stack: twin } };
}

function framed({ calls }: Profile, selection: Selection): Change {
  const { call } = selection;
  return { selection, timeline: call === NONE ? undefined : around(rangeOf(calls, call)) };
}
