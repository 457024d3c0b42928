import fc from "fast-check";
import { expect, test } from "vitest";
import { type Call, everyCall, outline, readCalls } from "./calls";
import { scriptPlayer } from "./script";

const play = scriptPlayer();
const RUNS = { seed: 8, numRuns: 100 };

/** A request to the recorder, or a call, which may end by a longjmp to its caller. */
type Step = string | { name: string; jumps: boolean; steps: Step[] };

function programs(requests: readonly string[]): fc.Arbitrary<Step[]> {
  const steps = (levels: number): fc.Arbitrary<Step[]> => {
    const request = fc.constantFrom(...requests);
    if (levels === 0) return fc.array(request, { maxLength: 2 });
    const name = fc.constantFrom(..."abcde");
    const call = fc.record({ name, jumps: fc.boolean(), steps: steps(levels - 1) });
    return fc.array(fc.oneof({ arbitrary: call, weight: 2 }, request), { maxLength: 4 });
  };
  return steps(5);
}

/** The script of a program, with a microsecond after each step, and the calls that it truly makes. */
function perform(program: readonly Step[]): { script: string; truth: Call[] } {
  const words: string[] = [];
  let nowUs = 0;
  const say = (text: string) => {
    words.push(text, "+1");
    return nowUs++;
  };
  const callsOf = (steps: readonly Step[]): Call[] =>
    steps.flatMap((step) => {
      if (typeof step === "string") {
        say(step);
        return [];
      }
      const startUs = say(step.jumps ? `catch( ${step.name}(` : `${step.name}(`);
      const children = callsOf(step.steps);
      const endUs = say(step.jumps ? "throw ) )" : ")");
      return [{ name: step.name, caller: "", startUs, endUs, children }];
    });
  const truth = callsOf(program);
  return { script: words.join(" "), truth };
}

function limited(calls: readonly Call[], limit: number, hidden: string): Call[] {
  if (limit === 0) return [];
  return calls.flatMap((call) => {
    const children = limited(call.children, limit - 1, hidden);
    return call.name === hidden ? children : [{ ...call, children }];
  });
}

test("any program gives its true calls, within the limit and the filter", () => {
  const settings = fc.tuple(fc.integer({ min: 1, max: 6 }), fc.constantFrom(..."abcde"));
  fc.assert(
    fc.property(programs(["hand-over"]), settings, (program, [limit, hidden]) => {
      const { script, truth } = perform(program);
      const expected = limited(truth, limit, hidden);
      fc.pre(expected.length > 0);
      const played = play(`frames=${limit} start except=${hidden} ${script}`);
      expect(outline(readCalls(played.trace()))).toBe(outline(expected));
    }),
    RUNS,
  );
});

/** Whether a recorded call is part of one of these calls or their descendants, and so are its own. */
function isPartOf(truth: readonly Call[], call: Call): boolean {
  return everyCall(truth).some(
    ({ name, startUs, endUs, children }) =>
      name === call.name &&
      startUs <= call.startUs &&
      call.endUs <= endUs &&
      call.children.every((child) => isPartOf(children, child)),
  );
}

test("no mix of requests records a call that was not made, or a false parent", () => {
  const requests = [
    ...["pause", "resume", "resume", "wipe", "limit=1", "limit=4", "only=bc", "except=a", "all"],
    ...["calls=6 hand-over", "calls=40 skew=5 hand-over"],
  ];
  fc.assert(
    fc.property(programs(requests), (program) => {
      const { script, truth } = perform(program);
      const played = play(`calls=3 frames=4 start ${script} stats`);
      const { recorded, depth } = played.stats[0]!;
      expect(depth).toBe(0);
      expect(played.dump.length).toBe(32 + 24 * recorded!);
      fc.pre(recorded! > 0);
      expect(readCalls(played.trace()).filter((call) => !isPartOf(truth, call))).toEqual([]);
    }),
    RUNS,
  );
});
