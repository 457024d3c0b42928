import {
  buildModel,
  checkDrivers,
  formatDevices,
  listCompatibles,
  parseTypeOverrides,
} from "@ub/dtoc-model";
import { expect, test } from "vitest";
import { build, DEV, indexOf, membersOf, modelOf, treeOf } from "./fixture";

const A = `a { ${DEV} value = <1>; };`;
const typed = (type) => ({ types: { version: 1, members: [{ property: "value", type }] } });

test("what is plainly meant is done", () => {
  expect(modelOf(A, { phase: "TPL" }).phase).toBe("tpl");
  expect(membersOf(modelOf(A, typed("S32")))).toEqual(["s32 value"]);
  const { types } = typed("u8");
  expect(parseTypeOverrides(new TextEncoder().encode(JSON.stringify(types)).buffer)).toEqual(types);
});

test.each([
  ["tree", () => buildModel({ tree: treeOf(A) }, indexOf())],
  ["index", () => buildModel(treeOf(A), { index: indexOf() })],
  ["options", () => buildModel(treeOf(A), indexOf(), "spl")],
  ["phase", () => build(A, { phase: "xpl" })],
  ["instantiate", () => build(A, { instantiate: "false" })],
  ["bindings", () => build(A, { bindings: { bindings: new Map() } })],
  ["types", () => build(A, { types: "types.json" })],
  ["types.members[0].type", () => build(A, typed("uint8"))],
  ["model", () => formatDevices(build(A))],
  ["read", () => checkDrivers(modelOf(A), indexOf(), "u-boot")],
  ["includeDisabled", () => listCompatibles(treeOf(A), { includeDisabled: "no" })],
])("a wrong %s is refused by name", (name, call) => {
  expect(call).toThrow(`${name} must be`);
});
