import { type BindingProperty, buildBindings } from "@ub/dt-bindings";
import { savedForms } from "@ub/testing";
import { expect, test } from "vitest";

const type = (name: string) => `$ref: /schemas/types.yaml#/definitions/${name}`;
const binding = (properties: string, rest = "") =>
  `%YAML 1.2\n---\nproperties:\n  compatible:\n    const: acme,dev\n  ${properties}\n${rest}\n`;

function propertiesOf(content: Uint8Array | string, others: Record<string, string> = {}) {
  const sources = Object.entries({ "misc/acme.yaml": content, ...others });
  const { bindings, diagnostics } = buildBindings(
    sources.map(([path, content]) => ({ path, content })),
    ["acme,dev"],
  );
  expect(diagnostics).toEqual([]);
  return bindings.get("acme,dev")!.properties;
}

/** A type in short, such as `u8[]`. */
function describeType({ type, array }: BindingProperty): string {
  const integer = type.kind === "integer" && `${type.signed ? "s" : "u"}${type.bits}`;
  const cells = type.kind === "phandle" && type.cells;
  return `${integer || cells || type.kind}${array ? "[]" : ""}`;
}

test.each([
  [`a: { ${type("flag")} }`, "flag"],
  ["a: { type: boolean }", "flag"],
  [`a: { ${type("uint8-array")} }`, "u8[]"],
  [`a: { ${type("uint16")} }`, "u16"],
  [`a: { ${type("int32-matrix")} }`, "s32[]"],
  [`a: { ${type("uint64")} }`, "u64"],
  [`a: { ${type("string")} }`, "string"],
  [`a: { ${type("non-unique-string-array")} }`, "string[]"],
  [`a: { ${type("phandle")} }`, "phandle"],
  [`a: { ${type("phandle-array")} }`, "phandle[]"],
  ["a: { enum: [on, off] }", "string"],
  ["a: { items: [{ const: tx }, { pattern: '^rx' }] }", "string[]"],
  [`a: { oneOf: [{ ${type("uint8")} }, { ${type("uint8-array")} }] }`, "u8[]"],
  ["resets: { maxItems: 1 }", "#reset-cells[]"],
  [`resets: { ${type("phandle-array")} }`, "#reset-cells[]"],
  ["enable-gpios: true", "#gpio-cells[]"],
  ["vdd-supply: true", "phandle"],
  ["clock-names: true", "string[]"],
  ["label: true", "string"],
  ["gpio-controller: true", "flag"],
  ["delay-us: true", "u32[]"],
  ["offset-microvolt: true", "s32[]"],
  ["max-microamp: true", "u32[]"],
  ["max-nanoamp: true", "u32[]"],
  ["max-picoamp: true", "u32[]"],
  ["offset-pascal: true", "s32[]"],
  ["offset-kpascal: true", "s32[]"],
  ["a: { enum: [on, -, off,\n      -] }", "string"],
  ["opp-hz: true", "u64[]"],
  [`rate-hz: { ${type("uint64")} }`, "u64"],
  ["__proto__: { type: boolean }", "flag"],
])("%s is %s", (property, want) => {
  const types = [...propertiesOf(binding(property))].map(([name, one]) => [
    name,
    describeType(one),
  ]);
  expect(types).toEqual([[property.split(":")[0], want]]);
});

test.each([
  "a: true",
  "a: { enum: [1, 2] }",
  `a: { oneOf: [{ ${type("uint32")} }, { ${type("uint64")} }] }`,
  `a: { oneOf: [{ type: boolean }, { ${type("string")} }] }`,
  `a: { ${type("cell")} }`,
  "a: { $ref: 7, allOf: 3, items: [null] }",
  "acme,nr-gpios: true",
  "clocks: { type: object }",
  "resets: false",
  "$nodename: { pattern: '^dev' }",
])("%s has no type", (property) => {
  expect(propertiesOf(binding(property))).toEqual(new Map());
});

test("references are followed through files, definitions and branches, and may form loops", () => {
  const properties = propertiesOf(
    binding(
      "mac: true\n  key: { $ref: '#/$defs/key' }\n  legacy: false",
      `allOf:
  - $ref: ./base.yaml#
  - $ref: /schemas/not-shipped.yaml#
  - if: { required: [mac] }
    then: { properties: { fast: { type: boolean } } }
$defs:
  key: { ${type("uint64")} }`,
    ),
    {
      "misc/base.yaml": "$ref: ../net/common.yaml\nproperties: { legacy: { type: boolean } }",
      "net/common.yaml": `$ref: http://devicetree.org/schemas/misc/acme.yaml#
properties: { mac: { ${type("uint8-array")} } }`,
    },
  );
  expect([...properties].map(([name, one]) => `${name} ${describeType(one)} ${one.file}`)).toEqual([
    "fast flag misc/acme.yaml",
    "key u64 misc/acme.yaml",
    "mac u8[] net/common.yaml",
  ]);
});

test.each(savedForms(binding("a:\n    type: boolean")))(
  "a binding reads when saved as %s",
  (_, bytes) => {
    expect([...propertiesOf(bytes).keys()]).toEqual(["a"]);
  },
);

test.each([
  [type("uint8_array"), "uint8-array"],
  [type("uint8-list"), "uint"],
  [type("u16"), "uint16"],
  [type("float32"), ""],
  ["$ref: /schemas/types.yaml#/definition/string", "string"],
  ["$ref: /schemas/type.yaml#/definitions/phandle", "phandle"],
  ["type: bool", "flag"],
])("%s is passed over with one warning, at its line", (written, meant) => {
  const content = binding(`steps:\n    ${written}`).replace("const: acme,dev", "enum: [a, b]");
  const { bindings, diagnostics } = buildBindings([{ path: "a.yaml", content }], ["a", "b"]);
  expect(bindings.get("a").properties.size).toBe(0);
  expect(diagnostics).toMatchObject([
    {
      code: "unknown-binding-type",
      place: { file: "a.yaml", line: 7, property: "steps" },
      message: expect.stringContaining(written.split(" ")[1]),
      fix: expect.stringContaining(`definitions/${meant}`),
    },
  ]);
});

test.each(["", "\n \n", "# Licence\n%YAML 1.2\n--- # none\n...\n", "- compatible: acme,dev"])(
  "%j is no binding, and gets a warning",
  (content) => {
    expect(buildBindings([{ path: "a.yaml", content }], ["acme,dev"]).diagnostics).toMatchObject([
      { code: "bad-binding", place: { file: "a.yaml" } },
    ]);
  },
);

test("one compatible string is not taken letter by letter, and content may be an ArrayBuffer", () => {
  const content = new TextEncoder().encode(binding("")).buffer;
  const { bindings } = buildBindings([{ path: "a.yaml", content }], "acme,dev");
  expect([...bindings.keys()]).toEqual(["acme,dev"]);
  expect(() => buildBindings(["a.yaml"], [])).toThrow("each of sources must be");
});
