import { countOf, formatCount, formatDuration, formatShare } from "@ub/text";
import type { PageFunction } from "../src/data";
import type { Profile } from "./model/profile";

/** A time's share of the whole. */
export function shareOf({ recording }: Profile, us: number): string {
  return formatShare(recording.totalUs && us / recording.totalUs);
}

/** Such as `12.3 ms, 4.1%`. */
export function timeAndShare(profile: Profile, us: number): string {
  return `${formatDuration(us)}, ${shareOf(profile, us)}`;
}

/** A moment, with as many decimals as it takes to tell it from one `stepUs` later. */
export function formatMoment(us: number, stepUs = 1): string {
  const [unit, scale] = stepUs >= 1e6 ? ["s", 1e6] : ["ms", 1e3];
  const decimals = Math.max(0, Math.ceil(Math.log10(scale / stepUs) - 1e-9));
  const [whole, fraction] = (Math.floor(us) / scale).toFixed(decimals).split(".");
  return `${formatCount(Number(whole))}${fraction ? `.${fraction}` : ""} ${unit}`;
}

export function placeOf({ file, line }: PageFunction): string | undefined {
  return file && line ? `${file}:${line}` : file;
}

/** What the timeline writes on a call. */
export function labelOf({ calls, functions, sampling }: Profile, call: number): string {
  const run = !sampling && calls.merged.get(call);
  return run ? `${countOf(run.calls, "call")}, merged` : functions[calls.functions[call]!]!.name;
}

/** A diagnostic's words as a sentence. They may start with a name, which keeps its case. */
export function sentence(words: string): string {
  return `${words.replace(/^[a-z](?=[a-z]*,? )/, (letter) => letter.toUpperCase())}.`;
}
