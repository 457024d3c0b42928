import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { loadBindings } from "@ub/dt-bindings/node";
import { refusal, scratchFolder } from "@ub/testing";
import { expect, test } from "vitest";

const BINDING = "$ref: /schemas/net/common.yaml\nproperties:\n  compatible:\n    const: acme,dev\n";

test("a folder is read with its subfolders and links, past what is broken", () => {
  const outside = scratchFolder({ "acme.yaml": BINDING });
  const folder = scratchFolder({
    "net/common.yaml": "properties: { fast: { type: boolean } }",
    "old.txt": BINDING,
    ".hidden/acme.yaml": BINDING,
    "broken.yaml": `${BINDING}[`,
  });
  symlinkSync(outside, join(folder, "vendor"));
  symlinkSync("net", join(folder, "alias"));
  symlinkSync("..", join(folder, "net/up"));
  symlinkSync("nowhere", join(folder, "dangling.yaml"));

  const { bindings, diagnostics } = loadBindings(folder, ["acme,dev"]);
  expect(bindings.get("acme,dev")).toEqual({
    file: "vendor/acme.yaml",
    properties: new Map([
      ["fast", { type: { kind: "flag" }, array: false, file: "net/common.yaml" }],
    ]),
  });
  expect(diagnostics.map(({ code, place }) => [code, place?.file])).toEqual([
    ["bad-binding", join(folder, "dangling.yaml")],
    ["bad-binding", join(folder, "broken.yaml")],
  ]);
});

test.each([
  ["missing", "no such file or directory"],
  ["text/old.txt", "not a directory"],
  ["text", "no .yaml file"],
])("%s is refused: %s", (name, cause) => {
  const file = join(scratchFolder({ "text/old.txt": "" }), name);
  expect(refusal(() => loadBindings(file, []))).toMatchObject([
    { code: "no-bindings", place: { file }, message: expect.stringContaining(cause) },
  ]);
});
