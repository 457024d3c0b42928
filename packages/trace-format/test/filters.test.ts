import { refusal } from "@ub/testing";
import {
  type FilterTraceOptions,
  filterTrace,
  parseDuration,
  parseFunctionRules,
} from "@ub/trace-format";
import { describe, expect, test } from "vitest";
import { codesOf, scriptOf, traceOf } from "./fixture";

const BOOT = `
  +main@100
    +a@110 +memcpy@112 -memcpy@113 +b@120 +memset@121 -memset@122 -b@130 -a@140
    +b@150 +c@151 -c@159 -b@160
  -main@200`;

const filtered = (options: FilterTraceOptions, script = BOOT) =>
  filterTrace(traceOf(script), options);
const problems = (options: FilterTraceOptions) =>
  filtered(options).then(
    (trace) => trace.diagnostics,
    (error) => error.diagnostics,
  );

describe("what is kept", () => {
  test.each<[FilterTraceOptions, string]>([
    [{ focus: ["b"] }, "+b@120 +memset@121 -memset@122 -b@130 +b@150 +c@151 -c@159 -b@160"],
    [{ focus: ["memcpy", "c"] }, "+memcpy@112 -memcpy@113 +c@151 -c@159"],
    [{ hide: ["^(a|b)$", "^mem"] }, "+main@100 +c@151 -c@159 -main@200"],
    [{ hide: ["^\\(a\\|b\\)$", "^mem"] }, "+main@100 +c@151 -c@159 -main@200"],
    [{ drop: ["^a$"] }, "+main@100 +b@150 +c@151 -c@159 -b@160 -main@200"],
    [{ maxDepth: 2 }, "+main@100 +a@110 -a@140 +b@150 -b@160 -main@200"],
    [{ minTimeUs: 11 }, "+main@100 +a@110 -a@140 -main@200"],
    [{ minTimeUs: 10 }, "+main@100 +a@110 +b@120 -b@130 -a@140 +b@150 -b@160 -main@200"],
    [{ fromUs: 55 }, "+main@155| +b@155| +c@155| -c@159 -b@160 -main@200"],
    [{ toUs: 11 }, "+main@100 +a@110 -a@111| -main@111|"],
    [{ fromUs: 40, toUs: 50 }, "+main@140| -main@150|"],
    [{ fromUs: 50, toUs: 60 }, "+main@150| +b@150 +c@151 -c@159 -b@160 -main@160|"],
    [{ fromUs: 70.5, toUs: 70.6 }, "+main@170| -main@171|"],
    [{ focus: ["b"], maxDepth: 1 }, "+b@120 -b@130 +b@150 -b@160"],
    [{ focus: ["b"], hide: ["^b"] }, "+memset@121 -memset@122 +c@151 -c@159"],
    [{ focus: ["b"], drop: ["^a"] }, "+b@150 +c@151 -c@159 -b@160"],
    [{ hide: ["^main"], maxDepth: 1 }, "+a@110 -a@140 +b@150 -b@160"],
    [{ minTimeUs: 30, fromUs: 39, toUs: 41 }, "+main@139| +a@139| -a@140 -main@141|"],
  ])("%j", async (options, events) => {
    expect(scriptOf(await filtered(options))).toBe(events);
  });

  test("a recursive function in focus is one tree", async () => {
    const trace = await filtered({ focus: ["a"] }, "+a@1 +a@2 -a@3 +b@4 -b@5 -a@6 +b@7 -b@8");
    expect(scriptOf(trace)).toBe("+a@1 +a@2 -a@3 +b@4 -b@5 -a@6");
  });

  test("focus takes a clone by the name in the source, and an unknown function by address", async () => {
    const map = "0 T main\n100 t probe.isra.0\n";
    const trace = traceOf("+0@1 +0x100@2 -0x100@3 +0x150@4 -0x150@5 -0@6", { map });
    expect(scriptOf(await filterTrace(trace, { focus: ["probe", "0x150"] }))).toBe(
      "+probe.isra.0@2 -probe.isra.0@3 +0x150@4 -0x150@5",
    );
  });

  test.each<[FilterTraceOptions, string]>([
    [{ hide: ["^c"] }, "+a@2 -d@3? -a@4"],
    [{ focus: ["a"] }, "+a@2 -d@3? -a@4"],
    [{ maxDepth: 1 }, "-c@1? +a@2 -a@4"],
    [{ minTimeUs: 1 }, "+a@2 -a@4"],
    [{ toUs: 2 }, "-c@1? +a@2 -d@3? -a@3|"],
  ])("stray exits follow %j", async (options, events) => {
    const trace = await filtered(options, "-c@1 +a@2 -d@3 -a@4");
    expect(scriptOf(trace, { strayExits: true })).toBe(events);
  });

  test("in a config file the last match wins, and children go to the parent", async () => {
    const rules = parseFunctionRules("exclude-func .\ninclude-func ^m\nexclude-func cpy\n");
    expect(scriptOf(await filtered({ rules }))).toBe("+main@100 +memset@121 -memset@122 -main@200");
  });
});

describe("messages", () => {
  test("an unknown name gets suggestions", async () => {
    expect(await problems({ focus: ["memcopy", "zzzzzzzz"] })).toMatchObject([
      { code: "function-not-found", fix: "did you mean memcpy?" },
      { code: "function-not-found", fix: "give a name from the map" },
    ]);
  });

  test("a pattern that matches nothing warns, with its line", async () => {
    const rules = parseFunctionRules("\nexclude-func memcpy|memset\nexclude-func strlen", {
      file: "f",
    });
    expect(await problems({ rules, drop: ["nothing"] })).toMatchObject([
      {
        code: "pattern-unused",
        place: { file: "f", line: 2 },
        fix: expect.stringContaining("\\|"),
      },
      { code: "pattern-unused", message: expect.stringContaining("'nothing'") },
    ]);
  });

  test("every bad pattern is named", async () => {
    const hide = ["(", "\\(a", "a".repeat(10_001), "(a{1000}){1000}", "a{1000}".repeat(30)];
    expect(codesOf(await problems({ hide }))).toEqual(hide.map(() => "bad-pattern"));
  });

  test.each<[FilterTraceOptions, string]>([
    [{ focus: ["strlen"] }, ": the trace has no call of strlen"],
    [{ fromUs: 100 }, ": the trace lasts 100 us"],
    [{ minTimeUs: 101 }, ": the trace lasts 100 us"],
    [{ drop: ["main"] }, ""],
    [{ fromUs: 5, toUs: 4 }, ""],
  ])("the empty selection %j is refused", async (options, why) => {
    const trace = await filtered(options);
    expect(refusal(() => scriptOf(trace))).toMatchObject([
      { code: "empty-selection", message: `the filters leave no calls${why}` },
    ]);
  });
});

test.each([
  ["2ms", 2000],
  ["1.005ms", 1005],
  [".5 S", 500_000],
  ["7us", 7],
  ["7\u00b5s", 7],
  ["7\u03bcs", 7],
  ["500ns", 0.5],
  ["2min", 120e6],
  ["0", 0],
  ["5", undefined],
  ["-1ms", undefined],
  ["1,5ms", undefined],
  ["ms", undefined],
])("parseDuration(%j) is %s", (text, timeUs) => {
  expect(parseDuration(text)).toBe(timeUs);
});

test.each([String.raw`\<(a|b)\>`, String.raw`\<\(a\|b\)\>`, String.raw`\<[ab]\>`])(
  "word edges work in either syntax: %s",
  async (pattern) => {
    const trace = traceOf("+main@0 +a@1 -a@2 +b@3 -b@4 -main@5");
    expect(scriptOf(await filterTrace(trace, { hide: [pattern] }))).toBe("+main@0 -main@5");
  },
);
