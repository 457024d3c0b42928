import { gzipSync } from "node:zlib";
import { needs, refusal, run, savedForms } from "@ub/testing";
import { filterTrace, parseFunctionRules } from "@ub/trace-format";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { codesOf, dumpOf, scriptOf, traceOf } from "./fixture";

describe("the file", () => {
  const text = "# noise\n\n  exclude-func\t^mem  # too many\ninclude-func ^memcpy$\n";

  test.each([["LF", text], ...savedForms(text)])("saved with %s", (_, input) => {
    expect(parseFunctionRules(input)).toMatchObject([
      { action: "exclude", pattern: "^mem" },
      { action: "include", pattern: "^memcpy$" },
    ]);
  });

  test.each([
    ["exclude_func a", "did you mean exclude-func?"],
    ["hello", "start the line with"],
    ["exclude-func", "has no pattern"],
    ["exclude-func a b", "takes one pattern"],
    ["exclude-func \\(a", "has no \\) after it"],
    ["exclude-func a\\)", "has no \\( before it"],
    ["exclude-func [a", "has no ] after it"],
    ["exclude-func [[:alpha:]", "has no ] after it"],
    ["exclude-func []", "has no ] after it"],
    ["exclude-func [z-a]", "runs backwards"],
    ["exclude-func [[:small:]]", "no character class"],
    ["exclude-func a\\", "ends in a backslash"],
    ["exclude-func \\(a\\)\\1", "back-references"],
    ["exclude-func a\\{2,1\\}", "is not a count"],
    ["exclude-func a\\{2", "is not a count"],
    ["exclude-func \\{2\\}", "nothing before it"],
    ["exclude-func a\\{1001\\}", "limit of 1000"],
  ])("%j is refused with its line and the cause", (line, cause) => {
    const [problem, ...rest] = refusal(() =>
      parseFunctionRules(`# fine\n${line}\n`, { file: "f" }),
    );
    expect([problem!.place, rest]).toEqual([{ file: "f", line: 2, lineText: line }, []]);
    expect(`${problem!.message}; ${problem!.fix}`).toContain(cause);
  });

  test("all bad lines are reported, up to a screenful", () => {
    expect(refusal(() => parseFunctionRules("x\ny\n"))).toHaveLength(2);
    expect(refusal(() => parseFunctionRules("exclude_func x\n".repeat(1000)))).toHaveLength(20);
  });
});

describe("patterns", () => {
  const NAMES = "a b ab aab abab ba a_b a.b a+b a*b a|b (a) a^b a$b a]b a-b a{2} A1 a\\b".split(
    " ",
  );

  /** The names that a pattern excludes. `=` stays, so that the selection is never empty. */
  async function matches(pattern: string, names = NAMES): Promise<string[]> {
    const all = [...names, "="];
    const map = all.map((name, i) => `${i.toString(16)}00 T ${name}\n`).join("");
    const trace = traceOf(all.map((_, i) => `+${256 * i}@1`).join(" "), { map });
    const rules = parseFunctionRules(`exclude-func ${pattern}\ninclude-func ^=$`);
    const kept = scriptOf(await filterTrace(trace, { rules })).split(" ");
    return names.filter((name) => !kept.includes(`+${name}@1`));
  }

  function grep(pattern: string): string[] | undefined {
    const options = { input: `${NAMES.join("\n")}\n`, env: { LC_ALL: "C" } };
    const { status, stdout } = run("grep", ["-e", pattern], options);
    return status === 2 ? undefined : stdout.split("\n").filter(Boolean);
  }

  const WRITTEN = String.raw`
    ^a$ a.b a\.b a+b a\+b a*b *b ^*b a\*b a|b ^a$\|^b$ (a) ^\(ab\)*$ \(^a\|b$\) a^b a$b ^a\?b$
    a{2} a\{2\} ^a\{1,\}b$ ^a\{,1\}b$ a**b ^\(a\|b\)\{2\}\{2\}$ []] [^]a] [a-]b [\] [[:upper:]]
    [[:digit:]_] ^[^[:lower:]] [[.-.]] [[=a=]]$ [$^] \<b a\> \bb a\Bb \w\W\w \(\)b \(*b\)`;

  test("mean what they mean to grep", async (context) => {
    needs(context, "grep");
    for (const pattern of WRITTEN.trim().split(/\s+/)) {
      expect([pattern, await matches(pattern)]).toEqual([pattern, grep(pattern)]);
    }
  });

  test("mean what they mean to grep, when made at random", async (context) => {
    needs(context, "grep");
    const { pattern } = fc.letrec<{ pattern: string; piece: string }>((tie) => ({
      piece: fc
        .tuple(
          fc.oneof(
            { maxDepth: 2 },
            fc.constantFrom("a", "b", ".", "+", "|", "\\.", "[^a]", "[a-b_]", "[[:punct:]]"),
            tie("pattern").map((inner) => `\\(${inner}\\)`),
          ),
          fc.constantFrom("", "", "*", "\\+", "\\?", "\\{2\\}", "\\{0,1\\}"),
        )
        .map((parts) => parts.join("")),
      pattern: fc
        .tuple(
          fc.constantFrom("", "^"),
          tie("piece"),
          fc.constantFrom("", "\\|", "$\\|"),
          tie("piece"),
        )
        .map((parts) => parts.join("")),
    }));
    const agrees = async (text: string) => {
      expect(await matches(text)).toEqual(grep(text));
    };
    await fc.assert(fc.asyncProperty(pattern, agrees), { seed: 3, numRuns: 150 });
  });

  test("cannot hang, in matching or in reading", async () => {
    expect(await matches("^\\(a*\\)*\\(a\\|aa\\)*b$", ["a".repeat(5000)])).toEqual([]);
    for (const piece of ["[[:", "[[.a.]", "\\{", "\\(", "["]) {
      expect(refusal(() => parseFunctionRules(`exclude-func ${piece.repeat(1500)}`))).toHaveLength(
        1,
      );
    }
  });
});

test.each([
  ["a map", "00001000 T main\n".repeat(30)],
  ["a dump", dumpOf("+main@1 -main@2")],
  ["gzip data", gzipSync("exclude-func ^mem\n".repeat(30))],
])("%s in place of a config file gets one error", (_, input) => {
  expect(codesOf(refusal(() => parseFunctionRules(input)))).toEqual(["not-a-config"]);
});
