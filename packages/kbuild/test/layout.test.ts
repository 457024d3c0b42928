import { buildPhaseSettings, findSourceLayout, isOlderThan, tagsInUse } from "@ub/kbuild";
import { savedForms } from "@ub/testing";
import fc from "fast-check";
import { expect, test } from "vitest";

const layoutOf = (files) => findSourceLayout((path) => files[path]);
const release = (year, month, extra = "") =>
  `# Top\nVERSION = ${year}\nPATCHLEVEL = ${month}\nSUBLEVEL =\nEXTRAVERSION = ${extra}\nNAME =\n`;

test.each(savedForms(release(2026, 10, "-rc2")))("the version is read from %s", (_, Makefile) => {
  expect(layoutOf({ Makefile }).version).toBe("2026.10-rc2");
});

test.each([
  ["VERSION := 2016\nPATCHLEVEL := 9\nSUBLEVEL := 01\n", "2016.09.01"],
  [release(2024, "01", "$(VENDOR)"), "2024.01"],
  [release(6, 12), undefined],
  ["VERSION = 2024\n", undefined],
])("%j has the version %s", (Makefile, version) => {
  expect(layoutOf({ Makefile }).version).toBe(version);
});

test("nothing is said of a tree that says nothing", () => {
  expect(layoutOf({})).toEqual({});
  expect(isOlderThan({}, "2021.07")).toBe(false);
  expect(tagsInUse({})).toBeUndefined();
});

test("releases are ordered by date, and a candidate counts as its release", () => {
  const date = fc.tuple(fc.integer({ min: 2019, max: 2023 }), fc.integer({ min: 1, max: 12 }));
  const property = fc.property(date, date, fc.constantFrom("", "-rc1"), (a, b, extra) => {
    const layout = layoutOf({ Makefile: release(...a, extra) });
    const other = `v${b[0]}.${String(b[1]).padStart(2, "0")}`;
    expect(isOlderThan(layout, other)).toBe(a[0] * 12 + a[1] < b[0] * 12 + b[1]);
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  ["scripts/Makefile.lib", "-b u-boot,dm-spl", "", "old", true],
  ["dts/Makefile", "-b u-boot,dm-spl", "", "old", true],
  ["scripts/Makefile.lib", "-b bootph-all -b u-boot,dm-spl", "", "migrating", true],
  ["scripts/Makefile.lib", "-b bootph-all", "-u", "new", false],
])("a rule in %s with %s %s wins over the version", (file, keep, flag, tags, bareParents) => {
  const rule = `keep := ${keep}\ntrim = tools/fdtgrep $(keep) ${flag} $<\n`;
  expect(layoutOf({ Makefile: release(2024, 10), [file]: rule })).toMatchObject({
    tags,
    bareParents,
  });
});

test.each([
  [2023, 4, "old", true],
  [2023, 7, "migrating", true],
  [2024, 4, "migrating", false],
  [2026, 1, "new", false],
])("without a rule, %i.%i has %s tags", (year, month, tags, bareParents) => {
  expect(layoutOf({ Makefile: release(year, month) })).toMatchObject({ tags, bareParents });
});

test("CONFIG_OF_TAG_MIGRATE counts only while the tree has it, and is on by default", () => {
  const configs = [undefined, new Map([["CONFIG_OF_TAG_MIGRATE", "y"]]), new Map()];
  const inUse = (tags) => configs.map((config) => tagsInUse({ tags }, config));
  expect(inUse("migrating")).toEqual(["both", "both", "new"]);
  expect(inUse("new")).toEqual(["new", "new", "new"]);
  expect(inUse("old")).toEqual(["old", "old", "old"]);
});

test("without a configuration, only what of-platdata implies is known", () => {
  const { prefix, option } = buildPhaseSettings(() => undefined, {
    phase: "tpl",
    instantiate: true,
  });
  const names = ["OF_PLATDATA_INST", "OF_REAL", "CLK"];
  expect(names.map((name) => option(`CONFIG_${prefix}${name}`))).toEqual(["y", "", undefined]);
});

test.each([
  ["release", () => isOlderThan({}, "2021.7")],
  ["what read returns", () => findSourceLayout(async () => "")],
  ["phase", () => buildPhaseSettings(() => "", { phase: "proper" })],
  ["config", () => buildPhaseSettings(() => "", { config: { CONFIG_A: "y" } })],
])("a wrong %s is refused by name", (name, call) => {
  expect(call).toThrow(new RegExp(`^${name} must be`));
});
