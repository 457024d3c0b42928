/** A dump in U-Boot's format, and the System.map that goes with it. */
export interface Capture {
  readonly dump: Uint8Array;
  readonly map: string;
}

export type Step = readonly [kind: "enter" | "exit", name: string, timeUs: number];

/** Names that mean something in some output, and must stay text in all of them. */
export const awkwardNames: readonly string[] = [
  "</script><script>alert(1)</script>",
  "<!--<script>",
  "a<b&c",
  "&amp;]]>",
  "=cmd()",
  `say,"it's"\\`,
  "__proto__",
  "constructor",
  "café$&",
];

const START_US = 5000;
const SITE = 16;

/**
 * Makes a capture from an outline, in which each line is a call: its name and its own time in
 * microseconds, spent before the calls that are indented below it. `probe#2` is another `probe`.
 */
export function captureOfOutline(outline: string): Capture {
  const steps: Step[] = [];
  const open: { indent: number; name: string }[] = [];
  let nowUs = 0;
  const closeDownTo = (indent: number) => {
    while ((open.at(-1)?.indent ?? -1) >= indent) steps.push(["exit", open.pop()!.name, nowUs]);
  };
  for (const [, spaces, name, selfUs] of outline.matchAll(/^( *)(\S+) (\d+)$/gm)) {
    closeDownTo(spaces!.length);
    open.push({ indent: spaces!.length, name: name! });
    steps.push(["enter", name!, nowUs]);
    nowUs += Number(selfUs);
  }
  closeDownTo(0);
  return captureOfSteps(steps);
}

/** Makes a capture with one record for each step. */
export function captureOfSteps(steps: readonly Step[]): Capture {
  const names = ["_start", ...new Set(steps.map(([, name]) => name)), "_end"];
  const offsets = new Map(names.map((name, i) => [name, i * SITE]));
  const dump = Buffer.alloc(32 + 12 * steps.length);
  for (const [i, word] of [1, 1, steps.length].entries()) dump.writeUInt32LE(word, 4 * i);
  for (const [i, [kind, name, timeUs]] of steps.entries()) {
    dump.writeUInt32LE(offsets.get(name)!, 32 + 12 * i);
    dump.writeUInt32LE((kind === "enter" ? 1 << 30 : 0) + START_US + timeUs, 40 + 12 * i);
  }
  const address = (name: string) => (0x1000 + offsets.get(name)!).toString(16).padStart(8, "0");
  const map = names.map((name) => `${address(name)} t ${name.replace(/#\d+$/, "")}\n`).join("");
  return { dump, map };
}

/** A run of `depth` nested calls of one function, with 1 us before and after each inner call. */
export function captureOfRecursion(depth: number): Capture {
  const step = (_: unknown, i: number): Step => [i < depth ? "enter" : "exit", "recurse", i];
  return captureOfSteps(Array.from({ length: 2 * depth }, step));
}

/** Gives a capture the map that `nm -l` would. `places` has a `file:line` for each function, as first called. */
export function withSources({ dump, map }: Capture, places: readonly string[]): Capture {
  const lines = map.split("\n").map((line, i) => {
    const place = places[i - 1];
    return place ? `${line}\t/home/builder/tree/${place}` : line;
  });
  return { dump, map: lines.join("\n") };
}
