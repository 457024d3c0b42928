import { buildDriverIndex, formatDriverIndex, parseDriverIndex } from "@ub/driver-scan";
import { refusal, savedForms } from "@ub/testing";
import { expect, test } from "vitest";

const content = `struct p { int a; };
struct udevice_id ids[] = { { "café,a", 1 }, { .compatible = "b", .data = 2 } };
U_BOOT_DRIVER(a) = {
	.name = "other", .id = UCLASS_A, .of_match = ids, DM_PHASE(spl) DM_HEADER(<a.h>)
	.plat_auto = sizeof(struct p), .priv_auto = 4, .per_child_auto = 1, .per_child_plat_auto = 2,
};
DM_DRIVER_ALIAS(a, b)
UCLASS_DRIVER(a) = { .id = UCLASS_A, .per_device_auto = 1, .per_device_plat_auto = 2 };`;
const index = buildDriverIndex([
  { path: "a.c", content },
  { path: "include/a.h", content },
]);
const saved = formatDriverIndex(index);

test("an index reads back, from text and from bytes", () => {
  expect(parseDriverIndex(saved)).toStrictEqual(index);
  expect(parseDriverIndex(Buffer.from(saved))).toStrictEqual(index);
});

test.each(savedForms(JSON.stringify(JSON.parse(saved), null, 2)))(
  "an index that an editor saved reads back in full: %s",
  (_, bytes) => expect(parseDriverIndex(bytes)).toStrictEqual(index),
);

test.each([
  ["", "it is empty"],
  [saved.slice(0, -20), "it is not JSON"],
  ["null", "the top level must be of type object"],
  ['{"version":1}', "drivers is missing"],
  [saved.replace('"line":3', '"line":"3"'), "drivers[0].line must be of type number"],
  [saved.replace('"version":1', '"version":2'), "has version 2"],
])("a bad index is refused with its cause (%#)", (text, cause) => {
  expect(refusal(() => parseDriverIndex(text, { file: "i.json" }))).toMatchObject([
    { code: "bad-index", place: { file: "i.json" }, message: expect.stringContaining(cause) },
  ]);
});

test("a change to any one key is checked and not taken on trust", () => {
  const keys = [...saved.matchAll(/"(?:file|line|compatible)"/g)];
  expect(keys.length).toBeGreaterThan(10);
  for (const { index: at } of keys) {
    const damaged = `${saved.slice(0, at + 1)}X${saved.slice(at + 2)}`;
    expect(refusal(() => parseDriverIndex(damaged))).toMatchObject([{ code: "bad-index" }]);
  }
});
