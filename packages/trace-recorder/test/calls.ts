import { readFileSync } from "node:fs";
import {
  buildTrace,
  EventKind,
  readCallCounts,
  readDump,
  readSymbols,
  type Trace,
} from "@ub/trace-format";
import { expect } from "vitest";

export interface Call {
  readonly name: string;
  /** The function that the record names as the caller; `?` if it is outside the text. */
  readonly caller: string;
  readonly startUs: number;
  endUs: number;
  readonly children: Call[];
}

export function openTrace(dump: Uint8Array, mapPath: string): Trace {
  const trace = buildTrace(readDump(dump), readSymbols(readFileSync(mapPath)));
  expect(trace.diagnostics).toEqual([]);
  return trace;
}

/** The top-level calls of a trace, which must be balanced but for calls still open at its end. */
export function readCalls(trace: Trace): Call[] {
  const stack: Call[] = [{ name: "", caller: "", startUs: 0, endUs: 0, children: [] }];
  const events = trace.events({
    callers: true,
    onEnd({ repairs, diagnostics }) {
      expect(repairs.openAtStart).toBe(0);
      expect(diagnostics.filter(({ severity }) => severity !== "note")).toEqual([]);
    },
  });
  for (const { length, kinds, functions, timesUs, callerOffsets } of events) {
    for (let i = 0; i < length; i++) {
      const nowUs = timesUs[i]!;
      if (kinds[i] === EventKind.exit) {
        stack.pop()!.endUs = nowUs;
        continue;
      }
      const [name, caller] = [trace.names[functions[i]!]!, nameAt(trace, callerOffsets[i]!)];
      const call = { name, caller, startUs: nowUs, endUs: nowUs, children: [] };
      stack.at(-1)!.children.push(call);
      stack.push(call);
    }
  }
  return stack[0]!.children;
}

function nameAt({ symbols, textBase }: Trace, offset: number): string {
  if (offset === 0xffffffff) return "?";
  const address = textBase + BigInt(offset);
  return symbols.names[symbols.addresses.findLastIndex((start) => start <= address)]!;
}

/** Calls on one line, such as `a 0-9 { b 2-5 }`. */
export function outline(calls: readonly Call[], label = withTimes): string {
  const inside = ({ children }: Call) =>
    children.length ? ` { ${outline(children, label)} }` : "";
  return calls.map((call) => label(call) + inside(call)).join(" ");
}

export const withTimes = ({ name, startUs, endUs }: Call): string => `${name} ${startUs}-${endUs}`;
export const withCaller = ({ name, caller }: Call): string => `${name}<${caller}`;
export const nameOnly = ({ name }: Call): string => name;

export function everyCall(calls: readonly Call[]): Call[] {
  return calls.flatMap((call) => [call, ...everyCall(call.children)]);
}

/** The function list, by name. */
export function callCounts(trace: Trace): Record<string, number> {
  const { functionOffsets, calls } = readCallCounts(trace.dump)!;
  const lastInSite = (offset: number) => nameAt(trace, offset + 15);
  return Object.fromEntries(Array.from(functionOffsets, (at, i) => [lastInSite(at), calls[i]!]));
}
