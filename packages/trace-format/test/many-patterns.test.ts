import { filterTrace } from "@ub/trace-format";
import fc from "fast-check";
import { expect, test } from "vitest";
import { scriptOf, traceOf } from "./fixture";

const NAMES = [
  "a",
  "b",
  "ab",
  "ba",
  "aab",
  "abb",
  "a_b",
  "b2",
  "abab",
  "bb_aa",
  `${"b".repeat(120)}a`,
];
const MAP = ["root", ...NAMES].map((name, i) => `${(0x100 * i).toString(16)} T ${name}\n`).join("");
const CALLS = NAMES.map((_, i) => `+${0x100 * (i + 1)}@1 -${0x100 * (i + 1)}@1`).join(" ");

const { pattern } = fc.letrec<{ pattern: string; item: string }>((tie) => ({
  item: fc
    .tuple(
      fc.oneof(
        { maxDepth: 2 },
        fc.constantFrom("a", "b", "ab", "ba", "_", "2", ".", "[ab]", "[^a]", "\\w", "\\x61"),
        tie("pattern").map((inner) => `(${inner})`),
      ),
      fc.constantFrom("", "", "", "", "?", "{0}", "{2}", "{0,1}"),
    )
    .map((parts) => parts.join("")),
  pattern: fc
    .array(fc.array(tie("item"), { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 2 })
    .map((alternatives) => alternatives.map((items) => items.join("")).join("|")),
}));
const anchored = fc
  .tuple(fc.constantFrom("", "^", "^a*", "b+"), pattern, fc.constantFrom("", "$", "a*$"))
  .map((parts) => parts.join(""));

test("looking patterns up gives what trying each on each name gives", async () => {
  const check = fc.asyncProperty(fc.array(anchored, { maxLength: 4 }), async (hide) => {
    const trace = await filterTrace(traceOf(`+0@0 ${CALLS} -0@2`, { map: MAP }), {
      hide: hide.filter((text) => !new RegExp(text).test("root")),
    });
    const tried = hide.map((text) => new RegExp(text)).filter((one) => !one.test("root"));
    const shown = scriptOf(trace).match(/(?<=\+)\w+/g)!;
    expect(shown.slice(1)).toEqual(NAMES.filter((name) => !tried.some((one) => one.test(name))));
    const unused = tried.filter((one) => !NAMES.some((name) => one.test(name)));
    expect(trace.diagnostics).toHaveLength(unused.length);
  });
  await fc.assert(check, { seed: 1, numRuns: 300 });
});
