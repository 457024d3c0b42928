import { type FindMemberReadsOptions, findMemberReads, parseBuildConfig } from "@ub/driver-scan";
import { needs, run, scratchFolder } from "@ub/testing";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

const PLAT = "struct plat { int base; struct dtd_uart dtplat; };\n";

function readsIn(
  text: string,
  options?: FindMemberReadsOptions,
  others: Record<string, string> = {},
) {
  const files = new Map(Object.entries({ "drivers/a.c": text, ...others }));
  const reads = findMemberReads((path) => files.get(path), "drivers/a.c", options);
  return reads.map(({ struct, member }) => `${struct}.${member}`);
}

const reading = (member: string) =>
  `int ${member}(struct plat *p) { return p->dtplat.${member}; }\n`;
const configOf = (...lines: string[]) =>
  parseBuildConfig(['CONFIG_SYS_ARCH="arm"', ...lines].join("\n"));

test("a member is given once, at its first use", () => {
  const text = `${PLAT}/* p->dtplat.old */\n${reading("reg")}${reading("reg")}`;
  expect(findMemberReads(() => text, "a.c")).toEqual([
    { struct: "uart", member: "reg", file: "a.c", line: 3 },
  ]);
  expect(findMemberReads(() => undefined, "a.c")).toEqual([]);
});

test("what CONFIG_IS_ENABLED() may drop does not count", () => {
  const text = "int f(struct dtd_spi *s) { return CONFIG_IS_ENABLED(A, (s->x), (0)) + s->y; }";
  expect(readsIn(text)).toEqual(["spi.y"]);
});

describe("the members found are those that gcc misses", () => {
  const cases: [string, string, string[]][] = [
    [
      "pointers",
      `int f(void *dev) {
        struct plat *plat = dev;
        const struct dtd_uart *const d = &plat->dtplat, *e = d, all[2];
        return d->reg[e->index] + all[1].clock + plat[0].dtplat.clocks->idx + plat->base;
      }`,
      ["uart.reg", "uart.index", "uart.clock", "uart.clocks"],
    ],
    [
      "parameters",
      "int f(struct dtd_spi *a, struct plat *b, int c) { return c * a->x + sizeof b->dtplat.y; }",
      ["spi.x", "uart.y"],
    ],
    [
      "casts",
      `struct plat *up(void *);
      int f(void *v) { return ((struct dtd_spi *)v)->x + up((struct dtd_spi *)v)->base; }`,
      ["spi.x"],
    ],
    [
      "typedefs",
      `typedef struct dtd_spi spi_t; typedef struct { spi_t of; } both_t;
      int f(spi_t *s, both_t b) { return s->x + b.of.y; }`,
      ["spi.x", "spi.y"],
    ],
    [
      "macros for the struct",
      `#define dtd_old dtd_spi\n#define TYPE struct dtd_old\n#define same same
      int f(TYPE *s) { return s->same; }`,
      ["spi.same"],
    ],
    [
      "names that hide others",
      `typedef struct plat other_t; struct dtd_spi *d;
      int f(struct plat *d) { return d->base; }
      int g(void) { { other_t *d; d->base; } return d->x; }
      int h(other_t *d) { return d->base; }`,
      ["spi.x"],
    ],
    [
      "a prototype's parameter",
      "struct plat *d; int f(struct dtd_spi *d); int g(void) { return d->base; }",
      [],
    ],
    [
      "a struct that the driver defines",
      "struct dtd_own { int a; }; int f(struct dtd_own *o) { return o->a; }",
      [],
    ],
    [
      "an argument that is dropped",
      `#define trace(...) 0
      int f(struct dtd_spi *s) { return trace("%d", s->x); }`,
      [],
    ],
  ];

  test.for(cases)("with %s", ([, text, want], context) => {
    expect(readsIn(PLAT + text)).toEqual(want);
    needs(context, "gcc");
    const input = `struct dtd_uart {}; struct dtd_spi {};\n${PLAT}${text}`;
    const { stderr } = run("gcc", ["-fsyntax-only", "-xc", "-"], { input, env: { LC_ALL: "C" } });
    const errors = [...stderr.matchAll(/error: .*/g)].map(([line]) =>
      line.replace(/.*(uart|spi)(?:_t)?'.* has no member named '(\w+)'.*/, "$1.$2"),
    );
    expect(errors.sort()).toEqual(want.toSorted());
  });
});

describe("conditionals", () => {
  const branches = (condition: string, options?: FindMemberReadsOptions) =>
    readsIn(`${PLAT}${condition}\n${reading("yes")}#else\n${reading("no")}#endif\n`, options)
      .join()
      .slice(5);
  const config = configOf("CONFIG_TPL_CLK=y", "CONFIG_SPL_GPIO=y", "CONFIG_TPL_LEVEL=0x10");

  test.each<[string, FindMemberReadsOptions, string]>([
    ["#if CONFIG_IS_ENABLED(OF_PLATDATA)", {}, "yes"],
    ["#if CONFIG_IS_ENABLED(OF_REAL) && UNKNOWN", {}, "no"],
    ["#if CONFIG_IS_ENABLED(OF_PLATDATA_INST)", { instantiate: false }, "no"],
    ["#if CONFIG_IS_ENABLED(CLK)", { phase: "tpl" }, ""],
    ["#if CONFIG_IS_ENABLED(CLK)", { phase: "tpl", config }, "yes"],
    ["#if CONFIG_IS_ENABLED(GPIO)", { phase: "tpl", config }, "no"],
    ["#if IS_ENABLED(CONFIG_SPL_GPIO)", { phase: "tpl", config }, "yes"],
    ["#if CONFIG_VAL(LEVEL) >= 020", { phase: "tpl", config }, "yes"],
    ["#ifdef CONFIG_TPL_BUILD", {}, ""],
    ["#ifdef CONFIG_TPL_BUILD", { phase: "spl" }, "no"],
    ["#ifndef CONFIG_XPL_BUILD", {}, "no"],
    ["#ifdef FROM_A_HEADER", { phase: "tpl", config }, ""],
    ["#if OTHER(CLK)", { phase: "tpl", config }, ""],
    ["#if 1 + 1", {}, ""],
    ["#if (1", {}, ""],
    ["#define OWN 2\n#if OWN == 2", {}, "yes"],
    ["#if UNKNOWN\n#define OWN\n#endif\n#ifdef OWN", {}, ""],
    ["#undef CONFIG_TPL_CLK\n#if CONFIG_IS_ENABLED(CLK)", { phase: "tpl", config }, "no"],
  ])("%j with %j takes the branch '%s'", (condition, options, want) => {
    expect(branches(condition, options)).toBe(want);
  });

  test.each([
    "#if UNKNOWN\n#define dtd_uart dtd_other\n#endif\nstruct plat { struct dtd_uart dtplat; };\n",
    "struct plat {\n#if UNKNOWN\nstruct dtd_a dtplat;\n#else\nstruct dtd_b dtplat;\n#endif\n};\n",
  ])("a struct that is in doubt gives nothing (%#)", (text) => {
    expect(readsIn(text + reading("reg"))).toEqual([]);
  });

  test("any condition on options is decided as gcc decides it", (context) => {
    needs(context, "gcc");
    const atom = fc.constantFrom(
      "0",
      "3UL",
      "CONFIG_ON",
      "CONFIG_OFF",
      "CONFIG_N",
      "defined CONFIG_N",
      "defined(CONFIG_OFF)",
    );
    const operator = fc.constantFrom("&&", "||", "==", "!=", "<", ">", "<=", ">=");
    const { condition } = fc.letrec<{ condition: string }>((tie) => ({
      condition: fc.oneof(
        { maxDepth: 4 },
        atom,
        tie("condition").map((inner) => `!${inner}`),
        tie("condition").map((inner) => `(${inner})`),
        fc.tuple(tie("condition"), operator, tie("condition")).map((parts) => parts.join(" ")),
      ),
    }));
    const chains = fc.sample(fc.tuple(condition, condition), { seed: 1, numRuns: 400 });
    const text =
      PLAT +
      chains
        .map(
          ([a, b], i) =>
            `#if ${a}\n${reading(`a${i}`)}#elif ${b}\n${reading(`b${i}`)}#else\n${reading(`c${i}`)}#endif\n`,
        )
        .join("");
    const { stdout } = run("gcc", ["-E", "-DCONFIG_ON", "-DCONFIG_N=2", "a.c"], {
      cwd: scratchFolder({ "a.c": text }),
    });
    const want = [...stdout.matchAll(/dtplat(\.\w+)/g)].map(([, member]) => `uart${member}`);
    expect(want).toHaveLength(400);
    expect(readsIn(text, { phase: "spl", config: configOf("CONFIG_ON=y", "CONFIG_N=2") })).toEqual(
      want,
    );
  });
});

describe("headers", () => {
  const guarded = `#ifndef A_H\n#define A_H\n#include <a.h>\n#define dtd_uart dtd_v2\n${PLAT}#endif\n`;
  const config = configOf('CONFIG_SYS_SOC="acme"');

  test.each<[string, Record<string, string>, FindMemberReadsOptions, string[]]>([
    ["<a.h>", { "include/a.h": guarded }, {}, ["v2.reg"]],
    ['"own.h"', { "drivers/own.h": '#include "a.h"', "include/a.h": PLAT }, {}, ["uart.reg"]],
    ["<asm/a.h>", { "arch/x86/include/asm/a.h": PLAT }, {}, ["uart.reg"]],
    [
      "<asm/a.h>",
      { "arch/x86/include/asm/a.h": PLAT, "arch/arm/include/asm/a.h": guarded },
      {},
      [],
    ],
    ["<asm/a.h>", { "arch/x86/include/asm/a.h": PLAT }, { phase: "spl", config }, []],
    [
      "<asm/arch/a.h>",
      { "arch/arm/include/asm/arch-acme/a.h": PLAT },
      { phase: "spl", config },
      ["uart.reg"],
    ],
  ])("the struct may come from %s (%#)", (name, files, options, want) => {
    expect(readsIn(`#include ${name}\n${reading("reg")}`, options, files)).toEqual(want);
  });
});
