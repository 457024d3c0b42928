import { buildCallTree, buildReport } from "@ub/call-tree";
import { describe, expect, test } from "vitest";
import { callCounts, outline, readCalls } from "./calls";
import { scriptPlayer } from "./script";

const play = scriptPlayer();

/** Each case is what it shows, a script, the calls that it must record, and its last `stats`. */
type Case = [title: string, script: string, calls: string, stats?: Record<string, number>];

function cases(table: Case[]): void {
  for (const [title, script, calls, stats] of table) {
    test(title, () => {
      const played = play(`${script} stats`);
      expect(played.failures).toEqual([]);
      expect(outline(readCalls(played.trace()))).toBe(calls);
      expect(played.stats.at(-1)).toMatchObject({ depth: 0, ...stats });
    });
  }
}

describe("plain calls", () => {
  cases([
    [
      "nest, with their times",
      "start +5 a( +1 b( +2 ) +3 c( +4 d( ) ) +5 ) +6 e( +7 )",
      "a 5-20 { b 6-8 c 11-15 { d 15-15 } } e 26-33",
      { calls: 5, recorded: 5, deepest: 3, reentered: 0, clockReads: 10 },
    ],
    ["recurse", "start a( +1 a( +2 b( a( +3 ) ) ) +4 )", "a 0-10 { a 1-6 { b 3-6 { a 3-6 } } }"],
    ["that were open at the start are left out", "a( b( start c( +1 ) ) a( +2 ) )", "c 0-1 a 1-3"],
    ["from before a restart are forgotten", "start a( +1 start b( +1 ) )", "b 1-2", { calls: 1 }],
    ["are not followed after a stop", "start a( stop b( ) ) +1 start c( +1 )", "c 1-2"],
    [
      "carry on over a wrap of the 30-bit clock",
      "+5368709110 start a( +5 b( +10 ) )",
      "a 1073741814-1073741829 { b 1073741819-1073741829 }",
    ],
    [
      "are sound with an instrumented clock",
      "slow-clock=1 start a( +1 b( +2 ) )",
      "a 0-3 { b 1-3 }",
      { calls: 2, reentered: 8 },
    ],
  ]);

  test("give the true figures in a report", () => {
    const trace = play("start a( +1 b( +10 b( +20 ) ) c( +100 ) c( +300 ) )").trace();
    expect(buildReport(buildCallTree(trace), { sort: "name" }).functions).toMatchObject([
      { name: "a", calls: 1, selfUs: 1, totalUs: 431 },
      { name: "b", calls: 2, selfUs: 30, totalUs: 30 },
      { name: "c", calls: 2, selfUs: 400, totalUs: 400, longestUs: 300 },
    ]);
  });

  test("outside the text are only counted", () => {
    const { stats } = play("text=16 counts=1 start a( b( ) ) stats");
    expect(stats).toMatchObject([{ calls: 2, untracked: 2, recorded: 0 }]);
  });

  test.for([1, 2, 3, 4, 5, 6, 7])("fill a buffer and an output that are %i bytes askew", (skew) => {
    const script = "calls=2 counts=1 start a( +1 b( +2 ) c( ) )";
    expect(play(`skew=${skew} ${script}`).dump).toEqual(play(script).dump);
  });
});

describe("longjmp", () => {
  cases([
    [
      "with an unwind ends the calls that it left",
      "start a( catch( b( +1 c( +2 throw ) ) ) +3 d( +4 ) )",
      "a 0-10 { b 0-3 { c 1-3 } d 6-10 }",
    ],
    [
      "without one leaves them open until the function that it lands in returns",
      "start a( b( try( c( d( +2 throw ) ) ) +3 ) e( +4 ) )",
      "a 0-9 { b 0-5 { c 0-5 { d 0-5 } } e 5-9 }",
    ],
    [
      "does not use up the depth",
      `frames=3 start ${"a( try( b( c( +1 throw ) ) ) ) ".repeat(2)} d( e( +1 ) )`,
      "a 0-1 { b 0-1 { c 0-1 } } a 1-2 { b 1-2 { c 1-2 } } d 2-3 { e 2-3 }",
      { tooDeep: 0 },
    ],
    [
      "from below the depth limit needs no unwind",
      "start limit=1 a( try( b( c( +1 throw ) ) ) ) d( +1 )",
      "a 0-1 d 1-2",
    ],
    [
      "from beyond max_depth is mended by an unwind",
      "frames=2 start a( catch( b( c( d( +1 throw ) ) ) ) e( +1 ) )",
      "a 0-2 { b 0-1 e 1-2 }",
    ],
    [
      "to a function older than the trace ends all calls when that returns",
      "a( start try( b( c( +1 throw ) ) ) +1 ) d( +1 )",
      "b 0-2 { c 0-2 } d 2-3",
    ],
    [
      "across a recursive call is mended by an unwind",
      "start a( catch( a( +1 throw ) ) +1 ) b( +1 )",
      "a 0-2 { a 0-1 } b 2-3",
    ],
  ]);
});

describe("a full buffer", () => {
  cases([
    [
      "that holds every call exactly loses nothing",
      "calls=2 start a( +1 b( +2 ) +3 )",
      "a 0-6 { b 1-3 }",
      { dropped: 0, freeSize: 0 },
    ],
    [
      "ends the trace at the first call that is lost",
      "calls=2 start a( +1 b( +2 ) +3 c( +100 d( ) ) +100 ) e( )",
      "a 0-6 { b 1-3 }",
      { calls: 5, recorded: 2, dropped: 3 },
    ],
    ["stays full after a resume", "calls=1 start a( +1 b( ) +1 pause +1 resume c( ) )", "a 0-1"],
    [
      "records again after a wipe",
      "calls=2 start a( b( ) c( +5 wipe +1 ) +1 )",
      "a 5-7 { c 5-6 }",
      { dropped: 0 },
    ],
  ]);
});

describe("the depth limit", () => {
  cases([
    [
      "starts at max_depth",
      "frames=2 start a( +1 b( +2 c( +3 b( +4 ) ) ) d( +5 ) )",
      "a 0-15 { b 1-10 d 10-15 }",
      { tooDeep: 2, deepest: 4, depthLimit: 2 },
    ],
    ["of 0 records nothing", "start limit=0 a( +1 ) limit=1 b( +1 )", "b 1-2", { tooDeep: 1 }],
    [
      "when lowered keeps the exits of open calls",
      "start a( b( c( +1 limit=1 d( +1 ) ) +1 ) e( +1 ) )",
      "a 0-4 { b 0-3 { c 0-2 } }",
    ],
    [
      "when raised joins the open calls",
      "start limit=1 a( b( c( +1 limit=9 d( +1 ) ) +1 ) )",
      "a 0-3 { b 1-3 { c 1-2 { d 1-2 } } }",
    ],
  ]);
});

describe("the filter", () => {
  cases([
    [
      "keeps a range, with both its ends",
      "start only=bd a( +1 b( +1 e( +1 c( +1 ) ) ) d( +1 ) )",
      "b 1-4 { c 3-4 } d 4-5",
      { filtered: 2 },
    ],
    ["leaves out one function", "start except=b a( b( +1 c( +1 ) ) )", "a 0-2 { c 1-2 }"],
    ["keeps the exits of open calls", "start a( +1 except=a a( +1 ) )", "a 0-2"],
    ["when lifted joins the open calls", "start only=e a( +1 all b( +1 ) )", "a 1-2 { b 1-2 }"],
    [
      "when lifted does not join a call around a recorded one",
      "start except=a a( b( +1 all ) c( +1 ) )",
      "b 0-1 c 1-2",
    ],
    ["does not shorten the depth", "start limit=2 except=a a( b( c( +1 ) ) )", "b 0-1"],
  ]);
});

describe("a pause", () => {
  cases([
    [
      "hides its calls, and its time goes to the call that spans it",
      "start a( +1 pause b( +100 ) resume c( +1 ) )",
      "a 0-102 { c 101-102 }",
      { calls: 2, paused: 0 },
    ],
    [
      "that starts in one call and ends in another keeps them apart",
      "start a( b( +1 pause +10 ) c( +100 resume d( +1 ) ) )",
      "a 0-112 { b 0-1 c 111-112 { d 111-112 } }",
    ],
    [
      "reads the clock only as it starts",
      "start a( +1 pause +1 pause b( ) +1 ) c( )",
      "a 0-1",
      { paused: 1, clockReads: 2 },
    ],
    ["need not precede a resume", "start a( resume +1 resume )", "a 0-1", { recorded: 1 }],
  ]);
});

describe("a wipe", () => {
  cases([
    [
      "keeps the open calls as parents",
      "start a( b( +1 ) c( +1 wipe d( +1 ) ) )",
      "a 2-3 { c 2-3 { d 2-3 } }",
      { calls: 1, recorded: 3 },
    ],
    [
      "between pauses traces one command",
      "start a( b( pause ) b( +1 wipe ) b( +1 resume ) c( +5 ) b( pause +1 ) +1 )",
      "a 2-7 { b 2-2 c 2-7 b 7-7 }",
    ],
    [
      "keeps the limit and the filter",
      "start limit=2 except=b wipe a( b( ) c( d( ) ) )",
      "a 0-0 { c 0-0 }",
    ],
  ]);
});

describe("a hand-over", () => {
  cases([
    [
      "moves the records, the open calls and the statistics",
      "calls=3 start a( b( +1 ) c( +1 calls=9 skew=3 hand-over d( +1 ) ) )",
      "a 0-3 { b 0-1 c 1-3 { d 2-3 } }",
      { calls: 4, dropped: 0, freeSize: 5 * 24 },
    ],
    [
      "after an overflow puts later calls under their true parents",
      "calls=2 start a( b( +1 c( +1 ) ) d( +1 calls=9 hand-over e( +1 ) ) )",
      "a 0-4 { b 0-1 d 3-4 { e 3-4 } }",
      { dropped: 2 },
    ],
    [
      "keeps a pause, the limit and the filter",
      "start limit=2 except=b pause hand-over e( +1 ) resume a( b( ) c( d( +1 ) ) )",
      "a 1-2 { c 1-2 }",
    ],
    ["works beyond max_depth", "frames=1 start a( b( c( +1 hand-over ) ) ) d( +1 )", "a 0-1 d 1-2"],
  ]);
});

describe("the function list", () => {
  test.for([
    [
      "counts calls that are not recorded",
      "counts=1 calls=1 start limit=1 except=c a( b( ) b( ) ) c( ) d( )",
      { a: 1, b: 2, c: 1, d: 1 },
    ],
    ["leaves out a pause", "counts=1 start a( pause b( ) resume )", { a: 1 }],
    ["starts again at a wipe", "counts=1 start a( ) a( wipe b( ) )", { b: 1 }],
    ["survives a hand-over", "counts=1 start a( hand-over a( ) )", { a: 2 }],
    ["can begin at a hand-over", "start a( counts=1 hand-over b( ) )", { b: 1 }],
  ] as const)("%s", ([, script, counts]) => {
    expect(callCounts(play(script).trace())).toEqual(counts);
  });
});

test("a refused request changes nothing", () => {
  const played = play(`
    start a( +1 limit=17 only=db unwind=2 calls=0 hand-over
    calls=9 frames=8 hand-over frames=16 text=16 hand-over b( +1 ) )`);
  expect(played.failures).toEqual([
    "limit=17: INVALID",
    "only=db: INVALID",
    "unwind=2: INVALID",
    "hand-over: TOO_SMALL",
    "hand-over: INVALID",
    "hand-over: INVALID",
  ]);
  expect(outline(readCalls(played.trace()))).toBe("a 0-2 { b 1-2 }");
});
