import { refusal } from "@ub/testing";
import { buildTrace, readDump, readSymbols } from "@ub/trace-format";
import { describe, expect, test } from "vitest";
import { codesOf, dumpOf, MAP, manyCalls, scriptOf, summaryOf, traceOf } from "./fixture";

describe("offsets", () => {
  const map = "1000 T _start\n1102 T stub\n1109 T late\n1200 T next\n";

  test("a function is the last symbol that starts in the site, which is smaller in old dumps", () => {
    expect(scriptOf(traceOf("+0x100@1 -0x105@2", { map }))).toBe("+late@1 -late@2");
    expect(scriptOf(traceOf("+0x100@1 -0x100@2", { map, layout: "old32" }))).toBe(
      "+stub@1 -stub@2",
    );
  });

  test("two static functions with one name have two numbers", () => {
    const trace = traceOf("+0x0@1 +0x100@2", { map: "0 t probe\n100 t probe\n" });
    scriptOf(trace);
    expect([trace.names, trace.addresses]).toEqual([
      ["probe", "probe"],
      [0n, 0x100n],
    ]);
  });

  test("functions far from the base resolve too", () => {
    const far = "ffffffff00000000 T low\nffffffffF0000000 T high\n";
    expect(scriptOf(traceOf("+0xf0000000@1 -0xf0000000@2", { map: far }))).toBe("+high@1 -high@2");
  });

  test("unknown functions show as addresses, with one warning", () => {
    const trace = traceOf("+main@0 +a@1 +0x150@2 -0x150@3 +b@4 +0x70000@5 -main@6");
    expect(scriptOf(trace)).toContain("+0x8150@2 -0x8150@3 +b@4 +0x78000@5");
    expect(summaryOf(trace).diagnostics[0]).toMatchObject({
      code: "unknown-functions",
      message: expect.stringContaining("2 of 5 functions in trace"),
      fix: expect.stringContaining("names that are shown may be wrong"),
    });
  });

  test("a map that lacks most functions is refused", () => {
    expect(refusal(() => traceOf("+main +0x150 +0x250"))).toMatchObject([
      { code: "map-mismatch", message: expect.stringContaining("does not match the build") },
    ]);
  });

  test("a busy unknown function does not get the right map refused", () => {
    const busy = manyCalls(5000).replaceAll("a@", "0x150@");
    expect(summaryOf(traceOf(`${busy} +a@20000 +b@20001`)).repairs.unknownFunctions).toBe(1);
  });

  test("a busy known function does not get the wrong map accepted", () => {
    const trace = traceOf(`${manyCalls(5000)} +0x150@20000 +0x250@20001`);
    expect(codesOf(refusal(() => summaryOf(trace)))).toEqual(["map-mismatch"]);
  });

  test("there is a limit on unknown functions that the sample missed", () => {
    const known = Array.from({ length: 5000 }, (_, i) => 16 * i);
    const unknown = Array.from({ length: 100_001 }, (_, i) => 0x100000 + 16 * i);
    const big = known.map((at) => `${at.toString(16)} T f${at}\n`).join("");
    const scripts = [known, unknown].map((offsets) => offsets.map((at) => `+${at}@1`).join(" "));
    const trace = traceOf(scripts, { map: big });
    expect(refusal(() => summaryOf(trace))[0]!.message).toContain("lacks 100,000 of 105,000");
  });
});

describe("the text base", () => {
  const withStub = readSymbols(`7f10 T stub\n${MAP}`);
  const script = "+main@1 +a@2";

  test("is the lowest symbol, unless the header's resolves more", () => {
    const stale = readDump(dumpOf(script, { textBase: 0x1230n }));
    expect(buildTrace(stale, readSymbols(MAP)).textBase).toBe(0x8000n);
    const right = readDump(dumpOf(script, { textBase: 0x8000n }));
    expect(buildTrace(right, withStub).textBase).toBe(0x8000n);
  });

  test("may be given, and is dropped with a warning if it is worse", () => {
    const dump = readDump(dumpOf(script));
    expect(buildTrace(dump, withStub, { textBase: 0x8000n }).textBase).toBe(0x8000n);
    expect(buildTrace(dump, readSymbols(MAP), { textBase: 0x8100n }).textBase).toBe(0x8100n);
    const trace = buildTrace(dump, readSymbols(MAP), { textBase: 0x40n });
    expect([trace.textBase, codesOf(trace.diagnostics)]).toEqual([0x8000n, ["text-base-ignored"]]);
  });
});

test("clones merge on request, and other functions with one name still stay apart", () => {
  const names = ["f", "f.isra.0", "f.part.1.lto_priv.2", "g.constprop.0", "h", "h", "v1.x"];
  const map = names.map((name, i) => `${i}00 t ${name}\n`).join("");
  const script = names.map((_, i) => `+0x${i}00@1`).join(" ");
  for (const [mergeClones, wanted] of [
    [false, names],
    [true, ["f", "g", "h", "h", "v1.x"]],
  ] as const) {
    const trace = traceOf(script, { map, mergeClones });
    scriptOf(trace);
    expect(trace.names).toEqual(wanted);
  }
});
