import { buildBindings } from "@ub/dt-bindings";
import { expect, test } from "vitest";

const listing = (compatible: string, flag = "a") =>
  `properties:\n  reg: true\n\n  compatible:\n    ${compatible}\n  ${flag}: { type: boolean }\n`;

function build(files: Record<string, string>, ...compatibles: string[]) {
  const sources = Object.entries(files).map(([path, content]) => ({ path, content }));
  return buildBindings(sources, compatibles);
}

test.each([
  listing("const: acme,dev"),
  listing("enum: ['acme,other', 'acme,dev']"),
  listing("oneOf:\n# the first\n\n      - items:\n          - enum:\n              - acme,dev"),
  listing("contains: { const: 'acme,dev' }"),
  listing("items: [{ const: 'acme,v2' }, { const: 'acme,dev' }]"),
  listing("pattern: '^acme,d[a-z]+$'"),
  `names: &names ['acme,dev']\n${listing("enum: *names")}`,
  `${listing("$ref: '#/$defs/names'")}$defs: { names: { const: 'acme,dev' } }`,
  "properties:\n    compatible:\n        const: acme,dev",
  '{ "properties": { "compatible": { "const": "acme,dev" } } }',
])("%j is the binding of acme,dev", (text) => {
  const { bindings } = build({ "a.yaml": text, "b.yaml": listing("const: b") }, "acme,dev", "");
  expect([...bindings].map(([name, { file }]) => [name, file])).toEqual([["acme,dev", "a.yaml"]]);
});

test.each([
  listing("const: acme,dev2"),
  listing("pattern: '^.*$'"),
  listing("pattern: '(acme'"),
  `${listing("const: b")}examples:\n  - compatible = "acme,dev";`,
  "properties:\n  child:\n    properties:\n      compatible:\n        const: acme,dev\n",
])("%j is not", (text) => {
  expect(build({ "a.yaml": text }, "acme,dev")).toEqual({ bindings: new Map(), diagnostics: [] });
});

test("a fallback that many devices share takes none of their properties", () => {
  const user = (name: string) => listing(`items: [{ const: ${name} }, { const: shared }]`, name);
  const users = { "x.yaml": user("x"), "y.yaml": user("y") };
  expect(build(users, "shared").bindings.size).toBe(0);
  const { bindings } = build({ ...users, "z.yaml": listing("const: shared", "z") }, "shared");
  expect([...bindings.get("shared")!.properties.keys()]).toEqual(["z"]);
});

test("two bindings of one string are joined, in the order of their paths", () => {
  const files = { "b.yaml": listing("const: dev", "b"), "a.yaml": listing("const: dev") };
  const { file, properties } = build(files, "dev").bindings.get("dev")!;
  expect([file, ...properties.keys()]).toEqual(["a.yaml", "a", "b"]);
});

test("a broken binding warns only when it is needed, and the rest still load", () => {
  const files = {
    "bad.yaml": `${listing("const: bad")}x: y: z\n`,
    "good.yaml": listing("const: good"),
  };
  expect(build(files, "good").diagnostics).toEqual([]);
  const { bindings, diagnostics } = build(files, "bad", "good");
  expect([...bindings.keys()]).toEqual(["good"]);
  expect(diagnostics).toMatchObject([
    { code: "bad-binding", severity: "warning", place: { file: "bad.yaml", line: 7 } },
  ]);
  expect(diagnostics[0]?.message).not.toContain("\n");
});

test("anchors that multiply are refused, and ones that loop are harmless", () => {
  const levels = Array.from({ length: 30 }, (_, i) => `k${i + 1}: &k${i + 1} [*k${i}, *k${i}]\n`);
  const files = {
    "many.yaml": `${listing("const: many")}k0: &k0 [x]\n${levels.join("")}`,
    "loop.yaml": listing("&self { const: loop, items: *self, allOf: [*self] }"),
  };
  const { bindings, diagnostics } = build(files, "many", "loop");
  expect([...bindings.keys()]).toEqual(["loop"]);
  expect(diagnostics).toMatchObject([{ place: { file: "many.yaml" } }]);
});

test.each(["\t", "  \t", " "])("a compatible list indented with %j is reported", (indent) => {
  const text = `properties:\n  compatible:\n${indent}const: dev\n  reg: true\n`;
  expect(build({ "a.yaml": text }, "dev").diagnostics).toMatchObject([{ code: "bad-binding" }]);
});
