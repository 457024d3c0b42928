import { readSymbols } from "@ub/symbols";
import { refusal, savedForms } from "@ub/testing";
import { describe, expect, test } from "vitest";
import { codesOf, listOf } from "./fixture";

const MAP = "00008000 T _start\n00008100 t main\n";

describe("System.map", () => {
  test.each(savedForms(MAP))("saved with %s", (_, bytes) => {
    expect(readSymbols(bytes)).toEqual(readSymbols(MAP));
  });

  test("any order; only code counts", () => {
    const map = `
      00000300 W weak
               U undefined
               w weak_undefined
      00000000 A absolute
      00000100 t local
      00000150 D data
      00000160 t $t
      00000168 t $d.1
      00000170 t .L5
      00000180 t $dollar
      0x200 T global
      ffffffff80000001 T high
      00000400 00000020 T sized
      00000500 T placed\t/src/file.c:12
      00000600 T operator new(unsigned long)  `;
    expect(listOf(readSymbols(map))).toEqual([
      "100 local",
      "180 $dollar",
      "200 global",
      "300 weak",
      "400 sized",
      "500 placed",
      "600 operator new(unsigned long)",
      "ffffffff80000001 high",
    ]);
  });

  test.each([
    [["T f.localalias", "w f"], "f"],
    [["w d", "W c", "t b", "T a"], "a"],
    [["w d", "W c", "t b"], "b"],
    [["T second", "T first"], "second"],
  ])("of %j at one address, the name is %s", (symbols, name) => {
    const lines = symbols.map((symbol) => `10 ${symbol}\n`).join("");
    expect(readSymbols(lines).names).toEqual([name]);
    expect(readSymbols(`20 T later\n${lines}`).names).toEqual([name, "later"]);
  });

  test.each([
    ["", /empty/],
    ["00001000 D data\n", /not a System.map/],
  ])("%j is refused", (text, message) => {
    expect(refusal(() => readSymbols(text, { file: "m" }))).toMatchObject([
      { code: "no-symbols", place: { file: "m" }, message: expect.stringMatching(message) },
    ]);
  });

  test("one past the size limit is refused unread", () => {
    const read = (into: Uint8Array) => expect(into.length).toBeLessThan(100);
    expect(codesOf(refusal(() => readSymbols({ size: 2 ** 31, read })))).toEqual(["map-too-large"]);
  });
});
