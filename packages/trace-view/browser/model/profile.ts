import type { Figure, PageData, PageFunction, Recording } from "../../src/data";
import { type Calls, readCalls } from "./calls";
import { readColumns } from "./columns";
import { readStacks, type Stacks } from "./stacks";

/** A recording, unpacked. */
export interface Profile {
  readonly recording: Recording;
  readonly functions: readonly PageFunction[];
  readonly sampling: PageData["sampling"];
  readonly calls: Calls;
  readonly stacks: Stacks;
  readonly figures: Readonly<Record<Figure, Float64Array>>;
  /** The functions that ran. */
  readonly called: ReadonlySet<number>;
}

export async function readProfile(data: PageData, recording: Recording): Promise<Profile> {
  const { functions, sampling } = data;
  const [events, tree, figures] = await Promise.all([
    readColumns(recording.events),
    readColumns(recording.stacks),
    readColumns(recording.figures),
  ]);
  const merged = functions.findIndex(({ kind }) => kind === "merged");
  const calls = readCalls(events, merged, !sampling);
  const stacks = readStacks(tree);
  const called = new Set(stacks.functions);
  return { recording, functions, sampling, calls, stacks, figures, called };
}

/** Tells which functions have some text in their name or their file, whatever its case. */
export function matcherOf({ functions }: Profile, query: string): (func: number) => boolean {
  const text = query.trim().toLowerCase();
  const matches = functions.map(({ name, file = "" }) =>
    [name, file].some((words) => words.toLowerCase().includes(text)),
  );
  return (func) => matches[func]!;
}
