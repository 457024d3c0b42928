import { readFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import {
  apps,
  filesBelow,
  libraries,
  packages,
  root,
  rootManifest,
} from "../scripts/workspace.mjs";

/** What each package may import, besides `diagnostics` and `text`: see docs/architecture.md. */
const MAY_IMPORT = {
  cli: [],
  conditions: [],
  diagnostics: [],
  testing: [],
  text: [],

  fdt: [],
  kbuild: ["conditions"],
  "driver-scan": ["conditions", "kbuild"],
  "dt-bindings": [],
  "dtoc-model": ["fdt", "kbuild", "driver-scan", "dt-bindings"],
  "dtoc-emit-c": ["dtoc-model"],
  dtoc: ["cli", "fdt", "kbuild", "driver-scan", "dt-bindings", "dtoc-model", "dtoc-emit-c"],
  ubfdt: ["cli", "fdt"],
  "boot-phase": ["fdt", "kbuild", "driver-scan", "dtoc-model", "symbols"],
  ubphase: ["cli", "fdt", "kbuild", "boot-phase", "flamegraph"],

  symbols: [],
  bootstage: ["fdt", "board-console"],
  "board-console": [],
  "trace-format": ["symbols", "board-console"],
  "trace-recorder": [],
  "ftrace-writer": ["trace-format"],
  "call-tree": ["trace-format"],
  flamegraph: ["call-tree"],
  "trace-view": ["trace-format", "call-tree"],
  "trace-export": ["trace-format", "call-tree", "trace-view"],
  proftool: [
    "board-console",
    "bootstage",
    "cli",
    "trace-format",
    "ftrace-writer",
    "call-tree",
    "flamegraph",
    "trace-export",
    "trace-view",
  ],
};

const sourcesOf = ({ folder }) => filesBelow(join(folder, "src"), /\.ts$/);
const importsOf = (file) =>
  ts.preProcessFile(readFileSync(file, "utf8")).importedFiles.map(({ fileName }) => fileName);
const packageName = (specifier) => /^(@[^/]+\/)?[^/]+/.exec(specifier)[0];

describe.each([...packages, ...apps])("$name", (one) => {
  const imports = sourcesOf(one).flatMap((file) => importsOf(file).map((name) => ({ file, name })));
  const offenders = (isWrong) =>
    imports.filter(isWrong).map(({ file, name }) => `${relative(root, file)} imports ${name}`);

  test("imports only earlier stages, by their public entries", () => {
    const allowed = ["diagnostics", "text", ...MAY_IMPORT[one.name]].flatMap((name) => [
      `@ub/${name}`,
      `@ub/${name}/node`,
    ]);
    const isWrong = ({ file, name }) =>
      name.startsWith(".")
        ? !resolve(file, "..", name).startsWith(`${one.folder}/`)
        : name.startsWith("@ub/") && !allowed.includes(name);
    expect(offenders(isWrong)).toEqual([]);
  });

  test("declares what it imports, and imports what it depends on", () => {
    const { dependencies = {}, devDependencies = {} } = one.manifest;
    const declared = Object.keys({ ...dependencies, ...devDependencies, vitest: "" });
    const named = imports.filter(({ name }) => !/^(\.|node:)/.test(name));
    const used = new Set(named.map(({ name }) => packageName(name)));
    expect([...used].filter((name) => !declared.includes(name))).toEqual([]);
    expect(Object.keys(dependencies).filter((name) => !used.has(name))).toEqual([]);
  });

  test("has the version of the whole project", () => {
    expect(one.manifest.version).toBe(rootManifest.version);
  });
});

describe.each(libraries)("the main entry of $name", (library) => {
  test("bundles for a browser, and loads without Node's globals", async () => {
    const { outputFiles } = await build({
      stdin: { contents: `export * from "./dist/index.js"`, resolveDir: library.folder },
      tsconfigRaw: {},
      bundle: true,
      platform: "browser",
      globalName: "library",
      write: false,
      logLevel: "silent",
    });
    const loaded = runInNewContext(`${outputFiles[0].text}; library`, { TextDecoder, TextEncoder });
    const source = await import(join(library.folder, "src/index.ts"));
    expect(Object.keys(loaded).sort()).toEqual(Object.keys(source).sort());
  });

  test("has no console, process, Buffer, locale or module variable", () => {
    const FORBIDDEN =
      /\b(console|process|Buffer|Intl)\.\w|\.(localeCompare|toLocale\w+)\(|^(export )?(let|var) /m;
    const found = sourcesOf(library)
      .filter((file) => !file.includes("/src/node/"))
      .filter((file) => FORBIDDEN.test(codeOf(file)));
    expect(found).toEqual([]);
  });
});

/** A file's code, without its comments and template strings. */
function codeOf(file) {
  const compilerOptions = { removeComments: true, target: ts.ScriptTarget.ESNext };
  const { outputText } = ts.transpileModule(readFileSync(file, "utf8"), { compilerOptions });
  return outputText.replace(/`[^`]*`/g, "``");
}
