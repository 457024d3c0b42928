import { countOf, formatDuration } from "@ub/text";
import { AxisLane } from "../chart/axis-lane";
import { OverviewLane } from "../chart/overview-lane";
import { StagesLane } from "../chart/stages-lane";
import { lengthOf } from "../model/calls";
import type { Profile } from "../model/profile";
import { around, selectCall, selectStack } from "../selecting";
import { formatMoment, labelOf, placeOf, shareOf, timeAndShare } from "../words";
import type { ChartKind } from "./chart-view";

export const TIMELINE: ChartKind = {
  name: "Timeline",
  zoom: "timeline",
  span: "call",
  spans: ({ calls }) => calls,
  lanes: (surface) => [
    new OverviewLane("overview", surface),
    new AxisLane("axis", surface),
    ...(surface.scene.profile.recording.marks.length > 0
      ? [new StagesLane("stages", surface)]
      : []),
  ],
  select: selectCall,
  frame: around,
  label: labelOf,
  describe(profile, call) {
    const { calls, sampling } = profile;
    const when = `at ${formatMoment(calls.starts[call]!)}`;
    const times = sampling
      ? `Sampled ${when}`
      : `${formatDuration(lengthOf(calls, call))}, ${when}`;
    return [labelOf(profile, call), times, ...sourceLine(profile, calls.functions[call]!)];
  },
  caption({ sampling }, [from, to]) {
    const span = `${formatDuration(to - from)}, from ${formatMoment(from)} to ${formatMoment(to)}`;
    return sampling ? `${span}. These are samples in order: one box may be many calls` : span;
  },
};

export const FLAME_GRAPH: ChartKind = {
  name: "Flame graph",
  zoom: "flame",
  span: "stack",
  spans: ({ stacks }) => stacks,
  lanes: () => [],
  select: selectStack,
  frame: (range) => range,
  label: ({ functions, stacks }, stack) => functions[stacks.functions[stack]!]!.name,
  describe(profile, stack) {
    const { stacks, sampling } = profile;
    const count = sampling ? "" : `, in ${countOf(stacks.calls[stack]!, "call")}`;
    const times = timeAndShare(profile, stacks.totalUs[stack]!) + count;
    return [this.label(profile, stack), times, ...sourceLine(profile, stacks.functions[stack]!)];
  },
  caption(profile, [from, to]) {
    const shown = `${formatDuration(to - from)}, ${shareOf(profile, to - from)} of the whole`;
    return `${shown}. Merged by stack, with the costliest on the left`;
  },
};

function sourceLine({ functions }: Profile, func: number): string[] {
  const place = placeOf(functions[func]!);
  return place ? [place] : [];
}
