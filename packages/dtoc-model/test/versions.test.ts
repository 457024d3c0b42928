import { formatModel, parseModel } from "@ub/dtoc-model";
import { expect, test } from "vitest";
import { DEV, errorsOf, membersOf, modelOf, warningsOf } from "./fixture";

function release(version, sources = {}) {
  const [year, month] = version.split(".");
  return { sources: { Makefile: `VERSION = ${year}\nPATCHLEVEL = ${month}\n`, ...sources } };
}

test.each(["2017.09", "2021.04"])("v%s is refused, before any other fault", (version) => {
  const told = [expect.stringMatching(`^old-source-tree .*v${version}.*v2021.07 and later`)];
  expect(errorsOf("a { compatible; };", release(version))).toEqual(told);
  expect(warningsOf(`a { ${DEV} };`, { ...release(version), allowOldSource: true })).toEqual(told);
});

test("a tree's common.h is kept in the model", () => {
  const model = modelOf(`a { ${DEV} };`, release("2021.07", { "include/common.h": "" }));
  expect(parseModel(formatModel(model)).commonHeader).toBe(true);
  expect(modelOf(`a { ${DEV} };`, release("2024.10"))).not.toHaveProperty("commonHeader");
});

test.each([
  ["2023.04", ["bool bootph_all"], "u-boot,dm-spl"],
  ["2024.01", [], "bootph-pre-ram"],
  ["2026.07", ["bool u_boot_dm_spl"], "bootph-pre-ram"],
])("v%s goes by its own tags, in members and in fixes", (version, members, tag) => {
  const tagged = `a { ${DEV} bootph-all; u-boot,dm-spl; };`;
  expect(membersOf(modelOf(tagged, release(version)))).toEqual(members);
  expect(errorsOf(`a { ${DEV} clocks = <9>; };`, release(version))[0]).toContain(`add ${tag} to`);
});

test.each([
  ["2021.10", "u32 interrupts_extended[2]"],
  ["2022.01", "phandle1 interrupts_extended[1]"],
])("v%s has %s", (version, member) => {
  const body = `i: a { ${DEV} #interrupt-cells = <1>; interrupts-extended = <&i 4>; };`;
  expect(membersOf(modelOf(body, release(version)))).toEqual([member]);
});
